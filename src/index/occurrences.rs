//! Occurrences in text order, in bounded memory.

use std::fmt;

use bitvec::prelude::*;
use rayon::prelude::*;

use super::matches::{Matches, PartRows, row_count};
use super::part::Part;
use super::query::Query;
use crate::{Region, Result};

/// Rows of small ranges that are located together.
pub const BATCH_ROWS: u64 = 4096;
/// Positions in one step of a walk along the text, and in one chunk handed on.
const CHUNK: u64 = 1 << 18;

/// Sorts located starts. In a weighted sequence they become distinct positions of the sequence.
fn tidy<'s>(part: &Part, starts: &'s mut [u64], length: u64) -> Result<&'s [u64]> {
    if let Some(matrix) = &part.annotations.uncertain {
        for start in starts.iter_mut() {
            *start = matrix.project(*start);
        }
        starts.sort_unstable();
        let mut distinct = 0;
        for at in 0..starts.len() {
            starts[distinct] = starts[at];
            distinct += usize::from(starts.get(at + 1) != Some(&starts[at]));
        }
        return Ok(&starts[..distinct]);
    }
    starts.sort_unstable();
    let distinct = starts
        .windows(2)
        .fold(true, |distinct, pair| distinct & (pair[0] < pair[1]));
    if distinct
        && starts
            .last()
            .is_none_or(|last| last + length < part.csa.span)
    {
        Ok(starts)
    } else {
        Err(part.csa.damaged())
    }
}

/// The rows of several patterns, waiting to be located together.
pub struct Batch<T> {
    rows: Vec<u64>,
    /// Each pattern's tag, number of rows and length.
    patterns: Vec<(T, usize, u64)>,
}

impl<T> Batch<T> {
    pub fn new() -> Self {
        Self {
            rows: Vec::new(),
            patterns: Vec::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, tag: T, found: &[PartRows], length: u64) {
        for found in found {
            self.rows.extend(found.rows.clone());
        }
        self.patterns.push((tag, row_count(found) as usize, length));
    }

    pub fn is_full(&self) -> bool {
        self.rows.len() as u64 >= BATCH_ROWS
    }

    /// Calls `visit` with each pattern's tag and ascending starts.
    pub fn drain(
        &mut self,
        part: &Part,
        mut visit: impl FnMut(T, &[u64]) -> Result<()>,
    ) -> Result<()> {
        if self.rows.is_empty() {
            return Ok(());
        }
        part.csa.locate(&mut self.rows)?;
        let mut starts = &mut self.rows[..];
        for (tag, count, length) in self.patterns.drain(..) {
            visit(
                tag,
                tidy(
                    part,
                    starts.split_off_mut(..count).expect("as pushed"),
                    length,
                )?,
            )?;
        }
        self.rows.clear();
        Ok(())
    }
}

/// The ascending starts of one pattern in one part, a chunk at a time.
///
/// Up to a limit they are located and sorted. Past it, the text is walked from its ISA samples
/// and each position's row is tested, which needs no memory and at most 16 times the steps.
pub struct Ascending<'a> {
    part: &'a Part,
    found: &'a [PartRows],
    length: u64,
    walks: bool,
    starts: Vec<u64>,
    /// The next position of a walk, or the next of the sorted starts.
    next: Option<u64>,
}

impl<'a> Ascending<'a> {
    pub fn new(part: &'a Part, found: &'a [PartRows], length: u64, most_sorted: u64) -> Self {
        Self {
            part,
            found,
            length,
            walks: row_count(found) > most_sorted,
            starts: Vec::new(),
            next: None,
        }
    }

    pub fn next_chunk(&mut self) -> Result<Option<&[u64]>> {
        if self.next.is_none() && !self.walks {
            self.locate_all()?;
        }
        let from = self.next.unwrap_or(0);
        let end = if self.walks {
            self.part.records().span()
        } else {
            self.starts.len() as u64
        };
        let to = end.min(from + CHUNK);
        self.next = Some(to);
        if from == to {
            return Ok(None);
        }
        if !self.walks {
            return Ok(Some(&self.starts[from as usize..to as usize]));
        }
        let mut hits = bitvec![0; (to - from) as usize];
        // A weighted sequence has several strings, one after another.
        for base in (0..self.part.csa.span).step_by(end as usize) {
            self.part
                .csa
                .walk(base + from..base + to, |position, row, _| {
                    let after = self.found.partition_point(|found| found.rows.end <= row);
                    if self
                        .found
                        .get(after)
                        .is_some_and(|found| found.rows.start <= row)
                    {
                        hits.set((position - base - from) as usize, true);
                    }
                });
        }
        self.starts.clear();
        self.starts
            .extend(hits.iter_ones().map(|offset| from + offset as u64));
        Ok(Some(&self.starts))
    }

