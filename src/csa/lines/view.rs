//! Rank and access over the lines of one layout.

use super::{COUNTED, Line, Lines, Totals};
use crate::sys::cpu::prefetch;

/// `Lines` as plain slices, which a loop keeps in registers.
#[derive(Clone, Copy)]
pub struct View<'a, L> {
    lines: &'a [L],
    totals: &'a [Totals],
    superblock_shift: u32,
    all: &'a Lines,
}

/// `items[index]`, or zeros if damage has led out of bounds. A branch is cheaper here than a clamp.
#[inline(always)]
fn or_zeros<'a, T>(items: &'a [T], index: u64, zeros: &'a T) -> &'a T {
    items.get(index as usize).unwrap_or_else(|| {
        std::hint::cold_path();
        zeros
    })
}

impl<'a, L: Line> View<'a, L> {
    #[inline(always)]
    pub fn of(all: &'a Lines) -> Self {
        Self {
            lines: bytemuck::cast_slice(&all.lines),
            totals: bytemuck::cast_slice(&all.totals),
            superblock_shift: all.superblock_shift,
            all,
        }
    }

    #[inline(always)]
    fn line(&self, at: u64) -> &'a L {
        or_zeros(self.lines, at / L::DIGITS, L::ZEROS)
    }

    #[inline(always)]
    fn totals(&self, at: u64) -> &'a Totals {
        const ZEROS: &Totals = &Totals {
            digits: [0; 4],
            marks: 0,
        };
        or_zeros(
            self.totals,
            (at / L::DIGITS) >> self.superblock_shift,
            ZEROS,
        )
    }

    #[inline(always)]
    pub fn prefetch(&self, at: u64) {
        prefetch(self.lines, (at / L::DIGITS) as usize);
    }

    #[inline(always)]
    pub fn digit(&self, at: u64) -> usize {
        self.line(at).digit(at % L::DIGITS)
    }

    /// How often `digit` stands before `at`.
    #[inline(always)]
    pub fn rank(&self, digit: usize, at: u64) -> u64 {
        let line = self.line(at);
        let before_superblock = u64::from_le(self.totals(at).digits[digit & 3]);
        let rank = before_superblock
            .wrapping_add(line.count(digit))
            .wrapping_add(line.count_from_there(digit, at % L::DIGITS));
        if line.has_heads() {
            std::hint::cold_path();
            if digit == 0 {
                return rank.wrapping_sub(Self::heads_around(self.all, at).between());
            }
        }
        rank
    }

    /// Where the root's edge `digit` leads from `at`: for DNA, the LF row.
    #[inline(always)]
    pub fn follow_root(&self, digit: usize, at: u64) -> u64 {
        self.all.root_offsets[digit & 3].wrapping_add(self.rank(digit, at))
    }

    #[inline(always)]
    pub fn is_marked(&self, at: u64) -> bool {
        self.line(at).is_marked(at % L::DIGITS)
    }

    #[inline(always)]
    pub fn may_have_spilled(&self, at: u64) -> bool {
        self.line(at).may_have_spilled(at % L::DIGITS)
    }

    /// The marks before `at` that have not spilled.
    #[inline(always)]
    pub fn marks_before(&self, at: u64) -> u64 {
        let pair_marks = bytemuck::try_cast_slice(&self.all.pair_marks).unwrap_or_default();
        let inside = self
            .line(at)
            .marks_before(at % L::DIGITS, at / L::DIGITS, pair_marks);
        u64::from_le(self.totals(at).marks).wrapping_add(inside)
    }

    /// Which head the row `at` is, if any.
    #[inline(always)]
    pub fn head_number(&self, at: u64) -> Option<u64> {
        if !self.line(at).has_heads() {
            return None;
        }
        std::hint::cold_path();
        if self.digit(at) != 0 {
            return None;
        }
        let heads = &self.all.head_rows;
        let number = Self::heads_around(self.all, at).before_row;
        (number < heads.len() && heads.get(number) == at).then_some(number)
    }

    /// It takes no `self`, which the callers' loops would then have to keep in memory.
    #[cold]
    #[inline(never)]
    fn heads_around(all: &'a Lines, at: u64) -> Heads {
        let view = Self::of(all);
        let line = view.line(at);
        // Every row that is not counted as a digit is a head.
        let mut before_counted = (at - at % L::DIGITS).wrapping_add(COUNTED);
        for (digit, &total) in view.totals(at).digits.iter().enumerate() {
            before_counted = before_counted
                .wrapping_sub(u64::from_le(total))
                .wrapping_sub(line.count(digit));
        }
        before_counted = before_counted.min(all.head_rows.len());
        let low = before_counted.saturating_sub(line.most_heads());
        let high = before_counted + line.most_heads();
        Heads {
            before_counted,
            before_row: all.head_rows.partition_point(low, high, |row| row < at),
        }
    }
}

/// The heads before the place up to which a line counts, and before one of its rows.
struct Heads {
    before_counted: u64,
    before_row: u64,
}

impl Heads {
    /// Negated if the row comes first.
    #[inline(always)]
    fn between(&self) -> u64 {
        self.before_row.wrapping_sub(self.before_counted)
    }
}
