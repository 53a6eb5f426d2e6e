//! The starts of a plain pattern with many occurrences.

use bitvec::prelude::*;

use super::sorting::sort_starts;
use crate::Result;
use crate::search::matches::{InShard, occurrence_count};
use crate::shard::Shard;

/// Positions in one step of a walk along the text, and in one chunk handed on.
const CHUNK: u64 = 1 << 18;

/// The ascending starts of one pattern in one shard, a chunk at a time.
///
/// Up to a limit they are located and sorted. Past it, the text is walked from its ISA samples
/// and each position's row is tested, which needs no memory and at most 16 times the steps.
pub struct Ascending<'a> {
    shard: &'a Shard,
    found: &'a [InShard],
    length: u64,
    walks: bool,
    starts: Vec<u64>,
    /// The next position of a walk, or the next of the sorted starts.
    next: Option<u64>,
}

impl<'a> Ascending<'a> {
    pub fn new(shard: &'a Shard, found: &'a [InShard], length: u64, most_sorted: u64) -> Self {
        Self {
            shard,
            found,
            length,
            walks: occurrence_count(found) > most_sorted,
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
            self.shard.records().span()
        } else {
            self.starts.len() as u64
        };
        let to = end.min(from + CHUNK);
        self.next = Some(to);
        if from == to {
            return Ok(None);
        }
        if self.walks {
            self.walk(from, to);
            return Ok(Some(&self.starts));
        }
        Ok(Some(&self.starts[from as usize..to as usize]))
    }

    /// Sets `starts` to those in `from..to`.
    fn walk(&mut self, from: u64, to: u64) {
        let mut hits = bitvec![0; (to - from) as usize];
        // A weighted sequence has several strings, one after another.
        for base in (0..self.shard.meta.span).step_by(self.shard.records().span() as usize) {
            self.shard
                .suffixes
                .walk(base + from..base + to, |position, row, _| {
                    let after = self.found.partition_point(|found| found.rows().end <= row);
                    if self
                        .found
                        .get(after)
                        .is_some_and(|found| found.rows().start <= row)
                    {
                        hits.set((position - base - from) as usize, true);
                    }
                });
        }
        for position in self.found.iter().filter_map(InShard::position) {
            if (from..to).contains(&position) {
                hits.set((position - from) as usize, true);
            }
        }
        self.starts.clear();
        self.starts
            .extend(hits.iter_ones().map(|offset| from + offset as u64));
    }

    fn locate_all(&mut self) -> Result<()> {
        self.starts
            .reserve_exact(occurrence_count(self.found) as usize);
        let ranges: Vec<_> = self.found.iter().map(InShard::rows).collect();
        self.shard
            .suffixes
            .locate_ranges(&ranges, &mut self.starts)?;
        self.starts
            .extend(self.found.iter().filter_map(InShard::position));
        let distinct = sort_starts(self.shard, &mut self.starts, self.length)?.len();
        self.starts.truncate(distinct);
        Ok(())
    }
}
