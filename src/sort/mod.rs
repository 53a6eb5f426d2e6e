//! The suffixes in order, a chunk at a time, each with its LCP.
//!
//! A suffix ends with its segment. Ends sort before all letters, and among themselves by
//! position, so the order is total and every way of sorting gives the same one.
//!
//! `cuts` divides the text into phrases, and `parse` finds the equal ones and orders the cuts. Only
//! the suffixes outside copies are then sorted, each only as far as its next cut:
//!
//! - `waves` takes the buckets of each pass, and `radix` sorts them on keys that cache their letters.
//! - `group` splits the ties by how far each suffix agrees with a `pivot`.
//! - `split` cuts up a bucket that is too large for memory.
//!
//! `classes` settles the remaining ties by the order of the cuts, and adds the copies.

mod classes;
mod compare;
mod copies;
mod cuts;
mod group;
mod parse;
mod pivot;
mod radix;
mod ranks;
mod split;
mod tandems;
mod waves;

use bytemuck::{Pod, Zeroable};

pub use parse::Parse;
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
        Self::sorted(position, before, key)
    }

    #[inline(always)]
    fn sorted(position: u64, before: u32, lcp: u64) -> Self {
        Self {
            key: lcp,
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
    /// The shortest word that may decide the cuts. Two are at least as long as a bucket's name.
    pub least_word: u64,
    /// A longer word is taken if there would be more cuts than this.
    pub most_cuts: u64,
}

impl SortPlan {
    pub const WAVE_BYTES: u64 = 3 * size_of::<Suffix>() as u64;

    /// For when memory is no concern.
    pub fn roomy(span: u64) -> Self {
        Self {
            wave: (span / 64).max(1 << 20).min(span),
            list_bytes: span / 4,
            least_word: 128,
            most_cuts: (span / 32).min(1 << 30),
        }
    }
}