    fn locate_all(&mut self) -> Result<()> {
        self.starts.reserve_exact(row_count(self.found) as usize);
        for found in self.found {
            self.starts.extend(found.rows.clone());
        }
        if self.starts.len() > 1 << 16 && rayon::current_num_threads() > 1 {
            self.starts
                .par_chunks_mut(1 << 14)
                .try_for_each(|rows| self.part.csa.locate(rows))?;
        } else {
            self.part.csa.locate(&mut self.starts)?;
        }
        let distinct = tidy(self.part, &mut self.starts, self.length)?.len();
        self.starts.truncate(distinct);
        Ok(())
    }
}

impl Query<'_> {
    /// Keeps the ascending starts that are inside the query's intervals, and probable enough.
    pub(super) fn retain(&self, part: usize, matches: &Matches, starts: &mut Vec<u64>) {
        let annotations = &self.index.parts[part].annotations;
        if let Some(set) = self.within[part] {
            annotations.within[set].retain(starts, matches.length);
        }
        if let Some(matrix) = &annotations.uncertain {
            starts.retain(|&start| {
                matrix
                    .probability(start, matches.length, &matches.codes_in(part))
                    .is_some()
            });
        }
    }
}

/// One occurrence of one of several patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// The pattern's place in the batch.
    pub pattern: usize,
    /// Where it occurs.
    pub region: Region,
}

/// The iterator of [`Query::locate`]. It ends after its first error.
#[must_use]
pub struct Occurrences<'a> {
    query: &'a Query<'a>,
    patterns: &'a [Matches<'a>],
    /// The pattern and the part that come next.
    next: (usize, usize),
    /// The pattern, part and starts of a range too large for a batch.
    large: Option<(usize, usize, Ascending<'a>)>,
    ready: Vec<Hit>,
    given: usize,
    starts: Vec<u64>,
    greedy: bool,
    latest: Option<Hit>,
}

impl<'a> Occurrences<'a> {
    pub(super) fn new(query: &'a Query<'a>, patterns: &'a [Matches<'a>]) -> Self {
        Self {
            query,
            patterns,
            next: (0, 0),
            large: None,
            ready: Vec::new(),
            given: 0,
            starts: Vec::new(),
            greedy: false,
            latest: None,
        }
    }

    /// Keeps, of each pattern, the greedy leftmost set of occurrences that do not overlap.
    pub fn nonoverlapping(self) -> Self {
        Self {
            greedy: true,
            ..self
        }
    }

    fn add(&mut self, pattern: usize, part: usize, starts: &[u64]) -> Result<()> {
        let matches = &self.patterns[pattern];
        starts.clone_into(&mut self.starts);
        self.query.retain(part, matches, &mut self.starts);
        for &start in &self.starts {
            let hit = Hit {
                pattern,
                region: self.query.index.parts[part].region(start, matches.length)?,
            };
            let overlaps = |latest: Hit| {
                (latest.pattern, latest.region.record) == (pattern, hit.region.record)
                    && latest.region.end > hit.region.start
            };
            if !(self.greedy && self.latest.is_some_and(overlaps)) {
                self.latest = Some(hit);
                self.ready.push(hit);
            }
        }
        Ok(())
    }

    /// Makes some more hits ready, perhaps none.
    fn refill(&mut self) -> Result<()> {
        self.ready.clear();
        self.given = 0;
        if let Some((pattern, part, mut ascending)) = self.large.take() {
            if let Some(starts) = ascending.next_chunk()? {
                self.add(pattern, part, starts)?;
                self.large = Some((pattern, part, ascending));
            }
            return Ok(());
        }
        let mut batch = Batch::new();
        let mut batch_part = None;
        let patterns = self.patterns;
        while let Some(matches) = patterns.get(self.next.0).filter(|_| !batch.is_full()) {
            self.query.check(std::slice::from_ref(matches))?;
            let (pattern, first_part) = self.next;
            let Some(part) = matches
                .found
                .get(
                    matches
                        .found
                        .partition_point(|found| found.part < first_part),
                )
                .map(|found| found.part)
            else {
                self.next = (pattern + 1, 0);
                continue;
            };
            if *batch_part.get_or_insert(part) != part {
                break;
            }
            self.next = (pattern, part + 1);
            if row_count(matches.in_part(part)) > BATCH_ROWS.min(self.query.most_sorted) {
                self.large = Some((pattern, part, self.query.ascending(part, matches)));
                break;
            }
            batch.push(pattern, matches.in_part(part), matches.length);
        }
        let part = batch_part.unwrap_or(0);
        batch.drain(&self.query.index.parts[part], |pattern, starts| {
            self.add(pattern, part, starts)
        })
    }
}

impl Iterator for Occurrences<'_> {
    type Item = Result<Hit>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        while self.given == self.ready.len() {
            if self.large.is_none() && self.next.0 >= self.patterns.len() {
                return None;
            }
            if let Err(error) = self.refill() {
                self.next.0 = usize::MAX;
                self.large = None;
                self.given = self.ready.len();
                return Some(Err(error));
            }
        }
        self.given += 1;
        Some(Ok(self.ready[self.given - 1]))
    }
}

impl fmt::Debug for Occurrences<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Occurrences")
            .field("patterns", &self.patterns.len())
            .finish_non_exhaustive()
    }
}
