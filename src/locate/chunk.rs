//! A piece of one pattern's occurrences in one shard.

use crate::motif::Places;

/// Some ascending starts.
#[derive(Clone, Copy)]
pub struct Chunk<'c> {
    pub starts: &'c [u64],
    /// One for each start, or none if the pattern is a plain string.
    pub mismatches: &'c [u32],
}

impl<'c> Chunk<'c> {
    pub fn exact(starts: &'c [u64]) -> Self {
        Self {
            starts,
            mismatches: &[],
        }
    }

    pub fn of(places: &'c Places) -> Self {
        Self {
            starts: &places.starts,
            mismatches: &places.mismatches,
        }
    }

    pub fn mismatches_at(&self, index: usize) -> u32 {
        self.mismatches.get(index).copied().unwrap_or(0)
    }

    /// Takes off the first `count`.
    pub fn split_off(&mut self, count: usize) -> Self {
        Self {
            starts: self.starts.split_off(..count).expect("there are so many"),
            mismatches: self.mismatches.split_off(..count).unwrap_or_default(),
        }
    }
}
