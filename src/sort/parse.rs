//! The text as a sequence of phrases, and the order of the suffixes that start at cuts.
//!
//! A phrase runs from one cut to the next. Two are equal if they agree through the context of the
//! cut that ends them. Each phrase gets a name by its letters, and libsais sorts the suffixes of the
//! sequence of names. The place of a cut in that order is its *rank*.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

use super::compare::Comparer;
use super::copies::{CopyMap, Kind};
use super::cuts::Cuts;
use super::ranks::Ranks;
use super::{SortPlan, Suffix, group};
use crate::succinct::bits::ones_of;
use crate::sys::cpu::prefetch;
use crate::sys::map::Buffer;
use crate::text::packed::PackedText;
use crate::{Error, Result};

/// If fewer than one letter in this many is a copy, looking for copies costs more than sorting them.
const LETTERS_A_COPY: u64 = 64;

/// The letters before a cut, back to the cut before.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Phrase {
    /// The rank of the cut that ends it.
    pub next_rank: u32,
    /// For an original: the ranks of the cuts that start it and its copies follow each other from here.
    pub first_rank: u32,
    /// How many they are. It is 0 for a copy, and 1 for a phrase that stands for itself alone.
    pub occurrences: u32,
}

pub struct Parse<'a> {
    pub text: &'a PackedText,
    pub cuts: Cuts,
    /// By the number of the cut that ends each, and one more for the end of the text.
    pub phrases: Buffer<Phrase>,
    pub ranks: Ranks,
    /// Absent if every phrase stands for itself.
    pub copies: Option<CopyMap>,
}

impl<'a> Parse<'a> {
    /// The bytes that a parse holds for each cut. While it is made, it takes up to 16 more.
    pub const CUT_BYTES: u64 = 40;

    /// What it holds whatever its cuts.
    pub fn fixed_bytes(span: u64) -> u64 {
        CopyMap::bytes_for(span)
    }

    pub fn new(text: &'a PackedText, plan: &SortPlan) -> Result<Self> {
        let cuts = Cuts::find(text, plan.least_word, plan.most_cuts)?;
        let comparer = Comparer { text, cuts: &cuts };
        let mut phrases = Buffer::<Phrase>::zeroed(cuts.len + 1)?;
        let (mut names, distinct) = name_phrases(comparer, &mut phrases)?;
        // The last phrase of each segment has a name of its own, so no comparison of names runs on
        // into the next segment.
        text.brake.check()?;
        let order = suffix_array(&mut names, distinct)?;
        drop(names);
        text.brake.check()?;
        let order = &order[..cuts.len];
        for (rank, &number) in (0..).zip(order) {
            phrases[number as usize].next_rank = rank;
        }
        let ranks = Ranks::new(comparer, order, |number| phrases[number].next_rank)?;
        text.brake.check()?;
        let copies = map_copies(text.len, &cuts, &mut phrases)?;
        Ok(Self {
            text,
            cuts,
            phrases,
            ranks,
            copies,
        })
    }

    pub fn comparer(&self) -> Comparer<'_> {
        Comparer {
            text: self.text,
            cuts: &self.cuts,
        }
    }

    #[inline(always)]
    pub fn is_copy(&self, position: u64) -> bool {
        let Some(copies) = &self.copies else {
            return false;
        };
        copies.test_for(Kind::Copy)(position)
            && (!copies.test_for(Kind::Kept)(position)
                || self.phrases[self.cuts.after(position)].occurrences == 0)
    }

    /// Starts loading the phrases that hold these positions, so that their misses overlap.
    #[inline(always)]
    pub fn prefetch_phrases(&self, positions: impl Iterator<Item = u64> + Clone) {
        for position in positions.clone() {
            self.cuts.prefetch_directory(position);
        }
        for position in positions {
            prefetch(&self.phrases, self.cuts.prefetch_after(position) + 1);
        }
    }

    /// Moves the suffixes that lie in no copy to the front, and counts them.
    #[inline(always)]
    pub fn drop_copies(&self, suffixes: &mut [Suffix]) -> usize {
        const BATCH: usize = 256;
        let Some(copies) = &self.copies else {
            return suffixes.len();
        };
        let may_be_copy = copies.test_for(Kind::Copy);
        let candidates = retain(suffixes, 0..suffixes.len(), 0, copies.test_for(Kind::Kept));
        let mut kept = 0;
        for start in (0..candidates).step_by(BATCH) {
            let batch = start..candidates.min(start + BATCH);
            let positions = suffixes[batch.clone()].iter().map(Suffix::position);
            self.prefetch_phrases(positions.filter(|&at| may_be_copy(at)));
            kept = retain(suffixes, batch, kept, |position| !self.is_copy(position));
        }
        kept
    }
}

