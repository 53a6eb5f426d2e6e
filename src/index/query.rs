//! Answering a request. A pattern's answer is first a row of words, which the parts add to.

use std::fmt;

use super::layout::RowLayout;
use super::occurrences::Occurrences;

use super::tally::{Tallier, Wanted};
use super::{Index, in_chunks};
use crate::stats::Group;
use crate::{Error, Matches, Result, Stat, Value};

/// A [`Request`](crate::Request) that an index can answer.
///
/// ```
/// # fn main() -> sufstat::Result<()> {
/// use sufstat::{Builder, Request, Source, Stat, Value};
///
/// let index = Builder::new().gap(1..=3).build([Source::record("r", "AAAACAAA")])?;
/// let query = index.prepare(&Request::new([Stat::COVERED, Stat::GAPPED]))?;
/// assert_eq!(query.answer(&index.search("AA"))?, [Value::Int(7), Value::Int(5)]);
/// # Ok(()) }
/// ```
pub struct Query<'a> {
    pub(crate) index: &'a Index,
    pub(crate) layout: RowLayout,
    /// The name of the set of intervals.
    pub(crate) set_name: Option<String>,
    /// For each part, the number of the set of intervals.
    pub(super) within: Vec<Option<usize>>,
    /// More occurrences than this are not sorted in memory, but found in order by walking the text.
    pub(crate) most_sorted: u64,
}

impl<'a> Query<'a> {
    /// With no statistic yet, over the whole text.
    pub(super) fn new(index: &'a Index) -> Self {
        Self {
            index,
            layout: RowLayout::new(),
            set_name: None,
            within: vec![None; index.parts.len()],
            most_sorted: (index.meta().span / 256).max(1 << 22),
        }
    }

    /// The statistics, in the order of their values.
    pub fn stats(&self) -> &[Stat] {
        &self.layout.stats
    }

    /// The statistics that the index does not store, such as those with another gap or power. They are still exact,
    /// but locate every occurrence.
    pub fn unstored(&self) -> Vec<Stat> {
        let mut unstored = Vec::new();
        for (&stat, group) in self.layout.stats.iter().zip(self.layout.groups()) {
            if group != Group::COUNT && !self.is_stored(group) {
                unstored.push(stat);
            }
        }
        unstored
    }

    fn is_stored(&self, group: Group) -> bool {
        let mut parts = self.index.parts.iter().zip(&self.within);
        parts.all(|(part, &within)| {
            part.table.columns(within, group).is_some()
                || group.family.follows_from_count(&part.annotations)
        })
    }

    /// One value for each statistic.
    pub fn answer(&self, matches: &Matches<'_>) -> Result<Vec<Value>> {
        self.answer_many(std::slice::from_ref(matches))
    }

    /// One value for each statistic, pattern after pattern. Patterns are located together, which
    /// is several times as fast as one by one.
    pub fn answer_many(&self, patterns: &[Matches<'_>]) -> Result<Vec<Value>> {
        self.check(patterns)?;
        in_chunks(patterns, |patterns| {
            let rows = self.rows_of(patterns, Wanted::ONE_ROW)?;
            let mut values = Vec::with_capacity(patterns.len() * self.layout.stats.len());
            for (row, matches) in rows.chunks(self.layout.words).zip(patterns) {
                self.read(row, matches.length, &mut values)?;
            }
            Ok(values)
        })
    }

    /// A row for each pattern and layer, over all parts.
    pub(super) fn rows_of(&self, patterns: &[Matches<'_>], wanted: Wanted) -> Result<Vec<u64>> {
        let tally = |part, _: &_| Tallier::new(self, part, wanted).tally(patterns);
        let mut by_part = self.index.each_part(patterns.len(), tally).into_iter();
        let mut rows = by_part.next().expect("an index has a part")?;
        for later in by_part {
            self.layout.append(&mut rows, &later?);
        }
        Ok(rows)
    }

    /// The occurrences of each pattern in turn, in text order. The statistics play no part.
    ///
    /// Memory stays within 64 MiB or a 32nd of a byte a letter, however many there are.
    pub fn locate<'q>(&'q self, patterns: &'q [Matches<'q>]) -> Occurrences<'q> {
        Occurrences::new(self, patterns)
    }

    pub(super) fn check(&self, patterns: &[Matches<'_>]) -> Result<()> {
        if patterns
            .iter()
            .all(|matches| std::ptr::eq(matches.index, self.index))
        {
            Ok(())
        } else {
            Err(Error::usage(
                "the pattern was searched in another index than the query was prepared for",
            ))
        }
    }

    #[inline]
    pub(super) fn read(&self, row: &[u64], length: u64, values: &mut Vec<Value>) -> Result<()> {
        self.layout.read(row, length, values, |position| {
            self.index.region_at(position, length)
        })
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("stats", &self.layout.stats)
            .finish_non_exhaustive()
    }
}
