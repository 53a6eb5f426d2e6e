//! Finds a motif by reading the text, a block at a time. The places come in text order.
//!
//! Each letter of the motif is compared with 64 neighbouring places at once, until all of them
//! have too many mismatches.

use std::ops::Range;

use rayon::prelude::*;

use super::{ANY_BASE, Motif, Wanted};
use crate::Alphabet;
use crate::event::Phase;
use crate::succinct::bits::{low_mask, ones_of};
use crate::suffixes::Suffixes;
use crate::sys::cpu::dispatch;

const BLOCK: u64 = 1 << 16;
/// Blocks that are read side by side. Their places wait in memory.
const MOST_BLOCKS: usize = 16;
const LANES: usize = 64;
/// Letters that are compared before the lanes are looked at.
const ROUND: usize = 16;
/// A shorter text is read too soon for any report.
const WORTH_REPORTING: u64 = 1 << 22;

/// Some places of a motif, ascending.
#[derive(Default)]
pub struct Places {
    pub starts: Vec<u64>,
    /// One for each start.
    pub mismatches: Vec<u32>,
}

impl Places {
    #[inline]
    pub fn push(&mut self, start: u64, mismatches: u32) {
        self.starts.push(start);
        self.mismatches.push(mismatches);
    }

    pub fn clear(&mut self) {
        self.starts.clear();
        self.mismatches.clear();
    }
}

/// A letter in the form that compares fastest.
trait Letter: Copy {
    fn of_code(code: u32) -> Self;

    fn differs(self, wanted: u32) -> bool;
}

/// A base, as a set of one.
impl Letter for u8 {
    #[inline(always)]
    fn of_code(code: u32) -> Self {
        1u8.wrapping_shl(code) >> 1
    }

    #[inline(always)]
    fn differs(self, wanted: u32) -> bool {
        self & wanted as u8 == 0
    }
}

/// The code of any other letter.
impl Letter for u32 {
    #[inline(always)]
    fn of_code(code: u32) -> Self {
        code
    }

    #[inline(always)]
    fn differs(self, wanted: u32) -> bool {
        self != wanted
    }
}

struct Check {
    offset: usize,
    wanted: u32,
}

/// The letters of one spelling that can differ from the text's.
#[derive(Default)]
struct Checks {
    exact: Vec<Check>,
    loose: Vec<Check>,
}

impl Checks {
    fn new(suffixes: &Suffixes, spelling: &[Wanted]) -> Self {
        let mut checks = Self::default();
        for (offset, letter) in spelling.iter().enumerate() {
            let wanted = match suffixes.outline().codes.alphabet {
                Alphabet::Dna if letter.symbol == ANY_BASE => continue,
                Alphabet::Dna => letter.symbol,
                _ => suffixes.outline().codes.of_symbol(letter.symbol),
            };
            let list = if letter.is_exact {
                &mut checks.exact
            } else {
                &mut checks.loose
            };
            list.push(Check { offset, wanted });
        }
        checks
    }

    /// The mismatches of the first `LANES` places of `text`, up to `too_many`; `None` if all have that.
    #[inline(always)]
    fn compare(&self, text: &[impl Letter], too_many: u32) -> Option<[u32; LANES]> {
        let mut totals = [0; LANES];
        for (checks, penalty) in [(&self.exact, too_many), (&self.loose, 1)] {
            for round in checks.chunks(ROUND) {
                let mut differing = [0u8; LANES];
                for check in round {
                    let letters = &text[check.offset..][..LANES];
                    for lane in 0..LANES {
                        differing[lane] += u8::from(letters[lane].differs(check.wanted));
                    }
                }
                let mut fewest = too_many;
                for lane in 0..LANES {
                    totals[lane] =
                        too_many.min(totals[lane] + u32::from(differing[lane]) * penalty);
                    fewest = fewest.min(totals[lane]);
                }
                if fewest == too_many {
                    return None;
                }
            }
        }
        Some(totals)
    }
}

pub struct Scan<'a> {
    suffixes: &'a Suffixes,
    motif: &'a Motif,
    spellings: Vec<Checks>,
    /// The first position that has not been read.
    next: u64,
    ready: std::vec::IntoIter<Places>,
}

impl<'a> Scan<'a> {
    pub fn new(suffixes: &'a Suffixes, motif: &'a Motif) -> Self {
        Self {
            suffixes,
            motif,
            spellings: motif
                .spellings
                .iter()
                .map(|spelling| Checks::new(suffixes, spelling))
                .collect(),
            next: 0,
            ready: Vec::new().into_iter(),
        }
    }

    fn read_blocks(&mut self) {
        let span = self.suffixes.outline().span;
        // A block is read with the motif's length after it, which should not be most of it.
        let block_len = BLOCK.max(2 * self.motif.len());
        let mut blocks = Vec::new();
        while self.next < span && blocks.len() < MOST_BLOCKS {
            let end = span.min(self.next + block_len);
            blocks.push(self.next..end);
            self.next = end;
        }
        let read = |block| match self.suffixes.outline().codes.alphabet {
            Alphabet::Dna => self.read::<u8>(block),
            _ => self.read::<u32>(block),
        };
        self.ready = blocks
            .into_par_iter()
            .map(read)
            .collect::<Vec<_>>()
            .into_iter();
        if span >= WORTH_REPORTING {
            self.motif
                .listener
                .progress(Phase::Searching, self.next, span);
        }
    }

    /// The places that start in `block`.
    fn read<L: Letter>(&self, block: Range<u64>) -> Places {
        let length = self.motif.len();
        let extent = block.start..self.suffixes.outline().span.min(block.end + length - 1);
        let mut text = self.suffixes.extract(extent.clone(), L::of_code);
        text.extend([L::of_code(0); LANES]);
        let mut places = Places::default();
        for (_, segment) in self.suffixes.outline().segments_in(extent) {
            let starts = segment.start..(segment.end + 1).saturating_sub(length);
            let letters = &text[(segment.start - block.start) as usize..];
            dispatch(
                #[inline(always)]
                || self.compare(letters, starts, &mut places),
            );
        }
        places
    }

    /// `text` begins at the first of `starts`.
    #[inline(always)]
    fn compare(&self, text: &[impl Letter], starts: Range<u64>, places: &mut Places) {
        let too_many = self.motif.mismatches + 1;
        for first in starts.clone().step_by(LANES) {
            let text = &text[(first - starts.start) as usize..];
            let mut fewest = [too_many; LANES];
            let mut has_any = false;
            for checks in &self.spellings {
                let Some(totals) = checks.compare(text, too_many) else {
                    continue;
                };
                has_any = true;
                for lane in 0..LANES {
                    fewest[lane] = fewest[lane].min(totals[lane]);
                }
            }
            if !has_any {
                continue;
            }
            let mut matching = 0;
            for (lane, &mismatches) in fewest.iter().enumerate() {
                matching |= u64::from(mismatches < too_many) << lane;
            }
            let lanes = (starts.end - first).min(LANES as u64);
            for lane in ones_of(matching & low_mask(lanes as u32)) {
                places.push(first + lane as u64, fewest[lane]);
            }
        }
    }
}

/// The places of each block, which may be none.
impl Iterator for Scan<'_> {
    type Item = Places;

    fn next(&mut self) -> Option<Places> {
        if self.ready.len() == 0
            && self.next < self.suffixes.outline().span
            && !self.spellings.is_empty()
        {
            self.read_blocks();
        }
        self.ready.next()
    }
}
