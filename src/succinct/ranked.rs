//! A bit vector with rank and select: a count before every 1024 bits, about 3% more space.
//!
//! sucds and vers-vecs are faster and larger, and in memory `Rank9Sel` serves instead. This one is
//! mapped from files of every format, and asked once for each frequent pattern.

use bytes::Bytes;

use super::bits::{self, low_mask};
use super::{Packed, PackedWriter};
use crate::Result;
use crate::format::{Container, Writer};
use crate::sys::cpu::prefetch;
use crate::sys::spool::{Scratch, Spool};

const BLOCK_WORDS: u64 = 16;

pub struct RankedBits {
    bits: Bytes,
    /// Ones before each block, then the total.
    counts: Packed,
}

impl RankedBits {
    pub fn load(file: &Container, name: &str) -> Result<Self> {
        Ok(Self {
            bits: file.section(name)?,
            counts: Packed::load(file, &format!("{name}.counts"))?,
        })
    }

    pub fn ones(&self) -> u64 {
        self.counts.get(self.counts.len().saturating_sub(1))
    }

    #[inline(always)]
    fn word(&self, index: u64) -> u64 {
        bits::read(&self.bits, index.wrapping_mul(64), 64)
    }

    /// Starts loading what `rank_if_set` reads.
    #[inline]
    pub fn prefetch(&self, at: u64) {
        let block = at / 64 / BLOCK_WORDS;
        self.counts.prefetch(block);
        prefetch(&self.bits, (block * BLOCK_WORDS * 8) as usize);
        prefetch(&self.bits, (at / 8) as usize);
    }

    /// The number of ones before bit `at`, if that bit is set.
    #[inline]
    pub fn rank_if_set(&self, at: u64) -> Option<u64> {
        let index = at / 64;
        let bit = (at % 64) as u32;
        let word = self.word(index);
        if word >> bit & 1 == 0 {
            return None;
        }
        let mut inside = (word & low_mask(bit)).count_ones();
        for before in index - index % BLOCK_WORDS..index {
            inside += self.word(before).count_ones();
        }
        Some(
            self.counts
                .get(index / BLOCK_WORDS)
                .wrapping_add(inside.into()),
        )
    }

    /// The place of the one that has `rank` ones before it, known to be at least `least`.
    /// The time is logarithmic in the distance from `least`.
    pub fn select_from(&self, rank: u64, least: u64) -> Option<u64> {
        let mut low = least / (64 * BLOCK_WORDS);
        let mut stride = 1;
        while low + stride < self.counts.len() && self.counts.get(low + stride) <= rank {
            low += stride;
            stride *= 2;
        }
        let block = self
            .counts
            .partition_point(low, low + stride, |ones| ones <= rank)
            .checked_sub(1)?;
        let mut left = rank.checked_sub(self.counts.get(block))?;
        for index in block * BLOCK_WORDS..(block + 1) * BLOCK_WORDS {
            let mut word = self.word(index);
            let ones = u64::from(word.count_ones());
            if left < ones {
                for _ in 0..left {
                    word &= word - 1;
                }
                return Some(index * 64 + u64::from(word.trailing_zeros()));
            }
            left -= ones;
        }
        None
    }
}

pub struct RankedBitsWriter {
    bits: Spool,
    counts: PackedWriter,
    ones: u64,
    /// The word that `set` is filling.
    open: u64,
}

impl RankedBitsWriter {
    pub fn new(scratch: &Scratch, most_ones: u64) -> Self {
        Self {
            bits: scratch.spool(),
            counts: PackedWriter::new(scratch, most_ones),
            ones: 0,
            open: 0,
        }
    }

    pub fn push_word(&mut self, word: u64) -> Result<()> {
        if self.bits.len().is_multiple_of(8 * BLOCK_WORDS) {
            self.counts.push(self.ones)?;
        }
        self.ones += u64::from(word.count_ones());
        self.bits.push_word(word)
    }

    /// Sets a bit past all that were set before.
    pub fn set(&mut self, at: u64) -> Result<()> {
        while self.bits.len() / 8 < at / 64 {
            let word = std::mem::take(&mut self.open);
            self.push_word(word)?;
        }
        self.open |= 1 << (at % 64);
        Ok(())
    }

    pub fn finish(mut self, out: &mut Writer, name: &str) -> Result<()> {
        self.push_word(self.open)?;
        self.counts.push(self.ones)?;
        out.spooled(name, self.bits)?;
        self.counts.finish(out, &format!("{name}.counts"))
    }
}
