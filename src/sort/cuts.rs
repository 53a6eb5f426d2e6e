//! Positions that cut the text into *phrases*, so that equal stretches are cut alike.
//!
//! A *word* is a fixed number of letters. Take the words that start from a position up to one word
//! later: the position is a cut if the first or the last of them has the least hash. Words inside a
//! tandem do not count. So a cut depends only on its *context*, the two words from it on; there are
//! about two cuts to a word; and three words without a cut are a tandem. This is a string
//! synchronizing set (Kempa and Kociumaka).

use std::ops::Range;

use rayon::prelude::*;

use super::tandems::Tandems;
use crate::Result;
use crate::sys::cpu::{dispatch, prefetch};
use crate::sys::map::Buffer;
use crate::text::packed::PackedText;

/// The positions that a thread searches at a time.
const SHARE: u64 = 1 << 20;
const IN_A_TANDEM: u32 = u32::MAX;
/// Follows the last cut.
const NO_CUT: u64 = 1 << 62;

pub struct Cuts {
    pub word: u64,
    pub tandems: Tandems,
    pub len: usize,
    /// Ascending, then `NO_CUT`.
    positions: Buffer<u64>,
    /// For each multiple of `word`, how many cuts are below it.
    directory: Buffer<u32>,
}

impl Cuts {
    /// With the shortest word from `least_word` on that gives at most `most` cuts and tandems.
    pub fn find(text: &PackedText, least_word: u64, most: u64) -> Result<Self> {
        let mut word = least_word.next_power_of_two();
        loop {
            if 2 * text.len / word <= most
                && let Some(cuts) = Self::with_word(text, word, most as usize)?
            {
                return Ok(cuts);
            }
            word *= 2;
        }
    }

    fn with_word(text: &PackedText, word: u64, most: usize) -> Result<Option<Self>> {
        let tandems = Tandems::find(text, word);
        let mut positions = Buffer::zeroed(most + 1)?;
        let mut len = 0;
        let starts: Vec<u64> = (0..text.len).step_by(SHARE as usize).collect();
        for starts in starts.chunks(2 * rayon::current_num_threads()) {
            text.brake.check()?;
            let search = |&start: &u64| {
                let range = start..text.len.min(start + SHARE);
                Hashes::new(text, word, &tandems).cuts_in(range)
            };
            for cuts in starts.par_iter().map(search).collect::<Vec<_>>() {
                if len + cuts.len() + tandems.len() > most {
                    return Ok(None);
                }
                positions[len..len + cuts.len()].copy_from_slice(&cuts);
                len += cuts.len();
            }
        }
        positions[len] = NO_CUT;
        let mut directory = Buffer::zeroed((text.len / word + 1) as usize)?;
        let mut below = 0;
        for (multiple, slot) in (0..).zip(directory.iter_mut()) {
            while positions[below] < multiple * word {
                below += 1;
            }
            *slot = below as u32;
        }
        Ok(Some(Self {
            word,
            tandems,
            len,
            positions,
            directory,
        }))
    }

    #[inline(always)]
    pub fn context(&self) -> u64 {
        2 * self.word
    }

    #[inline(always)]
    pub fn position(&self, number: usize) -> u64 {
        self.positions[number]
    }

    #[inline(always)]
    fn cell(&self, position: u64) -> usize {
        (position >> self.word.trailing_zeros()) as usize
    }

    /// The first of two steps that start loading what `after` reads.
    #[inline(always)]
    pub fn prefetch_directory(&self, position: u64) {
        prefetch(&self.directory, self.cell(position));
    }

    /// Gives a number at most a few below that of `after`.
    #[inline(always)]
    pub fn prefetch_after(&self, position: u64) -> usize {
        let number = self.directory[self.cell(position)] as usize;
        prefetch(&self.positions, number);
        number
    }

    /// The number of the first cut past `position`; `len` if there is none.
    #[inline(always)]
    pub fn after(&self, position: u64) -> usize {
        let mut number = self.directory[self.cell(position)] as usize;
        // The usual few steps take no branch.
        for _ in 0..3 {
            number += usize::from(self.positions[number] <= position);
        }
        while self.positions[number] <= position {
            number += 1;
        }
        number
    }

