//! Occurrences in text order, in bounded memory.

use std::collections::VecDeque;
use std::fmt;

use super::matches::Matches;
use super::query::Query;
use super::starts::Batch;
use super::stream::{Chunk, Stream};
use crate::csa::{MOTIFS_AT_ONCE, Places};
use crate::{Region, Result};

/// One occurrence of one of several patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// The pattern's place in the batch.
    pub pattern: usize,
    /// Where it occurs.
    pub region: Region,
    /// The letters that differ from the pattern's.
    pub mismatches: u32,
}

/// The iterator of [`Query::locate`]. It ends after its first error.
#[must_use]
pub struct Occurrences<'a> {
    query: &'a Query<'a>,
    patterns: &'a [Matches<'a>],
    next: Cursor,
    /// Patterns that take no part in a batch. The first is being handed out.
    streams: VecDeque<(Cursor, Stream<'a>)>,
    ready: Vec<Hit>,
    given: usize,
    kept: Places,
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
            streams: VecDeque::new(),
            ready: Vec::new(),
            given: 0,
            kept: Places::default(),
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

    fn add(&mut self, cursor: Cursor, chunk: Chunk) -> Result<()> {
        let Cursor { pattern, part } = cursor;
        let matches = &self.patterns[pattern];
        let chunk = self.query.retain(part, matches, chunk, &mut self.kept);
        let mut regions = self.query.index.parts[part].regions();
        for (index, &start) in chunk.starts.iter().enumerate() {
            let hit = Hit {
                pattern,
                region: regions.at(start, matches.length)?,
                mismatches: chunk.mismatches_at(index),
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
        if let Some((cursor, mut stream)) = self.streams.pop_front() {
            if let Some(chunk) = stream.next_chunk()? {
                self.add(cursor, chunk)?;
                self.streams.push_front((cursor, stream));
            }
            return Ok(());
        }
        match self.peek()? {
            Some(Cursor { pattern, part }) if self.patterns[pattern].motif().is_some() => {
                self.start_motifs(part)
            }
            Some(Cursor { part, .. }) => self.locate_batch(part),
            None => Ok(()),
        }
    }

    /// Takes the next plain patterns, as far as they are in `part`.
    fn locate_batch(&mut self, part: usize) -> Result<()> {
        let mut batch = Batch::new();
        while !batch.is_full()
            && let Some(cursor) = self.peek()?
            && cursor.part == part
            && self.patterns[cursor.pattern].motif().is_none()
        {
            self.next.part += 1;
            let matches = &self.patterns[cursor.pattern];
            if let Some(stream) = self.query.stream_if_large(part, matches) {
                self.streams.push_back((cursor, stream));
                break;
            }
            batch.push(cursor, matches.in_part(part), matches.length);
        }
        batch.drain(&self.query.index.parts[part], |cursor, starts| {
            self.add(cursor, Chunk::exact(starts))
        })
    }

    /// Likewise for motifs.
    fn start_motifs(&mut self, part: usize) -> Result<()> {
        let mut cursors = Vec::new();
        let mut motifs = Vec::new();
        while motifs.len() < MOTIFS_AT_ONCE
            && let Some(cursor) = self.peek()?
            && cursor.part == part
            && let Some(motif) = self.patterns[cursor.pattern].motif()
        {
            self.next.part += 1;
            cursors.push(cursor);
            motifs.push(motif);
        }
        let finders = self.query.index.parts[part].csa.find_motifs(&motifs)?;
        self.streams.extend(
            cursors
                .into_iter()
                .zip(finders.into_iter().map(Stream::Motif)),
        );
        Ok(())
    }

    /// Moves on to the next pattern and part that may have an occurrence.
    fn peek(&mut self) -> Result<Option<Cursor>> {
        while let Some(matches) = self.patterns.get(self.next.pattern) {
            self.query.check(std::slice::from_ref(matches))?;
            if let Some(part) = matches.next_part(self.next.part) {
                self.next.part = part;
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
            if self.streams.is_empty() && self.next.pattern >= self.patterns.len() {
                return None;
            }
            if let Err(error) = self.refill() {
                self.next.pattern = usize::MAX;
                self.streams.clear();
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
