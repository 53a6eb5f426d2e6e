//! Folds a pattern's occurrences into one tally, or into one for each number of mismatches.

use super::Query;
use crate::Matches;
use crate::locate::Chunk;
use crate::stats::Folds;

/// A bit for each slot of a tally.
pub type Slots = u64;

pub struct ByDistance<'q> {
    query: &'q Query<'q>,
    shard: usize,
    len: usize,
    /// Empty until a pattern needs them.
    distances: Vec<Distance<'q>>,
}

struct Distance<'q> {
    folds: Folds<'q>,
    /// Its share of the latest chunk.
    starts: Vec<u64>,
}

impl<'q> ByDistance<'q> {
    pub fn new(query: &'q Query<'q>, shard: usize, len: usize) -> Self {
        Self {
            query,
            shard,
            len,
            distances: Vec::new(),
        }
    }

    /// In the tallies of one pattern.
    pub fn words(&self) -> usize {
        self.len * self.query.layout.words
    }

    #[inline]
    pub fn begin(&mut self, matches: &Matches) {
        let query = self.query;
        while self.distances.len() < self.len {
            let measures = query.layout.slots.iter().map(|slot| slot.measure);
            let annotations = &query.scope.index.shards[self.shard].annotations;
            self.distances.push(Distance {
                folds: Folds::new(annotations, measures),
                starts: Vec::new(),
            });
        }
        for distance in &mut self.distances {
            distance.folds.begin(matches.length);
        }
    }

    #[inline]
    pub fn take(&mut self, chunk: Chunk) {
        if self.len == 1 || chunk.mismatches.is_empty() {
            return self.distances[0].folds.take(chunk.starts);
        }
        for (&start, &mismatches) in chunk.starts.iter().zip(chunk.mismatches) {
            self.distances[mismatches as usize].starts.push(start);
        }
        for distance in &mut self.distances {
            distance.folds.take(&std::mem::take(&mut distance.starts));
        }
    }

    /// Writes the words of the `open` slots.
    #[inline]
    pub fn finish(&mut self, matches: &Matches, open: Slots, mut tallies: &mut [u64]) {
        for distance in &mut self.distances {
            let mut open = open;
            distance
                .folds
                .finish(&matches.codes_in(self.shard), |family, words| {
                    let slot = tallies
                        .split_off_mut(..family.words)
                        .expect("a tally has every slot");
                    if open & 1 == 1 {
                        slot.copy_from_slice(words.expect("only progressions are left out"));
                    }
                    open >>= 1;
                });
        }
    }
}
