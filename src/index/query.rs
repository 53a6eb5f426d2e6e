//! Asking for statistics: what is wanted, checked once against an index.

use std::fmt;
use std::ops::RangeInclusive;

use super::occurrences::{Ascending, Occurrences};
use super::tally::Tallier;
use super::{Index, in_chunks};
use crate::build::{check_gap, check_range};
use crate::stats::{Cell, Group, Parameter, Tally};
use crate::text::escape::{quoted, some_names};
use crate::{Error, Matches, Result, Stat, Value, limits};

/// Which statistics are wanted, and over which occurrences. [`Index::prepare`] makes it a [`Query`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    /// `None` for all that are stored.
    stats: Option<Vec<Stat>>,
    gap: Option<(u64, u64)>,
    within: Option<String>,
}

impl Request {
    /// These statistics, in this order.
    pub fn new(stats: impl IntoIterator<Item = Stat>) -> Self {
        Self {
            stats: Some(stats.into_iter().collect()),
            ..Self::all()
        }
    }

    /// Every statistic that the index stores; [`Query::stats`] tells which. Those that need a gap
    /// are left out if the index stores several and none is chosen.
    pub fn all() -> Self {
        Self {
            stats: None,
            gap: None,
            within: None,
        }
    }

    /// The distances that [`Stat::CONSECUTIVE`] and [`Stat::GAPPED`] count. Not needed if the
    /// index stores exactly one gap.
    pub fn gap(self, distances: RangeInclusive<u64>) -> Self {
        Self {
            gap: Some(distances.into_inner()),
            ..self
        }
    }

    /// Takes only the occurrences that lie wholly inside one interval of a
    /// [stored set](crate::Builder::within).
    pub fn within(self, set: impl Into<String>) -> Self {
        Self {
            within: Some(set.into()),
            ..self
        }
    }
}

/// A [`Request`] that an index can answer.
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
    stats: Vec<Stat>,
    /// What has to be worked out, the count first, and where each one's words start in a row.
    pub(super) groups: Vec<(Group, usize)>,
    pub(super) row_words: usize,
    /// For each statistic, its group and its column there.
    cells: Vec<(usize, usize)>,
    /// For each part, the number of the set of intervals.
    pub(super) within: Vec<Option<usize>>,
    /// More occurrences than this are not sorted in memory, but found in order by walking the text.
    pub(crate) most_sorted: u64,
}

impl Index {
    /// Checks a request against what the index holds, once for any number of patterns.
    pub fn prepare(&self, request: &Request) -> Result<Query<'_>> {
        let meta = self.meta();
        let gap = request.gap.or(if let [only] = meta.gaps[..] {
            Some(only)
        } else {
            None
        });
        gap.map_or(Ok(()), check_gap)?;
        let stats = request.stats.clone().unwrap_or_else(|| {
            let mut all = Vec::new();
            let offered = Group::offered(meta)
                .into_iter()
                .filter(|group| gap.is_some() || group.family.parameter != Parameter::Gap);
            for stat in offered.flat_map(Stat::all_of) {
                all.extend((!all.contains(&stat)).then_some(stat));
            }
            all
        });
        let mut groups = vec![(Group::COUNT, 0)];
        let mut cells = Vec::new();
        let mut row_words = 1;
        for &stat in &stats {
            let Stat {
                family,
                column,
                power,
            } = if stat == Stat::COUNT && meta.z_bits.is_some() {
                Stat::PROBABLE_COUNT
            } else {
                stat
            };
            if let Some(why) = family.lacks(meta) {
                return Err(Error::usage(format_args!("{stat} {why}")));
            }
            let parameters = match family.parameter {
                Parameter::None => [0; 2],
                Parameter::Power => {
                    check_range("the power of a moment", Some(power), 2..=limits::MOMENT)
                        .map(|()| [power.into(), 0])?
                }
                Parameter::Gap => {
                    let stored =
                        some_names(meta.gaps.iter().map(|(low, high)| format!("{low}:{high}")));
                    gap.ok_or_else(|| {
                        Error::usage(format_args!(
                            "{stat} needs --gap A:B; the index stores {stored}"
                        ))
                    })?
                    .into()
                }
            };
            let group = Group { family, parameters };
            let known = groups.iter().position(|(known, _)| *known == group);
            cells.push((known.unwrap_or(groups.len()), column));
            if known.is_none() {
                groups.push((group, row_words));
                row_words += family.words;
            }
        }
        let set_in = |sets: &[String], name: &String| {
            let unknown = || {
                Error::usage(format_args!(
                    "no set of intervals is named {}; the index has {}",
                    quoted(name.as_bytes()),
                    some_names(sets)
                ))
            };
            sets.iter().position(|set| set == name).ok_or_else(unknown)
        };
        let within = self.parts.iter().map(|part| {
            request
                .within
                .as_ref()
                .map(|name| set_in(&part.meta.within, name))
                .transpose()
        });
        Ok(Query {
            index: self,
            stats,
            groups,
            row_words,
            cells,
            within: within.collect::<Result<_>>()?,
            most_sorted: (meta.span / 256).max(1 << 22),
        })
    }
}

