//! The tallies of assays. They start as those of linear patterns, and are corrected here.

use smallvec::SmallVec;

use super::Query;
use super::tally::{InUnit, Tallies};
use crate::assay::circles::count_crossings;
use crate::assay::meaningless;
use crate::assay::products::{PAIRS_AT_ONCE, for_each_pair};
use crate::locate::Scope;
use crate::stats::Shortcut;
use crate::text::units::Unit;
use crate::{Breakdown, Error, Matches, Matching, Result, Setting, Stat};

/// The only ones with a meaning on circles and for pairs.
pub const ASSAY_STATS: [Stat; 3] = [Stat::COUNT, Stat::RECORDS, Stat::FILES];

pub fn check_scope(scope: &Scope, assay: Setting) -> Result<()> {
    if scope.within.iter().all(Option::is_none) {
        return Ok(());
    }
    Err(Error::usage(format_args!(
        "{} has no meaning with {}, since an interval holds only plain occurrences, and ends at the origin",
        Setting::RequestWithin.mention(),
        assay.mention()
    )))
}

impl Query<'_> {
    /// Refuses, before any pattern is known, what this query cannot answer.
    pub(crate) fn check(&self, matching: &Matching, breakdown: Breakdown) -> Result<()> {
        matching.check(self.scope.index)?;
        breakdown.check(matching.mismatches)?;
        self.check_assay(matching.assay(), breakdown)
    }

    pub(super) fn check_assay(&self, assay: Option<Setting>, breakdown: Breakdown) -> Result<()> {
        let Some(assay) = assay else {
            return Ok(());
        };
        let is_other = |stat: &&Stat| !ASSAY_STATS.contains(stat);
        if let Some(stat) = self.layout.stats.iter().find(is_other) {
            let error = meaningless(&stat.to_string(), assay);
            return Err(error.advising("There are count, records and files."));
        }
        if breakdown.per_distance && assay == Setting::Amplicons {
            return Err(meaningless(&Setting::PerDistance.mention(), assay));
        }
        check_scope(&self.scope, assay)
    }

    /// Corrects the tallies over the whole text.
    pub(super) fn correct_totals(
        &self,
        patterns: &[Matches],
        wanted: Tallies,
        tallies: &mut [u64],
    ) -> Result<()> {
        let width = wanted.distances * self.layout.words;
        let mut crossing = Vec::new();
        for crossings in count_crossings(&self.scope, patterns)? {
            if self.layout.words > 1 {
                crossing.push(crossings.pattern);
                continue;
            }
            let tallies = &mut tallies[crossings.pattern * width..][..width];
            for (mismatches, count) in crossings.counts.into_iter().enumerate() {
                tallies[mismatches.min(width - 1)] += count;
            }
        }
        for total in self.recount(patterns, &crossing, wanted, None)? {
            tallies[total.pattern * width..][..width].copy_from_slice(&total.words);
        }
        Ok(())
    }

    /// Corrects the tallies within each unit.
    pub(super) fn correct_units(
        &self,
        patterns: &[Matches],
        wanted: Tallies,
        unit: Unit,
        tallies: &mut Vec<InUnit>,
    ) -> Result<()> {
        let crossings = count_crossings(&self.scope, patterns)?.into_iter();
        let mut crossing: Vec<usize> = crossings.map(|crossings| crossings.pattern).collect();
        crossing.sort_unstable();
        tallies.retain(|tally| crossing.binary_search(&tally.pattern).is_err());
        tallies.extend(self.recount(patterns, &crossing, wanted, Some(unit))?);
        Ok(())
    }

    /// Tallies the `crossing` patterns from all their hits, and the pairs from their products.
    fn recount(
        &self,
        patterns: &[Matches],
        crossing: &[usize],
        wanted: Tallies,
        unit: Option<Unit>,
    ) -> Result<Vec<InUnit>> {
        let chosen = |numbers: &[usize]| -> Vec<Matches> {
            numbers
                .iter()
                .map(|&number| patterns[number].clone())
                .collect()
        };
        let mut recount = Recount {
            query: self,
            unit,
            latest: vec![None; wanted.distances],
            tallies: Vec::new(),
        };
        for hit in self.locate(&chosen(crossing)) {
            let hit = hit?;
            let distance = (hit.mismatches as usize).min(wanted.distances - 1);
            recount.add(crossing[hit.pattern], hit.region.record, distance, 1);
        }
        let is_pair = |&number: &usize| patterns[number].pair().is_some();
        let pairs: Vec<usize> = (0..patterns.len()).filter(is_pair).collect();
        for pairs in pairs.chunks(PAIRS_AT_ONCE) {
            for_each_pair(&self.scope, &chosen(pairs), |products| {
                for (record, count) in products.counts() {
                    recount.add(pairs[products.pattern()], record, 0, count);
                }
                Ok(())
            })?;
        }
        Ok(recount.tallies)
    }
}

#[derive(Clone, Copy)]
struct Place {
    record: u64,
    file: u64,
}

impl Place {
    fn get(self, unit: Unit) -> u64 {
        match unit {
            Unit::Record => self.record,
            Unit::File => self.file,
        }
    }
}

/// Makes tallies of `count`, `records` and `files` from occurrences that come by pattern, then record.
struct Recount<'q> {
    query: &'q Query<'q>,
    /// `None` for the whole text.
    unit: Option<Unit>,
    /// For each distance, where the last tally has its latest occurrence.
    latest: Vec<Option<Place>>,
    tallies: Vec<InUnit>,
}

impl Recount<'_> {
    fn add(&mut self, pattern: usize, record: u64, distance: usize, count: u64) {
        let layout = &self.query.layout;
        let file = self.query.scope.index.file_of(record).unwrap_or(0);
        let here = Place { record, file };
        let unit = self.unit.map_or(0, |unit| here.get(unit));
        let is_open = |last: &InUnit| (last.pattern, last.unit) == (pattern, unit);
        if !self.tallies.last().is_some_and(is_open) {
            self.latest.fill(None);
            self.tallies.push(InUnit {
                pattern,
                unit,
                words: SmallVec::from_elem(0, self.latest.len() * layout.words),
            });
        }
        let latest = self.latest[distance].replace(here);
        let tally = self.tallies.last_mut().expect("one is open");
        let words = &mut tally.words[distance * layout.words..];
        for slot in &layout.slots {
            let is_first = match slot.measure.family.shortcut {
                Shortcut::NoRepeats(unit) => latest.is_none_or(|at| at.get(unit) != here.get(unit)),
                _ => false,
            };
            words[slot.words.start] += count - u64::from(is_first);
        }
    }
}
