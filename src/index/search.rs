//! Searching for one string, named by its letters or by its place in the text.

use std::ops::Range;

use smallvec::SmallVec;

use super::matches::{Letters, Matches};
use super::part::Part;
use super::regions::Placed;
use super::{Index, in_chunks};

use crate::csa::{Found, Rows};

use crate::text::codes::Symbol;
use crate::{Alphabet, Error, Region, Request, Result, Stat};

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
        for (number, part) in self.parts.iter().enumerate() {
            part.csa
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
            self.search_parts(patterns, |part, number, found| {
                all[number].push(part, found)
            });
            Ok(all)
        });
        searched.expect("searching cannot fail")
    }

    /// Counts one pattern: as `search(pattern).count()`, but sooner for a short one.
    #[inline]
    pub fn count(&self, pattern: impl AsRef<[u8]>) -> Result<u64> {
        if self.meta().z_bits.is_some() {
            return self.search(pattern).count();
        }
        let mut count = 0;
        for part in &self.parts {
            part.csa
                .search(pattern.as_ref(), |found| count += found.count());
        }
        Ok(count)
    }

    /// Counts many patterns: the fastest way when nothing else is wanted.
    pub fn count_many<P: AsRef<[u8]> + Sync>(&self, patterns: &[P]) -> Result<Vec<u64>> {
        if self.meta().z_bits.is_some() {
            let values = self
                .prepare(&Request::new([Stat::COUNT]))?
                .answer_many(&self.search_many(patterns))?;
            return Ok(values
                .into_iter()
                .filter_map(|value| value.as_int())
                .collect());
        }
        in_chunks(patterns, |patterns| {
            let mut counts = vec![0; patterns.len()];
            self.search_parts(patterns, |_, number, found| counts[number] += found.count());
            Ok(counts)
        })
    }

    /// Calls `found` with the part, the pattern's number and its occurrences there, part after part.
    #[inline]
    pub(super) fn search_parts<P: AsRef<[u8]> + Sync>(
        &self,
        patterns: &[P],
        mut found: impl FnMut(usize, usize, Found),
    ) {
        if let [only] = &self.parts[..] {
            return only
                .csa
                .search_many(patterns, |number, more| found(0, number, more));
        }
        let by_part = self.each_part(patterns.len(), |_, part| {
            let mut all = Vec::new();
            part.csa
                .search_many(patterns, |number, more| all.push((number, more)));
            all
        });
        for (part, all) in by_part.into_iter().enumerate() {
            for (number, more) in all {
                found(part, number, more);
            }
        }
    }

    pub(super) fn require_dna(&self, what: &str) -> Result<()> {
        match self.alphabet() {
            Alphabet::Dna => Ok(()),
            other => Err(Error::usage(format_args!(
                "{what} needs a dna index, and this one is {other}"
            ))),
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
            part: number,
            range,
        } = self.place_pattern(region)?;
        let home = &self.parts[number];
        let length = range.end - range.start;
        let letters = Letters::At(region);
        if home.csa.suffix_len(range.start) < length {
            return Ok(Matches::new(self, length, letters));
        }
        let lcp = home.lcp.as_ref().filter(|lcp| lcp.covers(length));
        if lcp.is_none() && length <= SHORT && self.alphabet() != Alphabet::Tokens {
            return Ok(self.found(&home.letters(range), letters));
        }
        let mut found: SmallVec<[Rows; 1]> =
            self.parts.iter().map(|part| 0..part.csa.rows).collect();
        if lcp.is_some() {
            found[number] = 0..0;
        }
        self.extend_in_pieces(&mut found, home, range.clone());
        if let Some(lcp) = lcp {
            let row = home
                .csa
                .row_of(range.start)
                .ok_or_else(|| home.csa.damaged())?;
            found[number] = lcp.widen(&home.csa, row, length)?;
        }
        let mut matches = Matches::new(self, length, letters);
        for (part, rows) in found.into_iter().enumerate() {
            matches.add(part, rows);
        }
        Ok(matches)
    }

    /// Extends each part's rows by the letters of `range` in `home`: from the right end in growing
    /// pieces, since most shards give up after a few letters.
    fn extend_in_pieces(&self, found: &mut [Rows], home: &Part, range: Range<u64>) {
        let mut end = range.end;
        let mut piece = 64;
        while end > range.start && found.iter().any(|rows| !rows.is_empty()) {
            let start = end.saturating_sub(piece).max(range.start);
            let letters = home.symbols(start..end);
            for (rows, part) in found.iter_mut().zip(&self.parts) {
                *rows = part.csa.extend(rows.clone(), &letters);
            }
            end = start;
            piece = (2 * piece).min(1 << 20);
        }
    }
}
