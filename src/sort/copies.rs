//! Where the repeated phrases are, coarsely enough to stay in the cache.
//!
//! The first occurrence of a repeated phrase is its *original*, and the others are *copies*.

use std::ops::Range;

use crate::Result;
use crate::sys::map::Buffer;

/// Positions that share a bit.
const BLOCK: u64 = 64;

#[derive(Clone, Copy)]
pub enum Kind {
    Copy,
    /// Anything but a copy.
    Kept,
    Original,
}

pub struct CopyMap {
    /// For each kind, a bit for each block that has a position of that kind.
    bits: [Buffer<u64>; 3],
}

fn words_for(span: u64) -> u64 {
    span / BLOCK / 64 + 1
}

impl CopyMap {
    pub fn bytes_for(span: u64) -> u64 {
        3 * 8 * words_for(span)
    }

    pub fn new(span: u64) -> Result<Self> {
        let empty = || Buffer::zeroed(words_for(span) as usize);
        Ok(Self {
            bits: [empty()?, empty()?, empty()?],
        })
    }

    /// `positions` is not empty.
    pub fn mark(&mut self, positions: Range<u64>, kind: Kind) {
        let bits = &mut *self.bits[kind as usize];
        for block in positions.start / BLOCK..=(positions.end - 1) / BLOCK {
            bits[(block / 64) as usize] |= 1 << (block % 64);
        }
    }

    /// Tells whether a position may be of this kind.
    #[inline(always)]
    pub fn test_for(&self, kind: Kind) -> impl Fn(u64) -> bool + Copy {
        let bits = &*self.bits[kind as usize];
        move |position| {
            let block = position / BLOCK;
            bits[(block / 64) as usize] >> (block % 64) & 1 == 1
        }
    }
}
