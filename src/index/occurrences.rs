//! Occurrences in text order, in bounded memory.

use std::fmt;

use super::matches::{Matches, occurrence_count};
use super::query::Query;
use super::starts::{Ascending, BATCH_ROWS, Batch};
use crate::{Region, Result};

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
    next: Cursor,
    /// A range too large for a batch, which is being handed out.
    large: Option<(Cursor, Ascending<'a>)>,
    ready: Vec<Hit>,
    given: usize,
    starts: Vec<u64>,
    greedy: bool,
    latest: Option<Hit>,
}

/// One pattern in one part.
#[derive(Clone, Copy, Default)]
struct Cursor {
    pattern: usize,
    part: usize,
}

impl<'a> Occurrences<'a> {
    pub(super) fn new(query: &'a Query<'a>, patterns: &'a [Matches<'a>]) -> Self {
        Self {
            query,
            patterns,
            next: Cursor::default(),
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

    fn add(&mut self, cursor: Cursor, starts: &[u64]) -> Result<()> {
        let Cursor { pattern, part } = cursor;
        let matches = &self.patterns[pattern];
        starts.clone_into(&mut self.starts);
        self.query.retain(part, matches, &mut self.starts);
        let mut regions = self.query.index.parts[part].regions();
        for &start in &self.starts {
            let hit = Hit {
                pattern,
                region: regions.at(start, matches.length)?,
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
        if let Some((cursor, mut ascending)) = self.large.take() {
            if let Some(starts) = ascending.next_chunk()? {
                self.add(cursor, starts)?;
                self.large = Some((cursor, ascending));
            }
            return Ok(());
        }
        let Some(Cursor { part, .. }) = self.peek()? else {
            return Ok(());
        };
        let mut batch = Batch::new();
        while !batch.is_full()
            && let Some(cursor) = self.peek()?
            && cursor.part == part
        {
            self.next.part += 1;
            let matches = &self.patterns[cursor.pattern];
            let found = matches.in_part(part);
            if occurrence_count(found) > BATCH_ROWS.min(self.query.most_sorted) {
                self.large = Some((cursor, self.query.ascending(part, matches)));
                break;
            }
            batch.push(cursor, found, matches.length);
        }
        batch.drain(&self.query.index.parts[part], |cursor, starts| {
            self.add(cursor, starts)
        })
    }

    /// Moves on to the next pattern and part that have an occurrence.
    fn peek(&mut self) -> Result<Option<Cursor>> {
        while let Some(matches) = self.patterns.get(self.next.pattern) {
            self.query.check(std::slice::from_ref(matches))?;
            let passed = matches
                .found
                .partition_point(|found| found.part < self.next.part);
            if let Some(found) = matches.found.get(passed) {
                self.next.part = found.part;
                return Ok(Some(self.next));
            }
            self.next = Cursor {
                pattern: self.next.pattern + 1,
                part: 0,
            };
        }
        Ok(None)
    }
}

impl Iterator for Occurrences<'_> {
    type Item = Result<Hit>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        while self.given == self.ready.len() {
            if self.large.is_none() && self.next.pattern >= self.patterns.len() {
                return None;
            }
            if let Err(error) = self.refill() {
                self.next.pattern = usize::MAX;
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
