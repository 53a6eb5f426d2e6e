//! A query's answers over the whole text.

use std::fmt;

use super::Query;
use super::tally::{Tallier, Tallies};
use crate::index::in_chunks;
use crate::search::matches::require_from;
use crate::stats::Measure;
use crate::{Breakdown, Matches, Result, Stat, Value};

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
        let has_assays = self.check_batch(patterns, Breakdown::new())?;
        let wanted = Tallies {
            distances: 1,
            is_share: false,
            has_assays,
        };
        in_chunks(patterns, |patterns| {
            let tallies = self.tallies_of(patterns, wanted)?;
            let mut values = Vec::with_capacity(patterns.len() * self.layout.stats.len());
            for (tally, matches) in tallies.chunks(self.layout.words).zip(patterns) {
                let region_at = |position| self.scope.index.region_at(position, matches.length);
                self.layout
                    .read(tally, matches.length, &mut values, region_at)?;
            }
            Ok(values)
        })
    }

    /// Refuses patterns that cannot be answered so, and says whether there are assays among them.
    #[inline]
    pub(super) fn check_batch(&self, patterns: &[Matches], breakdown: Breakdown) -> Result<bool> {
        require_from(self.scope.index, patterns)?;
        let mut latest = None;
        for assay in patterns.iter().filter_map(Matches::assay) {
            if latest.replace(assay) != Some(assay) {
                self.check_assay(latest, breakdown)?;
            }
        }
        Ok(latest.is_some())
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
        if wanted.has_assays {
            self.correct_totals(patterns, wanted, &mut tallies)?;
        }
        Ok(tallies)
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("stats", &self.layout.stats)
            .finish_non_exhaustive()
    }
}
