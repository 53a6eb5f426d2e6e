//! The occurrences of a list of patterns, as regions.

use super::chunk::Chunk;
use super::schedule::{Keep, Schedule};
use super::{Scope, Task};
use crate::{Matches, Region, Result, Strand};

/// One occurrence of one of several patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// The pattern's place in the batch.
    pub pattern: usize,
    /// Where it occurs.
    pub region: Region,
    /// The letters that differ from the pattern's, or from both primers'.
    pub mismatches: u32,
    /// The strand of a [product](crate::Matching::amplicons). Other patterns have a result for each strand.
    pub product_strand: Option<Strand>,
}

/// The hits that lie inside their records. It ends after its first error.
pub struct LinearHits<'a> {
    /// `None` once it has ended.
    schedule: Option<Schedule<'a, EveryTask<'a>>>,
    hits: Hits<'a>,
    given: usize,
}

/// Each pattern in turn, with the shards in which it may occur.
struct EveryTask<'a> {
    patterns: &'a [Matches<'a>],
    next: Task,
}

impl Iterator for EveryTask<'_> {
    type Item = Task;

    #[inline]
    fn next(&mut self) -> Option<Task> {
        loop {
            let pattern = self.next.pattern;
            if let Some(shard) = self.patterns.get(pattern)?.next_shard(self.next.shard) {
                self.next.shard = shard + 1;
                return Some(Task { pattern, shard });
            }
            self.next = Task {
                pattern: pattern + 1,
                shard: 0,
            };
        }
    }
}

struct Hits<'a> {
    patterns: &'a [Matches<'a>],
    ready: Vec<Hit>,
    greedy: bool,
    latest: Option<Hit>,
}

impl Hits<'_> {
    fn add(&mut self, Task { pattern, shard }: Task, chunk: Chunk) -> Result<()> {
        let matches = &self.patterns[pattern];
        let mut regions = matches.index.shards[shard].regions();
        for (index, &start) in chunk.starts.iter().enumerate() {
            let hit = Hit {
                pattern,
                region: regions.at(start, matches.length)?,
                mismatches: chunk.mismatches_at(index),
                product_strand: None,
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
}

impl<'a> LinearHits<'a> {
    /// With `greedy`, keeps the leftmost ones of each pattern that do not overlap.
    pub fn new(scope: &'a Scope<'a>, patterns: &'a [Matches<'a>], greedy: bool) -> Self {
        let tasks = EveryTask {
            patterns,
            next: Task::default(),
        };
        Self {
            schedule: Some(Schedule::new(scope, patterns, tasks, Keep::Probable)),
            hits: Hits {
                patterns,
                ready: Vec::new(),
                greedy,
                latest: None,
            },
            given: 0,
        }
    }

    /// Makes some more hits ready, perhaps none. False at the end.
    fn refill(&mut self) -> Result<bool> {
        self.hits.ready.clear();
        self.given = 0;
        let Some(mut schedule) = self.schedule.take() else {
            return Ok(false);
        };
        if schedule.advance(|task, chunk| self.hits.add(task, chunk))? {
            self.schedule = Some(schedule);
        }
        Ok(true)
    }
}

impl Iterator for LinearHits<'_> {
    type Item = Result<Hit>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        while self.given == self.hits.ready.len() {
            match self.refill() {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => {
                    self.hits.ready.clear();
                    return Some(Err(error));
                }
            }
        }
        self.given += 1;
        Some(Ok(self.hits.ready[self.given - 1]))
    }
}