    /// The letters from `position` to the end of the next cut's context. A suffix that shares this
    /// many has its own next cut just as far away. If the segment ends first, none shares that many.
    #[inline(always)]
    pub fn reach(&self, position: u64) -> u64 {
        self.position(self.after(position)) + self.context() - position
    }
}

/// Finds cuts a block at a time. Each step doubles the letters or the words that a number stands
/// for, in a loop that takes vector instructions.
struct Hashes<'a> {
    text: &'a PackedText,
    word: usize,
    tandems: &'a Tandems,
    /// Of the word at each position of the block.
    hashes: Vec<u32>,
    /// Of the hashes from each position on.
    least: Vec<u32>,
    spare: Vec<u32>,
}

impl<'a> Hashes<'a> {
    fn new(text: &'a PackedText, word: u64, tandems: &'a Tandems) -> Self {
        Self {
            text,
            word: word as usize,
            tandems,
            hashes: Vec::new(),
            least: Vec::new(),
            spare: Vec::new(),
        }
    }

    fn cuts_in(&mut self, range: Range<u64>) -> Vec<u64> {
        let context = 2 * self.word as u64;
        let block_len = (8 * context).max(2048);
        let mut cuts = Vec::new();
        for segment in self.text.segments_in(range.clone()) {
            let end = (segment.end + 1).saturating_sub(context).min(range.end);
            for start in (segment.start..end).step_by(block_len as usize) {
                let block = start..end.min(start + block_len);
                dispatch(
                    #[inline(always)]
                    || {
                        self.hash_words(block.start..block.end + self.word as u64);
                        self.push_cuts(block.start, &mut cuts);
                    },
                );
            }
        }
        cuts
    }

    /// Hashes the words that start in `starts`.
    #[inline(always)]
    fn hash_words(&mut self, starts: Range<u64>) {
        let mut letters = self.word.min(1 << (32 / self.text.width).ilog2());
        let end = starts.end + (self.word - letters) as u64;
        self.hashes.resize((end - starts.start) as usize, 0);
        let hashes = &mut self.hashes[..];
        self.text
            .scan(starts.start..end, letters as u32, |position, letters| {
                hashes[(position - starts.start) as usize] = letters as u32;
            });
        while letters < self.word {
            combine(&self.hashes, letters, &mut self.spare, |left, right| {
                let spread = (left ^ left >> 15).wrapping_mul(0x2c1b_3c6d);
                spread.wrapping_add(right)
            });
            std::mem::swap(&mut self.hashes, &mut self.spare);
            letters *= 2;
        }
        for tandem in self.tandems.overlapping(starts.clone()) {
            let first = tandem.start.max(starts.start);
            let end = (tandem.end + 1 - self.word as u64).clamp(first, starts.end);
            let words = (first - starts.start) as usize..(end - starts.start) as usize;
            self.hashes[words].fill(IN_A_TANDEM);
        }
    }

    #[inline(always)]
    fn push_cuts(&mut self, start: u64, cuts: &mut Vec<u64>) {
        combine(&self.hashes, 1, &mut self.least, u32::min);
        // `least` covers one word more than this.
        let mut words = 1;
        while words < self.word {
            combine(&self.least, words, &mut self.spare, u32::min);
            std::mem::swap(&mut self.least, &mut self.spare);
            words *= 2;
        }
        let ends = self.hashes.iter().zip(&self.hashes[self.word..]);
        for (least, (&first, &last)) in self.least.iter_mut().zip(ends) {
            let is_cut = (first.min(last) == *least) & (*least != IN_A_TANDEM);
            *least = is_cut.into();
        }
        for (first, flags) in (start..).step_by(16).zip(self.least.chunks(16)) {
            if flags.iter().sum::<u32>() > 0 {
                let flagged = (first..).zip(flags).filter(|(_, flag)| **flag == 1);
                cuts.extend(flagged.map(|(position, _)| position));
            }
        }
    }
}

/// Each value with the one `distance` after it.
#[inline(always)]
fn combine(values: &[u32], distance: usize, out: &mut Vec<u32>, both: impl Fn(u32, u32) -> u32) {
    out.resize(values.len() - distance, 0);
    for ((slot, &left), &right) in out.iter_mut().zip(values).zip(&values[distance..]) {
        *slot = both(left, right);
    }
}
