//! `nonoverlapping`, `covered`, `mutual` and `chained`.
//!
//! Each is kept as its difference from the value without overlaps. Those are mostly zero, which
//! packs well, and an occurrence that overlaps nothing costs one comparison.

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::ValueKind;
use crate::annotation::Annotations;
use crate::stats::summary::{
    Accumulator, Cell, Column, Counts, Known, Parameter, Shortcut, Summary,
};
use crate::stats::window::Window;
use crate::sys::cpu::dispatch;
use crate::text::codes::Pattern;
use crate::text::progression::Progression;

impl Stat {
    /// The size of a largest set of occurrences of which no two overlap.
    pub const NONOVERLAPPING: Self = Self::of::<Overlap>("nonoverlapping");
    /// The positions inside at least one occurrence.
    pub const COVERED: Self = Self::of::<Overlap>("covered");
    /// The size of a largest set of occurrences that all overlap each other.
    pub const MUTUAL: Self = Self::of::<Overlap>("mutual");
    /// The size of a largest set of occurrences connected by overlaps.
    pub const CHAINED: Self = Self::of::<Overlap>("chained");
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Overlap {
    /// Occurrences that the greedy leftmost choice skips.
    skipped: u64,
    /// Length × count less the positions covered, modulo 2^64.
    shared: u64,
    /// The size of a largest mutual set, less one.
    more_mutual: u64,
    /// The size of a longest chain, less one.
    more_chained: u64,
}

impl Overlap {
    fn covered(&self, known: Known) -> Cell {
        let letters = known.count.wrapping_mul(known.length);
        Cell::Int(letters.wrapping_sub(self.shared))
    }
}

impl Summary for Overlap {
    const NAME: &'static str = "overlap";
    const COLUMNS: &'static [Column<Self>] = &[
        Column {
            name: "nonoverlapping",
            kind: ValueKind::Int,
            read: |overlap, known| Cell::Int(known.count.wrapping_sub(overlap.skipped)),
        },
        Column {
            name: "covered",
            kind: ValueKind::Int,
            read: Self::covered,
        },
        Column {
            name: "mutual",
            kind: ValueKind::Int,
            read: |overlap, known| Cell::Int(overlap.more_mutual.wrapping_add(known.count.min(1))),
        },
        Column {
            name: "chained",
            kind: ValueKind::Int,
            read: |overlap, known| Cell::Int(overlap.more_chained.wrapping_add(known.count.min(1))),
        },
    ];
    const SHORTCUT: Shortcut = Shortcut::NoOverlaps;
    const CLOSED_FORM: bool = true;

    fn accumulator(_: &Annotations, _: Parameter) -> impl Accumulator<Summary = Self> {
        Chains::default()
    }

    fn append(&mut self, later: &Self, _: Counts) {
        self.skipped = self.skipped.wrapping_add(later.skipped);
        self.shared = self.shared.wrapping_add(later.shared);
        self.more_mutual = self.more_mutual.max(later.more_mutual);
        self.more_chained = self.more_chained.max(later.more_chained);
    }
}

/// So many occurrences mostly have no overlap among them, which vector instructions tell.
const CHECKED_AT_ONCE: usize = 128;

#[derive(Default)]
struct Chains {
    length: u64,
    /// No two occurrences are closer than this.
    nearest: u64,
    /// Where the latest occurrence ends.
    end: u64,
    so_far: Overlap,
    /// The fields below describe the latest chain of two or more, which ends here.
    chain_end: u64,
    /// Its occurrences after the first.
    chained: u64,
    /// Where the latest occurrence that the greedy choice kept ends.
    greedy_end: u64,
    window: Window,
}

impl Chains {
    #[inline(always)]
    fn take_some(&mut self, starts: &[u64]) {
        // Signed, since AVX2 compares no others.
        let mut nearest = i64::MAX;
        for (before, start) in starts.iter().zip(&starts[1..]) {
            nearest = nearest.min(start.wrapping_sub(*before) as i64);
        }
        let mut nearest = nearest as u64;
        if self.end > 0 {
            nearest = nearest.min((starts[0] + self.length).wrapping_sub(self.end));
        }
        self.nearest = self.nearest.min(nearest);
        if nearest >= self.length {
            self.end = starts[starts.len() - 1] + self.length;
            return;
        }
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

    /// Takes occurrences that each overlap the one before.
    #[inline]
    fn extend_chain(&mut self, more: Progression) {
        if self.chain_end != self.end {
            self.start_chain();
        }
        let mut shared = self.end - more.start;
        if more.count > 1 {
            let between_members = (more.count - 1).wrapping_mul(self.length - more.step);
            shared = shared.wrapping_add(between_members);
        }
        self.so_far.shared = self.so_far.shared.wrapping_add(shared);
        self.so_far.skipped += more.count - self.keep_greedily(more);
        self.chained += more.count;
        self.so_far.more_chained = self.so_far.more_chained.max(self.chained);
        // No occurrences are closer than the step, so the window is fullest at the last member.
        self.window.push(more);
        self.window
            .drop_below((more.last() + 1).saturating_sub(self.length));
        self.so_far.more_mutual = self.so_far.more_mutual.max(self.window.count - 1);
        self.end = more.last() + self.length;
        self.chain_end = self.end;
    }

    /// Makes the latest occurrence the first of a chain.
    #[inline]
    fn start_chain(&mut self) {
        self.chained = 0;
        self.greedy_end = self.end;
        self.window.clear();
        self.window
            .push(Progression::single(self.end - self.length));
    }

    /// How many of `more` the greedy leftmost choice keeps.
    #[inline]
    fn keep_greedily(&mut self, more: Progression) -> u64 {
        if more.count == 1 {
            let kept = more.start >= self.greedy_end;
            if kept {
                self.greedy_end = more.start + self.length;
            }
            return kept.into();
        }
        let Some(free) = more.skip(more.below(self.greedy_end)) else {
            return 0;
        };
        let stride = self.length.div_ceil(more.step);
        let kept = free.count.div_ceil(stride);
        self.greedy_end = free.start + (kept - 1) * stride * free.step + self.length;
        kept
    }
}

impl Accumulator for Chains {
    type Summary = Overlap;

    fn begin(&mut self, length: u64) {
        *self = Self {
            length,
            nearest: u64::MAX,
            window: std::mem::take(&mut self.window),
            ..Self::default()
        };
    }

    fn lengthen(&mut self, length: u64) -> bool {
        self.length = length;
        length <= self.nearest
    }

    fn take(&mut self, starts: &[u64], _: &[f64]) {
        dispatch(
            #[inline(always)]
            || {
                for starts in starts.chunks(CHECKED_AT_ONCE) {
                    self.take_some(starts);
                }
            },
        );
    }

    fn take_progression(&mut self, progression: Progression) {
        self.take_some(&[progression.start]);
        if let Some(rest) = progression.skip(1) {
            self.nearest = 0;
            self.extend_chain(rest);
        }
    }

    fn finish(&mut self, _: Pattern) -> Overlap {
        self.so_far
    }
}
