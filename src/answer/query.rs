//! A query's answers over the whole text.

use std::fmt;

use super::Query;
use super::tally::{Tallier, Tallies};
use crate::index::in_chunks;
use crate::search::matches::require_from;
use crate::stats::Measure;
use crate::{Matches, Occurrences, Result, Stat, Value};

impl Query<'_> {
    /// The statistics, in the order of their values.
    pub fn stats(&self) -> &[Stat] {
        &self.layout.stats
    }

    /// The statistics that the index does not store, such as those with another gap or power. They are still exact,
    /// but locate every occurrence.
    pub fn unstored(&self) -> Vec<Stat> {
        let mut unstored = Vec::new();
        for (&stat, measure) in self.layout.stats.iter().zip(self.layout.measures()) {
            if measure != Measure::COUNT && !self.is_stored(measure) {
                unstored.push(stat);
            }
        }
        unstored
    }

    fn is_stored(&self, measure: Measure) -> bool {
        let mut shards = self.scope.index.shards.iter().zip(&self.scope.within);
        shards.all(|(shard, &within)| {
            shard.table.columns(within, measure).is_some()
                || measure.family.follows_from_count(&shard.annotations)
        })
    }

    /// One value for each statistic.
    pub fn answer(&self, matches: &Matches<'_>) -> Result<Vec<Value>> {
        self.answer_many(std::slice::from_ref(matches))
    }

    /// One value for each statistic, pattern after pattern. Patterns are located together, which
    /// is several times as fast as one by one.
    pub fn answer_many(&self, patterns: &[Matches<'_>]) -> Result<Vec<Value>> {
        require_from(self.scope.index, patterns)?;
        in_chunks(patterns, |patterns| {
            let tallies = self.tallies_of(patterns, Tallies::ONE)?;
            let mut values = Vec::with_capacity(patterns.len() * self.layout.stats.len());
            for (tally, matches) in tallies.chunks(self.layout.words).zip(patterns) {
                let region_at = |position| self.scope.index.region_at(position, matches.length);
                self.layout
                    .read(tally, matches.length, &mut values, region_at)?;
            }
            Ok(values)
        })
    }

    /// The tallies of each pattern, over all shards.
    pub(super) fn tallies_of(&self, patterns: &[Matches<'_>], wanted: Tallies) -> Result<Vec<u64>> {
        let tally = |shard, _: &_| Tallier::new(self, shard, wanted).tally(patterns);
        let mut by_shard = self
            .scope
            .index
            .each_shard(patterns.len(), tally)
            .into_iter();
        let mut tallies = by_shard.next().expect("an index has a shard")?;
        for later in by_shard {
            self.layout.append(&mut tallies, &later?);
        }
        Ok(tallies)
    }

    /// The occurrences of each pattern in turn, in text order. The statistics play no part.
    ///
    /// Memory stays within 64 MiB or a 32nd of a byte a letter, however many there are.
    pub fn locate<'q>(&'q self, patterns: &'q [Matches<'q>]) -> Occurrences<'q> {
        Occurrences::new(&self.scope, patterns)
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("stats", &self.layout.stats)
            .finish_non_exhaustive()
    }
}
