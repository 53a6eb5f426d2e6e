//! Ascending integers, with a directory on their high bits.
//!
//! A rank is one directory read and a binary search among about four values. The directory
//! adds up to half the size of the values.
//!
//! The Elias-Fano sequences of sucds and vers-vecs are much smaller, but several times as slow to
//! rank, which every located occurrence needs.

use super::bits::{low_mask, width_of};
use super::{Packed, PackedWriter};
use crate::Result;
use crate::format::{Container, Writer};
use crate::sys::spool::{Scratch, Spool};

pub struct Sorted {
    values: Packed,
    /// Entry `k`: how many values are below `k << shift`.
    directory: Packed,
    shift: u32,
}

fn shift_for(len: u64, last: u64) -> u32 {
    width_of(last / (len / 4 + 1)).min(63)
}

impl Sorted {
    pub fn load(file: &Container, name: &str) -> Result<Self> {
        let values = Packed::load(file, name)?;
        let last = values
            .len()
            .checked_sub(1)
            .map_or(0, |index| values.get(index));
        let shift = shift_for(values.len(), last);
        Ok(Self {
            directory: Packed::load(file, &format!("{name}.dir"))?,
            values,
            shift,
        })
    }

    #[inline]
    pub fn len(&self) -> u64 {
        self.values.len()
    }

    #[inline]
    pub fn get(&self, index: u64) -> u64 {
        self.values.get(index)
    }

    /// How many values are at most `bound`.
    #[inline]
    pub fn count_up_to(&self, bound: u64) -> u64 {
        let cell = bound >> self.shift;
        if cell >= self.directory.len().saturating_sub(1) {
            return self.len();
        }
        let low = self.directory.get(cell);
        let high = self.directory.get(cell + 1);
        self.values
            .partition_point(low, high, |value| value <= bound)
    }
}

pub struct SortedWriter {
    values: Spool,
    last: u64,
}

impl SortedWriter {
    pub fn new(scratch: &Scratch) -> Self {
        Self {
            values: scratch.spool(),
            last: 0,
        }
    }

    pub fn push(&mut self, value: u64) -> Result<()> {
        debug_assert!(value >= self.last);
        self.last = value;
        self.values.push_word(value)
    }

    pub fn finish(self, out: &mut Writer, name: &str) -> Result<()> {
        let shift = shift_for(self.values.len() / 8, self.last);
        let mask = low_mask(width_of(self.last));
        self.write(out, name, shift, mask)
    }

    /// Writes a `Sparse` instead.
    pub fn finish_sparse(self, out: &mut Writer, name: &str) -> Result<()> {
        let shift = shift_for(self.values.len() / 8, self.last).max(1);
        self.write(out, name, shift, low_mask(shift))
    }

    /// Of each value, the bits of `mask` are kept.
    fn write(self, out: &mut Writer, name: &str, shift: u32, mask: u64) -> Result<()> {
        let len = self.values.len() / 8;
        let mut values = PackedWriter::new(&out.scratch, mask);
        let mut directory = PackedWriter::new(&out.scratch, len);
        let mut reader = self.values.reader();
        while let Some([value]) = reader.words()? {
            while directory.len() <= value >> shift {
                directory.push(values.len())?;
            }
            values.push(value & mask)?;
        }
        directory.push(len)?;
        values.finish(out, name)?;
        directory.finish(out, &format!("{name}.dir"))
    }
}
