//! Rank and access over the lines of one layout.

use super::{COUNTED, Line, Lines};
use crate::bwt::{Rows, Step};
use crate::csa::shape::Edge;
use crate::sys::cpu::{prefetch, prefetch_near};

/// `Lines` as plain slices, which a loop keeps in registers.
#[derive(Clone, Copy)]
pub struct View<'a, L> {
    lines: &'a [L],
    starts: &'a [[u64; 4]],
    superblock_shift: u32,
    all: &'a Lines,
}

/// `items[index]`, or zeros if damage has led out of bounds.
#[inline(always)]
fn or_zeros<'a, T>(items: &'a [T], index: u64, zeros: &'a T) -> &'a T {
    items.get(index as usize).unwrap_or_else(|| {
        std::hint::cold_path();
        zeros
    })
}

/// One row, with all that a step from it reads.
#[derive(Clone, Copy)]
pub struct Spot<'a, L> {
    line: &'a L,
    starts: &'a [u64; 4],
    offset: u64,
}

impl<L: Line> Spot<'_, L> {
    #[inline(always)]
    pub fn digit(&self) -> usize {
        self.line.digit(self.offset)
    }

    /// As `View::follow_root`, but too far by the heads in its line.
    #[inline(always)]
    pub fn follow_past_heads(&self, digit: usize) -> u64 {
        let counted = u64::from_le(self.starts[digit & 3]).wrapping_add(self.line.count(digit));
        counted.wrapping_add(self.line.count_from_there(digit, self.offset))
    }

    #[inline(always)]
    pub fn has_heads(&self) -> bool {
        self.line.has_heads()
    }

    #[inline(always)]
    pub fn is_marked(&self) -> bool {
        self.line.is_marked(self.offset)
    }

    #[inline(always)]
    pub fn may_have_spilled(&self) -> bool {
        self.line.may_have_spilled(self.offset)
    }
}

impl<'a, L: Line> View<'a, L> {
    #[inline(always)]
    pub fn of(all: &'a Lines) -> Self {
        Self {
            lines: bytemuck::cast_slice(all.copy.get().unwrap_or(&all.lines)),
            starts: bytemuck::cast_slice(&all.starts),
            superblock_shift: all.superblock_shift,
            all,
        }
    }

