//! The suffixes in order, a chunk at a time, each with its LCP.
//!
//! A suffix ends with its segment. Ends sort before all letters, and among themselves by
//! position, so the order is total and every way of sorting gives the same one.

mod blockwise;
mod cover;
mod group;
mod merge;
mod sample;
mod whole;

use bytemuck::{Pod, Zeroable};

pub use cover::Cover;
pub use whole::bytes_for as whole_bytes;

use crate::sys::spool::Scratch;
use crate::text::buckets::Buckets;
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
    #[inline(always)]
    fn new(text: &PackedText, position: u64, key: u64) -> Self {
        let before = position
            .checked_sub(1)
            .map_or(0, |before| text.code(before));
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

/// When libsais sorts the whole text at once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Whole {
    Never,
    /// Where it is faster: when much of the text lies in long repeats.
    IfRepetitive,
    Always,
}

/// Sizes that bound the memory of a sort. None of them changes its result.
#[derive(Clone, Copy, Debug)]
pub struct SortPlan {
    pub whole: Whole,
    /// Suffixes gathered in one scan of the text, at 4 bytes each.
    pub gathered: u64,
    /// Suffixes sorted at once, at 48 bytes each.
    pub wave: u64,
    /// The difference cover's period: a power of two from 16 to 4096.
    pub period: u64,
    /// Where the cover's stored LCPs saturate.
    pub longest_stored_lcp: u32,
}

impl SortPlan {
    pub const PERIOD: u64 = 4096;

    /// For when memory is no concern.
    pub fn roomy(span: u64) -> Self {
        Self {
            whole: Whole::Never,
            gathered: (span / 2).max(1 << 22),
            wave: (span / 32).max(1 << 20).min(span),
            period: Self::PERIOD,
            longest_stored_lcp: u32::MAX,
        }
    }
}

pub struct Sorter<'a> {
    buckets: &'a Buckets<'a>,
    plan: SortPlan,
    /// Absent when libsais is to sort the whole text.
    cover: Option<Cover<'a>>,
}

impl<'a> Sorter<'a> {
    /// Does the part of the work whose memory is freed again before any suffix is delivered.
    pub fn prepare(buckets: &'a Buckets<'a>, plan: SortPlan) -> Result<Self> {
        let cover = match plan.whole {
            Whole::Always => None,
            whole => Cover::new(buckets.text, &plan, whole == Whole::IfRepetitive)?,
        };
        Ok(Self {
            buckets,
            plan,
            cover,
        })
    }

    pub fn run(self, scratch: &Scratch, mut sink: impl Sink) -> Result<()> {
        let text = self.buckets.text;
        let mut ends = Chunks::new(&mut sink);
        text.for_each_segment(|_, end| ends.push(Suffix::new(text, end, 0)))?;
        ends.flush()?;
        match &self.cover {
            Some(cover) => blockwise::sort(self.buckets, cover, &self.plan, scratch, &mut sink),
            None => whole::sort(text, &mut sink),
        }
    }
}

/// Turns single suffixes into chunks for a sink.
struct Chunks<'a, S> {
    sink: &'a mut S,
    pending: Vec<Suffix>,
}

impl<'a, S: Sink> Chunks<'a, S> {
    fn new(sink: &'a mut S) -> Self {
        Self {
            sink,
            pending: Vec::new(),
        }
    }

    #[inline]
    fn push(&mut self, suffix: Suffix) -> Result<()> {
        self.pending.push(suffix);
        if self.pending.len() == 4096 {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) -> Result<()> {
        (self.sink)(&self.pending)?;
        self.pending.clear();
        Ok(())
    }
}
