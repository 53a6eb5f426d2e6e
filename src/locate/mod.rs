//! Occurrences in text order, within a bound on memory.
//!
//! `schedule` sends each pattern one of three ways: into a `batch` with others that have few
//! occurrences, to `ascending` if it has many, or to `motifs`.

mod ascending;
mod batch;
mod chunk;
mod hits;
mod motifs;
mod schedule;
mod sorting;

pub use chunk::Chunk;
pub use hits::{Hit, LinearHits};
pub use schedule::{Keep, Schedule};

use crate::Index;
use crate::forced::forced;
use crate::motif::{Patience, Seeker};
use crate::stop::Brake;

/// Which occurrences a query is over, and the bounds on its work.
pub struct Scope<'a> {
    pub index: &'a Index,
    /// For each shard, the number of the set of intervals.
    pub within: Vec<Option<usize>>,
    /// More occurrences than this are not sorted in memory, but found in order by walking the text.
    pub most_sorted: u64,
    pub brake: Brake,
    patience: Option<Patience>,
}

/// One pattern of a list, in one shard.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Task {
    pub pattern: usize,
    pub shard: usize,
}

impl<'a> Scope<'a> {
    /// The whole text.
    pub fn new(index: &'a Index, brake: Brake) -> Self {
        Self {
            index,
            within: vec![None; index.shards.len()],
            most_sorted: (index.meta().span / 256).max(1 << 22),
            brake,
            patience: forced(),
        }
    }

    pub fn seeker(&self, shard: usize) -> Seeker<'_> {
        Seeker {
            suffixes: &self.index.shards[shard].suffixes,
            brake: &self.brake,
            forced: self.patience,
        }
    }
}