    #[inline(always)]
    fn line(&self, at: u64) -> &'a L {
        or_zeros(self.lines, at / L::DIGITS, L::ZEROS)
    }

    /// `None` if damage has led out of bounds.
    #[inline(always)]
    pub fn spot(&self, at: u64) -> Option<Spot<'a, L>> {
        Some(Spot {
            line: self.lines.get((at / L::DIGITS) as usize)?,
            starts: self.starts.get(self.superblock(at) as usize)?,
            offset: at % L::DIGITS,
        })
    }

    #[inline(always)]
    fn superblock(&self, at: u64) -> u64 {
        (at / L::DIGITS).wrapping_shr(self.superblock_shift)
    }

    #[inline(always)]
    fn start(&self, digit: usize, at: u64) -> u64 {
        u64::from_le(or_zeros(self.starts, self.superblock(at), &[0; 4])[digit & 3])
    }

    #[inline(always)]
    pub fn prefetch(&self, at: u64) {
        prefetch(self.lines, (at / L::DIGITS) as usize);
    }

    /// Fetches the line of a guess and both its neighbours, into the first-level cache: a processor
    /// may stop heeding prefetches into the second when so few of them are used.
    #[inline(always)]
    pub fn prefetch_around(&self, at: u64) {
        let line = (at / L::DIGITS) as usize;
        prefetch_near(self.lines, line);
        prefetch_near(self.lines, line + 1);
        prefetch_near(self.lines, line.wrapping_sub(1));
    }

    /// Brings all that a rank at `at` reads from the second-level cache to the first.
    #[inline(always)]
    pub fn prefetch_near(&self, at: u64) {
        prefetch_near(self.lines, (at / L::DIGITS) as usize);
        prefetch_near(self.starts, self.superblock(at) as usize);
    }

    #[inline(always)]
    pub fn digit(&self, at: u64) -> usize {
        self.line(at).digit(at % L::DIGITS)
    }

    /// Where the root's edge `digit` leads from `at`: for DNA, the LF row. That is how often `digit`
    /// stands before `at`, plus the edge's offset.
    #[inline(always)]
    pub fn follow_root(&self, digit: usize, at: u64) -> u64 {
        let Some(spot) = self.spot(at) else {
            std::hint::cold_path();
            return 0;
        };
        let rank = spot.follow_past_heads(digit);
        if spot.has_heads() {
            std::hint::cold_path();
            return rank.wrapping_sub(self.heads_counted(digit, at));
        }
        rank
    }

    /// `follow_root`, if `digit` is the row's own.
    #[inline(always)]
    pub fn follow_root_if_own(&self, digit: usize, at: u64) -> Option<u64> {
        let spot = self.spot(at)?;
        if !spot.line.has_digit(digit, spot.offset) {
            return None;
        }
        if spot.has_heads() {
            std::hint::cold_path();
            let is_letter = self.head_number(at).is_none();
            return is_letter.then(|| self.follow_root(digit, at));
        }
        Some(spot.follow_past_heads(digit))
    }

    /// Whether `guess` is near enough to be of use, on lines too many to stay in the cache.
    #[inline(always)]
    pub fn is_worth_guessing(&self) -> bool {
        const CACHED_LINES: usize = 1 << 13;
        self.superblock_shift <= 7 && self.lines.len() > CACHED_LINES
    }

    /// About `follow_root`, from the totals of the superblocks alone, which stay in the cache.
    #[inline(always)]
    pub fn guess(&self, digit: usize, at: u64) -> u64 {
        let superblock_len = L::DIGITS << self.superblock_shift;
        let start = self.start(digit, at);
        let in_superblock = self
            .start(digit, at.wrapping_add(superblock_len))
            .wrapping_sub(start);
        let offset = at.wrapping_sub(self.superblock(at).wrapping_mul(superblock_len));
        start
            .wrapping_add((offset.wrapping_mul(in_superblock) / L::DIGITS) >> self.superblock_shift)
    }

    #[inline(always)]
    fn heads_counted(&self, digit: usize, at: u64) -> u64 {
        if digit == 0 {
            Self::heads_around(self.all, at).between()
        } else {
            0
        }
    }

    #[inline(always)]
    pub fn has_heads(&self, at: u64) -> bool {
        self.line(at).has_heads()
    }

    #[inline(always)]
    pub fn prefetch_marks_before(&self, at: u64) {
        prefetch(&self.all.pair_marks, (at / L::DIGITS) as usize);
    }

    /// Where any edge for `digit` leads from `at`.
    #[inline(always)]
    pub fn follow(&self, edge: Edge, digit: usize, at: u64) -> u64 {
        edge.beyond_root.wrapping_add(self.follow_root(digit, at))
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
        let totals = bytemuck::try_cast_slice(&self.all.mark_totals).unwrap_or_default();
        u64::from_le(*or_zeros(totals, self.superblock(at), &0)).wrapping_add(inside)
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
        for (digit, offset) in all.root_offsets.into_iter().enumerate() {
            let total = view.start(digit, at).wrapping_sub(offset);
            before_counted = before_counted
                .wrapping_sub(total)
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

impl<L: Line> Step for View<'_, L> {
    #[inline(always)]
    fn prefetch_step(self, row: u64) {
        self.prefetch(row);
    }

    /// `follow_root` from both ends of a range. One that is narrow mostly lies in one line, whose
    /// counts are then read once.
    #[inline(always)]
    fn prepend(self, digit: usize, rows: Rows) -> Rows {
        let Rows {
            start: low,
            end: high,
        } = rows;
        let Some(spot) = self.spot(low) else {
            std::hint::cold_path();
            return 0..0;
        };
        let offset = spot.offset.wrapping_add(high.wrapping_sub(low));
        if offset >= L::DIGITS || spot.has_heads() {
            return self.follow_root(digit, low)..self.follow_root(digit, high);
        }
        spot.follow_past_heads(digit)..Spot { offset, ..spot }.follow_past_heads(digit)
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