/// Moves the wanted suffixes of `range` down to `end`, and gives where they then end.
#[inline(always)]
fn retain(
    suffixes: &mut [Suffix],
    range: Range<usize>,
    mut end: usize,
    is_wanted: impl Fn(u64) -> bool,
) -> usize {
    // All the tests of a batch first, so that their misses overlap.
    for start in range.clone().step_by(64) {
        let mut wanted = 0;
        for (bit, suffix) in suffixes[start..range.end.min(start + 64)]
            .iter()
            .enumerate()
        {
            wanted |= u64::from(is_wanted(suffix.position())) << bit;
        }
        for bit in ones_of(wanted) {
            suffixes[end] = suffixes[start + bit];
            end += 1;
        }
    }
    end
}

/// The name of the phrase that each cut starts, and how many names there are. Fills in the phrases'
/// occurrences.
fn name_phrases(comparer: Comparer, phrases: &mut [Phrase]) -> Result<(Buffer<i32>, i32)> {
    let Comparer { text, cuts } = comparer;
    let mut suffixes = Buffer::<Suffix>::zeroed(cuts.len)?;
    for (number, suffix) in suffixes.iter_mut().enumerate() {
        *suffix = Suffix::new(text, cuts.position(number), 0);
    }
    suffixes.par_sort_unstable_by_key(|suffix| suffix.key);
    group::finish(&mut suffixes, 0, comparer);
    text.brake.check()?;

    // Each key becomes the number of its cut, above a bit that says whether a new name starts there.
    suffixes.par_iter_mut().for_each(|suffix| {
        let is_new = !comparer.is_one_class(suffix.position(), suffix.lcp());
        suffix.key = (cuts.after(suffix.position()) as u64 - 1) << 1 | u64::from(is_new);
    });

    let mut names = Buffer::zeroed(cuts.len)?;
    let mut name = 0;
    let mut first_rank = 0;
    phrases[0].occurrences = 1;
    for equal in suffixes.chunk_by(|_, later| later.key & 1 == 0) {
        let mut first_cut = usize::MAX;
        for suffix in equal {
            let cut = (suffix.key >> 1) as usize;
            names[cut] = name;
            first_cut = first_cut.min(cut);
        }
        let original = &mut phrases[first_cut + 1];
        original.first_rank = first_rank;
        original.occurrences = equal.len() as u32;
        first_rank += equal.len() as u32;
        name += 1;
    }
    Ok((names, name))
}

/// The suffix array of `symbols`, which are below `alphabet`, and then some leftover space.
fn suffix_array(symbols: &mut [i32], alphabet: i32) -> Result<Buffer<i32>> {
    // Without this room libsais takes its buckets from the allocator, which keeps them resident.
    let room = alphabet.min(i32::MAX - symbols.len() as i32);
    let mut order = Buffer::zeroed(symbols.len() + room as usize)?;
    match libsais_rs::libsais_int(symbols, &mut order, alphabet, room) {
        0 => Ok(order),
        _ => Err(Error::memory("suffix sorting ran out of memory")),
    }
}

/// If copies are too rare to be worth it, makes every phrase stand for itself instead.
fn map_copies(span: u64, cuts: &Cuts, phrases: &mut [Phrase]) -> Result<Option<CopyMap>> {
    let mut map = CopyMap::new(span)?;
    let mut copied = 0;
    let mut start = 0;
    for (number, phrase) in phrases.iter().enumerate() {
        let end = cuts.position(number).min(span);
        if phrase.occurrences == 0 {
            copied += end - start;
            map.mark(start..end, Kind::Copy);
        } else if start < end {
            map.mark(start..end, Kind::Kept);
        }
        if phrase.occurrences > 1 {
            map.mark(start..end, Kind::Original);
        }
        start = end;
    }
    if copied >= span / LETTERS_A_COPY {
        return Ok(Some(map));
    }
    for phrase in phrases {
        phrase.occurrences = 1;
    }
    Ok(None)
}
