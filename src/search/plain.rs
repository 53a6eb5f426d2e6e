//! Searching for one string, named by its letters or by its place in the text.

use std::ops::Range;

use smallvec::SmallVec;

use super::matches::{Letters, Matches};
use crate::index::regions::Placed;
use crate::index::{Index, in_chunks};
use crate::shard::Shard;

use crate::bwt::{Found, Rows};
use crate::text::codes::Symbol;
use crate::{Alphabet, Region, Result};

impl Index {
    /// Finds a pattern by one backward search. An empty pattern has no occurrence, and neither
    /// has one with a letter that the alphabet lacks.
    ///
    /// For more than a few patterns, [`search_many`](Self::search_many) is several times as fast.
    pub fn search(&self, pattern: impl AsRef<[u8]>) -> Matches<'_> {
        let pattern = pattern.as_ref();
        self.found(pattern, Letters::Bytes(SmallVec::from_slice(pattern)))
    }

    /// Finds a pattern of tokens.
    pub fn search_tokens(&self, pattern: &[u32]) -> Matches<'_> {
        self.found(pattern, Letters::Tokens(pattern.to_vec()))
    }

    #[inline]
    fn found<S: Symbol>(&self, pattern: &[S], letters: Letters) -> Matches<'_> {
        let mut matches = Matches::new(self, pattern.len() as u64, letters);
        for (number, shard) in self.shards.iter().enumerate() {
            shard
                .suffixes
                .search(pattern, |found| matches.push(number, found));
        }
        matches
    }

    /// Finds many patterns at once, so that their cache misses overlap.
    pub fn search_many<P: AsRef<[u8]> + Sync>(&self, patterns: &[P]) -> Vec<Matches<'_>> {
        let searched = in_chunks(patterns, |patterns| {
            let new = |pattern: &[u8]| {
                Matches::new(
                    self,
                    pattern.len() as u64,
                    Letters::Bytes(SmallVec::from_slice(pattern)),
                )
            };

            let mut all: Vec<_> = patterns
                .iter()
                .map(|pattern| new(pattern.as_ref()))
                .collect();
            self.search_shards(patterns, |shard, number, found| {
                all[number].push(shard, found)
            });
            Ok(all)
        });
        searched.expect("searching cannot fail")
    }

    /// Calls `found` with the shard, the pattern's number and its occurrences there, shard after shard.
    #[inline]
    pub(crate) fn search_shards<P: AsRef<[u8]> + Sync>(
        &self,
        patterns: &[P],
        mut found: impl FnMut(usize, usize, Found),
    ) {
        if let [only] = &self.shards[..] {
            return only
                .suffixes
                .search_many(patterns, |number, more| found(0, number, more));
        }
        let by_shard = self.each_shard(patterns.len(), |_, shard| {
            let mut all = Vec::new();
            shard
                .suffixes
                .search_many(patterns, |number, more| all.push((number, more)));
            all
        });
        for (shard, all) in by_shard.into_iter().enumerate() {
            for (number, more) in all {
                found(shard, number, more);
            }
        }
    }

    /// Finds the pattern that stands at a region of the text. One that holds a gap has no occurrence.
    ///
    /// With the LCP array, a region of 128 letters or more is not read, so the time does not depend
    /// on its length. Otherwise, and in the other shards of a joined index, its letters are extracted
    /// and searched.
    pub fn search_region(&self, region: Region) -> Result<Matches<'_>> {
        const SHORT: u64 = 4096;
        self.refuse_weighted("a pattern named by its place")?;
        let Placed {
            shard: number,
            range,
        } = self.place_pattern(region)?;
        let home = &self.shards[number];
        let length = range.end - range.start;
        let letters = Letters::At(region);
        if home.outline().suffix_len(range.start) < length {
            return Ok(Matches::new(self, length, letters));
        }
        let lcp = home.suffixes.lcp().filter(|lcp| lcp.covers(length));
        if lcp.is_none() && length <= SHORT && self.alphabet() != Alphabet::Tokens {
            return Ok(self.found(&home.letters(range), letters));
        }
        let mut found: SmallVec<[Rows; 1]> = self
            .shards
            .iter()
            .map(|shard| 0..shard.outline().rows)
            .collect();
        if lcp.is_some() {
            found[number] = 0..0;
        }
        self.extend_in_pieces(&mut found, home, range.clone());
        if let Some(lcp) = lcp {
            let row = home
                .suffixes
                .row_of(range.start)
                .ok_or_else(|| home.damaged())?;
            found[number] = lcp.widen(row, length)?;
        }
        let mut matches = Matches::new(self, length, letters);
        for (shard, rows) in found.into_iter().enumerate() {
            matches.add(shard, rows);
        }
        Ok(matches)
    }

    /// Extends each shard's rows by the letters of `range` in `home`: from the right end in growing
    /// pieces, since most shards give up after a few letters.
    fn extend_in_pieces(&self, found: &mut [Rows], home: &Shard, range: Range<u64>) {
        let mut end = range.end;
        let mut piece = 64;
        while end > range.start && found.iter().any(|rows| !rows.is_empty()) {
            let start = end.saturating_sub(piece).max(range.start);
            let letters = home.symbols(start..end);
            for (rows, shard) in found.iter_mut().zip(&self.shards) {
                *rows = shard.suffixes.extend(rows.clone(), &letters);
            }
            end = start;
            piece = (2 * piece).min(1 << 20);
        }
    }
}
