//! `nonoverlapping`, `covered`, `mutual` and `chained`.
//!
//! Each is kept as its difference from the value without overlaps. Those are mostly zero, which
//! packs well, and an occurrence that overlaps nothing costs one comparison.

use super::progression::Window;
use super::{
    Accumulator, Cell, Family, Input, Parameter, Pattern, Progression, Shortcut, Stat, Tally,
};

pub static FAMILY: Family = Family {
    name: "overlap",
    columns: &["nonoverlapping", "covered", "mutual", "chained"],
    words: 4,
    places: &[],
    input: Input::Places,
    parameter: Parameter::None,
    shortcut: Shortcut::NoOverlaps,
    closed_form: true,
    accumulator: |_, _| Box::<Overlap>::default(),
    merge: |words, _, later| {
        for (column, (word, &more)) in words.iter_mut().zip(later.words).enumerate() {
            *word = if column < 2 {
                word.wrapping_add(more)
            } else {
                more.max(*word)
            };
        }
    },
    cell: |column,
           Tally {
               words,
               count,
               length,
           }| {
        Cell::Int(match column {
            0 => count.wrapping_sub(words[0]),
            1 => count.wrapping_mul(length).wrapping_sub(words[1]),
            _ => words[column].wrapping_add(count.min(1)),
        })
    },
};

impl Stat {
    /// The size of a largest set of occurrences of which no two overlap.
    pub const NONOVERLAPPING: Self = Self::of(&FAMILY, 0);
    /// The positions inside at least one occurrence.
    pub const COVERED: Self = Self::of(&FAMILY, 1);
    /// The size of a largest set of occurrences that all overlap each other.
    pub const MUTUAL: Self = Self::of(&FAMILY, 2);
    /// The size of a largest set of occurrences connected by overlaps.
    pub const CHAINED: Self = Self::of(&FAMILY, 3);
}

#[derive(Default)]
struct Overlap {
    length: u64,
    /// Where the latest occurrence ends.
    end: u64,
    /// Occurrences that the greedy leftmost choice skips.
    skipped: u64,
    /// Length × count less the positions covered, modulo 2^64.
    shared: u64,
    most_mutual: u64,
    most_chained: u64,
    /// The fields below describe the latest chain of two or more, which ends here.
    chain_end: u64,
    chained: u64,
    greedy_end: u64,
    window: Window,
}

impl Overlap {
    /// Takes occurrences that each overlap the one before.
    #[inline]
    fn extend_chain(&mut self, more: Progression) {
        let length = self.length;
        if self.chain_end != self.end {
            self.chained = 0;
            self.greedy_end = self.end;
            self.window.clear();
            self.window.push(Progression::single(self.end - length));
        }
        self.shared = self.shared.wrapping_add(self.end - more.start);
        self.skipped += more.count;
        if more.count == 1 {
            let kept = more.start >= self.greedy_end;
            self.skipped -= u64::from(kept);
            self.greedy_end = if kept {
                more.start + length
            } else {
                self.greedy_end
            };
        } else {
            self.shared = self
                .shared
                .wrapping_add((more.count - 1).wrapping_mul(length - more.step));
            if let Some(free) = more.skip(more.below(self.greedy_end)) {
                let stride = length.div_ceil(more.step);
                let kept = free.count.div_ceil(stride);
                self.skipped -= kept;
                self.greedy_end = free.start + (kept - 1) * stride * free.step + length;
            }
        }
        self.chained += more.count;
        self.most_chained = self.most_chained.max(self.chained);
        // No occurrences are closer than the step, so the window is fullest at the last member.
        self.window.push(more);
        self.window
            .drop_below((more.last() + 1).saturating_sub(length));
        self.most_mutual = self.most_mutual.max(self.window.count - 1);
        self.end = more.last() + length;
        self.chain_end = self.end;
    }
}

impl Accumulator for Overlap {
    fn begin(&mut self, length: u64) {
        *self = Self {
            length,
            window: std::mem::take(&mut self.window),
            ..Self::default()
        };
    }

    fn take(&mut self, starts: &[u64], _: &[f64]) {
        let mut end = self.end;
        for &start in starts {
            if start < end {
                self.end = end;
                self.extend_chain(Progression::single(start));
            }
            end = start + self.length;
        }
        self.end = end;
    }

    fn take_progression(&mut self, progression: Progression) {
        self.take(&[progression.start], &[]);
        if let Some(rest) = progression.skip(1) {
            self.extend_chain(rest);
        }
    }

    fn finish(&mut self, _: Pattern, words: &mut [u64]) {
        words.copy_from_slice(&[
            self.skipped,
            self.shared,
            self.most_mutual,
            self.most_chained,
        ]);
    }
}
