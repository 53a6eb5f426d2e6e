//! The ways to name a pattern: by its letters, by sets of bases, or by its place in the text.

use smallvec::SmallVec;

use super::matches::{Letters, Matches};
use super::regions::Placed;
use super::{Index, in_chunks};
use crate::alphabet::iupac_set;
use crate::csa::{Rows, search_sets};
use crate::escape::quoted;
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

    fn found<S: Symbol>(&self, pattern: &[S], letters: Letters) -> Matches<'_> {
        let mut matches = Matches::new(self, pattern.len() as u64, letters);
        for (number, part) in self.parts.iter().enumerate() {
            matches.add(number, part.csa.search(pattern));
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
            let by_part = self.rows_of_each(patterns);
            let mut all: Vec<_> = patterns
                .iter()
                .map(|pattern| new(pattern.as_ref()))
                .collect();
            for (part, rows) in by_part.into_iter().enumerate() {
                for (matches, rows) in all.iter_mut().zip(rows) {
                    matches.add(part, rows);
                }
            }
            Ok(all)
        });
        searched.expect("searching cannot fail")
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
            for rows in self.rows_of_each(patterns) {
                for (count, rows) in counts.iter_mut().zip(rows) {
                    *count += rows.end - rows.start;
                }
            }
            Ok(counts)
        })
    }

    /// By part, then by pattern.
    fn rows_of_each<P: AsRef<[u8]> + Sync>(&self, patterns: &[P]) -> Vec<Vec<Rows>> {
        self.each_part(patterns.len(), |_, part| {
            let mut found = vec![0..0; patterns.len()];
            part.csa.search_many(
                patterns.len(),
                |number| patterns[number].as_ref(),
                |number, rows| found[number] = rows,
            );
            found
        })
    }

    /// Finds a DNA pattern whose IUPAC codes stand for sets of bases, such as `GANTC`.
    ///
    /// Statistics other than the count locate every match. A pattern that would take more than
    /// 2³² steps, or match more than 2²⁵ distinct strings, is refused.
    pub fn search_iupac(&self, pattern: impl AsRef<[u8]>) -> Result<Matches<'_>> {
        let pattern = pattern.as_ref();
        let fault = |error: Error| error.at(format_args!("pattern {}", quoted(pattern)));
        self.require_dna("an IUPAC pattern")?;
        self.refuse_weighted("an IUPAC pattern")?;
        let sets: Vec<u8> = pattern.iter().map(|&code| iupac_set(code)).collect();
        if let Some(at) = sets.iter().position(|&set| set == 0) {
            return Err(fault(Error::input(format_args!(
                "{} is not an IUPAC code",
                quoted(&pattern[at..=at])
            ))));
        }
        if sets.iter().all(|set| set.is_power_of_two()) {
            return Ok(self.search(pattern));
        }
        let mut matches = Matches::new(self, pattern.len() as u64, Letters::Sets(pattern.to_vec()));
        let by_part = self.each_part(usize::MAX, |_, part| search_sets(&part.csa, &sets));
        for (part, found) in by_part.into_iter().enumerate() {
            for rows in found.map_err(fault)? {
                matches.add(part, rows);
            }
        }
        Ok(matches)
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
    /// With the LCP array the letters are not read, so the time does not depend on the region's
    /// length. Without it, and in the other shards of a joined index, they are extracted and searched.
    pub fn search_region(&self, region: Region) -> Result<Matches<'_>> {
        self.refuse_weighted("a pattern named by its place")?;
        let Placed { part: home, range } = self.place_pattern(region)?;
        let part = &self.parts[home];
        let length = range.end - range.start;
        let mut matches = Matches::new(self, length, Letters::At(region));
        if part
            .csa
            .segment_at(range.start)
            .is_none_or(|segment| segment.end < range.end)
        {
            return Ok(matches);
        }
        let mut found: SmallVec<[Rows; 1]> =
            self.parts.iter().map(|part| 0..part.csa.rows).collect();
        if part.lcp.is_some() {
            found[home] = 0..0;
        }
        // From the right end in growing pieces, since most shards give up after a few letters.
        let mut end = range.end;
        let mut piece = 64;
        while end > range.start && found.iter().any(|rows| !rows.is_empty()) {
            let start = end.saturating_sub(piece).max(range.start);
            let letters = part.symbols(start..end);
            for (rows, part) in found.iter_mut().zip(&self.parts) {
                *rows = part.csa.extend(rows.clone(), &letters);
            }
            end = start;
            piece = (2 * piece).min(1 << 20);
        }
        if let Some(lcp) = &part.lcp {
            let row = part
                .csa
                .row_of(range.start)
                .ok_or_else(|| part.csa.damaged())?;
            found[home] = lcp.widen(&part.csa, row, length)?;
        }
        for (part, rows) in found.into_iter().enumerate() {
            matches.add(part, rows);
        }
        Ok(matches)
    }
}
