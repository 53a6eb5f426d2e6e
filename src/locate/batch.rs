//! Patterns with few occurrences in one shard are located together, which overlaps their cache misses.

use super::Task;
use super::sorting::sort_starts;
use crate::Result;
use crate::bwt::{Found, Rows};
use crate::search::matches::InShard;
use crate::shard::Shard;

/// A batch is full with this many.
pub const BATCH_OCCURRENCES: u64 = 4096;

#[derive(Default)]
pub struct Batch {
    ranges: Vec<Rows>,
    /// The positions that are known already.
    known: Vec<u64>,
    occurrences: u64,
    waiting: Vec<Waiting>,
    located: Vec<u64>,
}

struct Waiting {
    task: Task,
    rows: usize,
    known: usize,
    length: u64,
}

impl Batch {
    #[inline]
    pub fn push(&mut self, task: Task, found: &[InShard], length: u64) {
        let mut waiting = Waiting {
            task,
            rows: 0,
            known: 0,
            length,
        };
        for InShard { found, .. } in found {
            self.occurrences += found.count();
            match found {
                Found::Rows(rows) => {
                    waiting.rows += found.count() as usize;
                    self.ranges.push(rows.clone());
                }
                Found::At(position) => {
                    waiting.known += 1;
                    self.known.push(*position);
                }
            }
        }
        self.waiting.push(waiting);
    }

    pub fn is_full(&self) -> bool {
        self.occurrences >= BATCH_OCCURRENCES
    }

    /// Calls `visit` with each task and its ascending starts.
    #[inline]
    pub fn drain(
        &mut self,
        shard: &Shard,
        mut visit: impl FnMut(Task, &[u64]) -> Result<()>,
    ) -> Result<()> {
        self.located.clear();
        shard
            .suffixes
            .locate_ranges(&self.ranges, &mut self.located)?;
        let mut located = &mut self.located[..];
        let mut known = &self.known[..];
        let mut both = Vec::new();
        for waiting in self.waiting.drain(..) {
            let mut starts = located.split_off_mut(..waiting.rows).expect("as pushed");
            if waiting.known > 0 {
                both.clear();
                both.extend_from_slice(starts);
                both.extend_from_slice(known.split_off(..waiting.known).expect("as pushed"));
                starts = &mut both;
            }
            visit(waiting.task, sort_starts(shard, starts, waiting.length)?)?;
        }
        self.ranges.clear();
        self.known.clear();
        self.occurrences = 0;
        Ok(())
    }
}
