//! A set of integers with rank but no select: as `Sorted`, without the bits that the directory
//! implies. A member takes about log(gap) + 3 bits, and a quarter of a directory entry.
//!
//! The Elias-Fano sequences of sucds and vers-vecs are smaller, but slower to rank, and cannot be
//! read in place from a file (`benches/succinct.rs`).

use std::ops::Range;

use super::Packed;
use super::bits::low_mask;
use crate::Result;
use crate::format::Container;

/// `SortedWriter::finish_sparse` writes one.
pub struct Sparse {
    low_bits: Packed,
    /// Entry `k`: how many members are below `k` shifted by the width of `low_bits`.
    directory: Packed,
}

impl Sparse {
    pub fn load(file: &Container, name: &str) -> Result<Self> {
        Ok(Self {
            low_bits: Packed::load(file, name)?,
            directory: Packed::load(file, &format!("{name}.dir"))?,
        })
    }

    /// The ranks of the members that have the high bits of `value`.
    #[inline(always)]
    fn cell_of(&self, value: u64) -> Range<u64> {
        let cell = value.unbounded_shr(self.low_bits.width());
        if cell >= self.directory.len().saturating_sub(1) {
            return self.low_bits.len()..self.low_bits.len();
        }
        self.directory.get(cell)..self.directory.get(cell + 1)
    }

    /// The first of the two loads that a look-up of `value` waits for.
    #[inline(always)]
    pub fn prefetch_directory(&self, value: u64) {
        self.directory
            .prefetch(value.unbounded_shr(self.low_bits.width()));
    }

    #[inline(always)]
    pub fn prefetch_members(&self, value: u64) {
        self.low_bits.prefetch(
            self.directory
                .get(value.unbounded_shr(self.low_bits.width())),
        );
    }

    /// How many members are at most `bound`.
    #[inline]
    pub fn count_up_to(&self, bound: u64) -> u64 {
        let cell = self.cell_of(bound);
        let low = bound & low_mask(self.low_bits.width());
        self.low_bits
            .partition_point(cell.start, cell.end, |member| member <= low)
    }

    /// How many members are below `value`, if it is one.
    #[inline(always)]
    pub fn rank_if_member(&self, value: u64) -> Option<u64> {
        let cell = self.cell_of(value);
        let low = value & low_mask(self.low_bits.width());
        let rank = self
            .low_bits
            .partition_point(cell.start, cell.end, |member| member < low);
        (rank < cell.end && self.low_bits.get(rank) == low).then_some(rank)
    }
}