impl<'a> Query<'a> {
    /// The statistics, in the order of their values.
    pub fn stats(&self) -> &[Stat] {
        &self.stats
    }

    /// The statistics with a gap or power that the index does not store. They are still exact,
    /// but locate every occurrence.
    pub fn unstored(&self) -> Vec<Stat> {
        let is_stored = |group| {
            self.index
                .parts
                .iter()
                .zip(&self.within)
                .all(|(part, &within)| part.table.columns(within, group).is_some())
        };
        let unstored = self
            .stats
            .iter()
            .zip(&self.cells)
            .filter(|(_, cell)| cell.0 > 0 && !is_stored(self.groups[cell.0].0));
        unstored.map(|(&stat, _)| stat).collect()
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
            let mut by_part = self
                .index
                .each_part(patterns.len(), |part, _| {
                    Tallier::new(self, part).tally(patterns)
                })
                .into_iter();
            let mut rows = by_part.next().expect("an index has a part")?;
            for later in by_part {
                for ((row, later), matches) in rows
                    .chunks_mut(self.row_words)
                    .zip(later?.chunks(self.row_words))
                    .zip(patterns)
                {
                    self.merge(row, later, matches.length);
                }
            }
            let mut values = Vec::with_capacity(patterns.len() * self.cells.len());
            for (row, matches) in rows.chunks(self.row_words).zip(patterns) {
                self.read(row, matches.length, &mut values)?;
            }
            Ok(values)
        })
    }

    /// The values within each record that has an occurrence, by the record's number. Unless a
    /// file holds only one record, this locates every occurrence.
    pub fn answer_per_record(&self, matches: &Matches<'_>) -> Result<Vec<(u64, Vec<Value>)>> {
        self.check(std::slice::from_ref(matches))?;
        let mut answers = Vec::new();
        for (number, part) in self
            .index
            .parts
            .iter()
            .enumerate()
            .filter(|&(number, _)| !matches.in_part(number).is_empty())
        {
            Tallier::new(self, number).tally_records(matches, |record, row| {
                let mut values = Vec::new();
                self.read(row, matches.length, &mut values)?;
                answers.push((part.first_record + record, values));
                Ok(())
            })?;
        }
        Ok(answers)
    }

    /// The occurrences of each pattern in turn, in text order. The statistics play no part.
    ///
    /// Memory stays within 32 MiB or a 32nd of a byte a letter, however many there are.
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

    pub(super) fn ascending<'m>(&self, part: usize, matches: &'m Matches<'_>) -> Ascending<'m>
    where
        'a: 'm,
    {
        Ascending::new(
            &self.index.parts[part],
            matches.in_part(part),
            matches.length,
            self.most_sorted,
        )
    }

    /// Adds the row of a later part.
    fn merge(&self, row: &mut [u64], later: &[u64], length: u64) {
        match (row[0], later[0]) {
            (_, 0) => {}
            (0, _) => row.copy_from_slice(later),
            (count, later_count) => {
                for &(Group { family, .. }, start) in &self.groups {
                    let words = start..start + family.words;
                    (family.merge)(
                        &mut row[words.clone()],
                        count,
                        Tally {
                            words: &later[words],
                            count: later_count,
                            length,
                        },
                    );
                }
            }
        }
    }

    #[inline]
    fn read(&self, row: &[u64], length: u64, values: &mut Vec<Value>) -> Result<()> {
        for (&(group, column), stat) in self.cells.iter().zip(&self.stats) {
            let (Group { family, .. }, start) = self.groups[group];
            values.push(
                match (family.cell)(
                    column,
                    Tally {
                        words: &row[start..start + family.words],
                        count: row[0],
                        length,
                    },
                ) {
                    Cell::Int(count) if count < u64::MAX => Value::Int(count),
                    Cell::Float(number) if number.is_finite() => Value::Float(number),
                    Cell::Int(_) | Cell::Float(_) => {
                        return Err(Error::limit(format_args!(
                            "{stat} is too large for 64 bits"
                        )));
                    }
                    Cell::Missing => Value::Missing,
                    Cell::Place(position) => {
                        let parts = &self.index.parts;
                        let part = &parts[parts.partition_point(|part| part.shift <= position) - 1];
                        Value::Region(part.region(position - part.shift, length)?)
                    }
                },
            );
        }
        Ok(())
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("stats", &self.stats)
            .finish_non_exhaustive()
    }
}
