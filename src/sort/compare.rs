//! How far two suffixes agree, in constant time however far that is.
//!
//! Every suffix inside a repeat meets its twin in the other copy, at the same distance and up to
//! the same mismatch. So a long match is remembered by its distance and its place, and found once.

use bytemuck::{Pod, Zeroable};

use super::Cover;
use crate::Result;
use crate::sys::map::Buffer;
use crate::text::packed::PackedText;

/// Windows that are compared before the memo is asked for a long match, and then for any.
const FIRST_WINDOWS: u32 = 2;
const FURTHER_WINDOWS: u32 = 6;
/// A match is remembered once for each stretch of 2^this positions, and a long one more sparsely.
const STRETCH_BITS: u32 = 10;
const LONG_STRETCH_BITS: u32 = 17;
const LONG_MATCH: u64 = 1 << 14;

/// `start..end` reads as it does `distance` further on, and `end` does not.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Match {
    distance: u64,
    start: u64,
    end: u64,
}

/// One thread's long matches. A new one replaces whatever has its slot.
pub struct Memo {
    slots: Buffer<Match>,
}

impl Memo {
    pub fn new(bytes: u64) -> Result<Self> {
        Ok(Self {
            slots: Buffer::zeroed(bytes as usize / size_of::<Match>() + 1)?,
        })
    }

    fn slot(&mut self, distance: u64, position: u64, stretch_bits: u32) -> &mut Match {
        let hash = scramble(scramble(distance << stretch_bits) ^ (position >> stretch_bits));
        let index = (u128::from(hash) * self.slots.len() as u128) >> 64;
        &mut self.slots[index as usize]
    }

    /// Where the text from `start` stops reading as it does `distance` further on.
    fn end_of_match(&mut self, text: &PackedText, cover: &Cover, start: u64, distance: u64) -> u64 {
        let remembered = self.slot(distance, start, STRETCH_BITS);
        let is_nearby = remembered.start >> STRETCH_BITS == start >> STRETCH_BITS;
        if remembered.distance != distance || !is_nearby || remembered.end < start {
            let end = start + cover.lce(start, start + distance);
            *remembered = Match {
                distance,
                start,
                end,
            };
            return end;
        }
        if start < remembered.start {
            let between = text.lce(start, start + distance, remembered.start - start);
            if start + between < remembered.start {
                return start + between;
            }
            remembered.start = start;
        }
        remembered.end
    }
}

/// Spreads a number's differences into its high bits.
#[inline(always)]
pub fn scramble(number: u64) -> u64 {
    number.wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

pub struct Comparer<'a> {
    pub text: &'a PackedText,
    /// No more letters than this are told apart.
    pub limit: u64,
    helpers: Option<(&'a Cover<'a>, &'a mut Memo)>,
}

impl<'a> Comparer<'a> {
    pub fn new(text: &'a PackedText, cover: &'a Cover<'a>, memo: &'a mut Memo) -> Self {
        Self {
            text,
            limit: u64::MAX,
            helpers: Some((cover, memo)),
        }
    }

    /// For building the cover.
    pub fn up_to(text: &'a PackedText, limit: u64) -> Self {
        Self {
            text,
            limit,
            helpers: None,
        }
    }

    /// The letters that two different suffixes share, of which `known` are known, up to the limit.
    #[inline(always)]
    pub fn lce(&mut self, a: u64, b: u64, known: u64) -> u64 {
        let quick = u64::from(FIRST_WINDOWS * self.text.window_letters).min(self.limit - known);
        let more = self.text.lce(a + known, b + known, quick);
        if more < quick {
            known + more
        } else {
            self.long_lce(a.min(b), a.max(b), known + more)
        }
    }

    fn long_lce(&mut self, a: u64, b: u64, known: u64) -> u64 {
        let Some((cover, memo)) = &mut self.helpers else {
            return known + self.text.lce(a + known, b + known, self.limit - known);
        };
        let distance = b - a;
        let start = a + known;
        let long = memo.slot(distance, start, LONG_STRETCH_BITS);
        if long.distance == distance && (long.start..=long.end).contains(&start) {
            return long.end - a;
        }
        let further = u64::from(FURTHER_WINDOWS * self.text.window_letters);
        let more = self.text.lce(start, start + distance, further);
        if more < further {
            return known + more;
        }
        let end = memo.end_of_match(self.text, cover, start + more, distance);
        if end - start >= LONG_MATCH {
            *memo.slot(distance, start, LONG_STRETCH_BITS) = Match {
                distance,
                start,
                end,
            };
        }
        end - a
    }
}
