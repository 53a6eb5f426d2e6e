//! Integers of one fixed width. A read is one unaligned load.
//!
//! Layout: the bits, then one word holding `len << 8 | width`.
//!
//! sucds and vers-vecs are about as fast, so in memory `CompactVector` serves instead.

use std::hint::select_unpredictable;

use bytes::Bytes;

use super::bits::{self, BitWriter, width_of};
use crate::Result;
use crate::format::{Container, Writer};
use crate::sys::cpu::{prefetch, prefetch_near};
use crate::sys::spool::{Scratch, Spool};

pub struct Packed {
    bytes: Bytes,
    len: u64,
    width: u32,
}

impl Packed {
    pub fn load(file: &Container, name: &str) -> Result<Self> {
        let bytes = file.section(name)?;
        let trailer = bytes
            .last_chunk()
            .map_or(0, |word| u64::from_le_bytes(*word));
        let len = trailer >> 8;
        let width = trailer & 0xff;
        if !(1..=64).contains(&width) || len * width > (bytes.len() as u64 - 8) * 8 {
            return Err(file.damaged(format_args!("section {name} claims more than it holds")));
        }
        Ok(Self {
            bytes,
            len,
            width: width as u32,
        })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        bits::read(
            &self.bytes,
            index.wrapping_mul(self.width.into()),
            self.width,
        )
    }

    #[inline(always)]
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The 64 bits that start with the value at `index`.
    #[inline(always)]
    pub fn window(&self, index: u64) -> u64 {
        bits::read(&self.bytes, index.wrapping_mul(self.width.into()), 64)
    }

    /// Fills `out` with the values from `first` on, taken a word at a time.
    #[inline(always)]
    pub fn read<T>(&self, mut first: u64, out: &mut [T], convert: impl Fn(u64) -> T) {
        let mask = bits::low_mask(self.width);
        for slots in out.chunks_mut((64 / self.width) as usize) {
            let mut word = self.window(first);
            first += slots.len() as u64;
            for slot in slots {
                *slot = convert(word & mask);
                word = word.wrapping_shr(self.width);
            }
        }
    }

    /// The sum of a few values, taken a word at a time.
    #[inline(always)]
    pub fn sum(&self, range: std::ops::Range<u64>) -> u64 {
        let mut sum = 0u64;
        let mask = bits::low_mask(self.width);
        let per_word = u64::from(64 / self.width);
        let mut first = range.start;
        while first < range.end {
            let mut word = self.window(first);
            for _ in 0..per_word.min(range.end - first) {
                sum = sum.wrapping_add(word & mask);
                word = word.wrapping_shr(self.width);
            }
            first += per_word;
        }
        sum
    }

    #[inline(always)]
    pub fn prefetch(&self, index: u64) {
        prefetch(
            &self.bytes,
            (index.wrapping_mul(self.width.into()) / 8) as usize,
        );
    }

    /// For a read that is moments away.
    #[inline(always)]
    pub fn prefetch_near(&self, index: u64) {
        let byte = index.wrapping_mul(self.width.into()) / 8;
        prefetch_near(&self.bytes, byte as usize);
    }

    /// The first index in `low..high` whose value fails `holds`, which is true up to some point.
    #[inline(always)]
    pub fn partition_point(&self, mut low: u64, high: u64, holds: impl Fn(u64) -> bool) -> u64 {
        let mut high = high.min(self.len);
        while low < high {
            let middle = low + (high - low) / 2;
            let goes_up = holds(self.get(middle));
            low = select_unpredictable(goes_up, middle + 1, low);
            high = select_unpredictable(goes_up, high, middle);
        }
        high
    }
}

pub struct PackedWriter {
    bits: BitWriter,
    len: u64,
    width: u32,
}

impl PackedWriter {
    /// For values up to `max`.
    pub fn new(scratch: &Scratch, max: u64) -> Self {
        Self {
            bits: BitWriter::new(scratch.spool()),
            len: 0,
            width: width_of(max).max(1),
        }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub fn push(&mut self, value: u64) -> Result<()> {
        self.len += 1;
        self.bits.push(value, self.width)
    }

    /// Pushes the `count` values that lie packed in `word`.
    #[inline]
    pub fn push_packed(&mut self, word: u64, count: u32) -> Result<()> {
        self.len += u64::from(count);
        self.bits.push(word, count * self.width)
    }

    pub fn finish(self, out: &mut Writer, name: &str) -> Result<()> {
        let mut spool = self.bits.finish()?;
        spool.push_word(self.len << 8 | u64::from(self.width))?;
        out.spooled(name, spool)
    }

    /// Writes a whole section of the words in `spool`, which are at most `max`.
    pub fn write_spooled(out: &mut Writer, name: &str, spool: &Spool, max: u64) -> Result<()> {
        let mut packed = Self::new(&out.scratch, max);
        let mut reader = spool.reader();
        while let Some([value]) = reader.words()? {
            packed.push(value)?;
        }
        packed.finish(out, name)
    }

    /// Writes a whole section of `values`.
    pub fn write(
        out: &mut Writer,
        name: &str,
        values: impl Iterator<Item = u64> + Clone,
    ) -> Result<()> {
        let mut packed = Self::new(&out.scratch, values.clone().max().unwrap_or(0));
        for value in values {
            packed.push(value)?;
        }
        packed.finish(out, name)
    }
}
