//! The suffixes in order, a chunk at a time, each with its LCP.
//!
//! A suffix ends with its segment. Ends sort before all letters, and among themselves by
//! position, so the order is total and every way of sorting gives the same one.
//!
//! `waves` takes the buckets of each pass and sorts them on keys that cache their next letters
//! (`radix`). `group` splits the ties by how far each suffix agrees with a `pivot`, which `compare`
//! finds in constant time once it is long. `split` cuts up a bucket that is too large for memory.

mod compare;
mod cover;
mod group;
mod pivot;
mod radix;
mod sample;
mod split;
mod waves;

use bytemuck::{Pod, Zeroable};

pub use cover::Cover;
pub use waves::Sorter;

use crate::text::packed::PackedText;
use crate::{Result, limits};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Suffix {
    /// A sort key while sorting; afterwards the letters shared with the suffix before.
    key: u64,
    /// The position, and above it the code of the letter before.
    place: u64,
}

impl Suffix {
    /// With the letters after its first `depth` as its key.
    #[inline(always)]
    fn new(text: &PackedText, position: u64, depth: u64) -> Self {
        let (before, key) = text.around(position, depth);
        Self {
            key,
            place: (u64::from(before) * limits::SPAN) | position,
        }
    }

    #[inline(always)]
    pub fn position(&self) -> u64 {
        self.place % limits::SPAN
    }

    /// The code of the letter before; 0 at the start of a segment.
    #[inline(always)]
    pub fn before(&self) -> u32 {
        (self.place / limits::SPAN) as u32
    }

    #[inline(always)]
    pub fn lcp(&self) -> u64 {
        self.key
    }
}

/// Takes the sorted suffixes. It runs beside the sorting of the next chunk.
pub trait Sink: FnMut(&[Suffix]) -> Result<()> + Send {}
impl<F: FnMut(&[Suffix]) -> Result<()> + Send> Sink for F {}

/// Sizes that bound the memory of a sort. None of them changes its result.
#[derive(Clone, Copy, Debug)]
pub struct SortPlan {
    /// Suffixes sorted at once, at `WAVE_BYTES` each.
    pub wave: u64,
    /// Bytes of lists kept in memory for a bucket larger than a wave.
    pub list_bytes: u64,
    /// Bytes in which each thread remembers long matches.
    pub memo_bytes: u64,
    /// The difference cover's period: a power of two from 16 on.
    pub period: u64,
    /// Where the cover's stored LCPs saturate.
    pub longest_stored_lcp: u32,
}

impl SortPlan {
    pub const PERIOD: u64 = 1 << 14;
    pub const WAVE_BYTES: u64 = 3 * size_of::<Suffix>() as u64;

    /// For when memory is no concern.
    pub fn roomy(span: u64) -> Self {
        Self {
            wave: (span / 64).max(1 << 20).min(span),
            list_bytes: span / 4,
            memo_bytes: span / 16,
            period: Self::PERIOD,
            longest_stored_lcp: u32::MAX,
        }
    }
}
