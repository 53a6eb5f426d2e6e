//! One cache line of runs. All of them are looked at together, with vector instructions.

use bytemuck::{Pod, Zeroable};
use wide::u16x8;

use super::vectors::{count_up_to, lanes, total};

pub const RUNS: usize = 23;
/// Where the counts begin, in words, and each of the three bitmaps, in bytes.
const COUNTS: usize = RUNS;
const LOW_BITS: usize = 54;
const HIGH_BITS: usize = 57;
const BASE_BITS: usize = 60;

/// Where each run starts in its cell; how often each base stands in the cell before the line; and
/// for each run, the two bits of its base and whether it has one. A line with fewer runs repeats its
/// last. That one ends where the next line starts.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Line([u16; 32]);

#[derive(Clone, Copy)]
pub struct Run {
    pub start: u16,
    /// `None` for heads.
    pub base: Option<usize>,
}

/// For nine bits in a row: how each of the upper eight differs from the one below it.
static CHANGES: [[i16; 8]; 512] = {
    let mut table = [[0; 8]; 512];
    let mut at = 0;
    while at < 512 * 8 {
        let bits = (at / 8) as i16 >> (at % 8);
        table[at / 8][at % 8] = (bits >> 1 & 1) - (bits & 1);
        at += 1;
    }
    table
};

impl Line {
    pub const ZEROS: Self = Self([0; 32]);

    /// There is at least one run.
    pub fn new(runs: &[Run], counts: [u16; 4]) -> Self {
        let mut words = [0; 32];
        let mut low = 0u32;
        let mut high = 0u32;
        let mut has_base = 0u32;
        for slot in 0..RUNS {
            let run = runs[slot.min(runs.len() - 1)];
            words[slot] = run.start.to_le();
            let base = run.base.unwrap_or(0) as u32;
            low |= (base & 1) << slot;
            high |= (base >> 1) << slot;
            has_base |= u32::from(run.base.is_some()) << slot;
        }
        words[COUNTS..COUNTS + 4].copy_from_slice(&counts.map(u16::to_le));
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut words);
        for (at, bits) in [(LOW_BITS, low), (HIGH_BITS, high), (BASE_BITS, has_base)] {
            bytes[at..at + 4].copy_from_slice(&bits.to_le_bytes());
        }
        Self(words)
    }

    #[inline(always)]
    fn bits(&self, at: usize) -> u32 {
        let bytes = bytemuck::bytes_of(self)[at..].first_chunk();
        u32::from_le_bytes(*bytes.expect("the bitmaps are inside the line"))
    }

    /// A bit for each run of this base.
    #[inline(always)]
    fn runs_of(&self, base: usize) -> u32 {
        let flip_low = (base as u32 & 1).wrapping_sub(1);
        let flip_high = (base as u32 >> 1).wrapping_sub(1);
        let matching = (self.bits(LOW_BITS) ^ flip_low) & (self.bits(HIGH_BITS) ^ flip_high);
        matching & self.bits(BASE_BITS) & ((1 << RUNS) - 1)
    }

    #[inline(always)]
    pub fn start(&self, slot: usize) -> u16 {
        u16::from_le(self.0[slot % 32])
    }

    /// How often `base` stands in the cell before this line.
    #[inline(always)]
    pub fn count_before(&self, base: usize) -> u16 {
        u16::from_le(self.0[COUNTS + base % 4])
    }

    /// How often `base` stands in the cell before `offset`. A run of it adds all rows from its start
    /// on, and the next run takes off those from its own start on.
    #[inline(always)]
    pub fn count_before_offset(&self, base: usize, offset: u16) -> u16 {
        let runs = self.runs_of(base);
        // The word after the last run is a count, and must not look like a change.
        let bits = (runs | (runs >> (RUNS - 1)) << RUNS) << 1;
        let offset = u16x8::splat(offset);
        let mut sums = u16x8::ZERO;
        for third in 0..3 {
            let changes: u16x8 = bytemuck::cast(CHANGES[(bits >> (8 * third)) as usize % 512]);
            sums += offset.saturating_sub(lanes(&self.0, third)) * changes;
        }
        self.count_before(base).wrapping_add(total(sums))
    }

    /// The slot of the run that holds `offset`.
    #[inline(always)]
    pub fn slot_of(&self, offset: u16) -> usize {
        count_up_to::<3>(&self.0, RUNS, offset).saturating_sub(1)
    }

    /// `None` for heads.
    #[inline(always)]
    pub fn base(&self, slot: usize) -> Option<usize> {
        let bit = |at| (self.bits(at) >> (slot % 32) & 1) as usize;
        (bit(BASE_BITS) == 1).then(|| bit(HIGH_BITS) << 1 | bit(LOW_BITS))
    }

    /// The offset of the `base` that has `count` others before it in the cell.
    #[inline(always)]
    pub fn offset_of(&self, base: usize, count: u16) -> u16 {
        let mut left = count.wrapping_sub(self.count_before(base));
        let mut runs = self.runs_of(base);
        while runs != 0 {
            let slot = runs.trailing_zeros() as usize;
            let len = self.start(slot + 1).wrapping_sub(self.start(slot));
            if slot == RUNS - 1 || left < len {
                return self.start(slot).wrapping_add(left);
            }
            left -= len;
            runs &= runs - 1;
        }
        0
    }
}
