//! Answering a request. A pattern's answer is first a *row* of words: the summaries that its
//! statistics need, one after another, the count first.

use std::fmt;
use std::ops::Range;

use super::occurrences::Occurrences;

use super::tally::Tallier;
use super::{Index, in_chunks};
use crate::stats::{Cell, Counts, Found, Group};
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
    stats: Vec<Stat>,
    /// The summaries in a row.
    pub(super) slots: Vec<Slot>,
    pub(super) row_words: usize,
    /// Where each statistic is read from.
    readings: Vec<Reading>,
    /// For each part, the number of the set of intervals.
    pub(super) within: Vec<Option<usize>>,
    /// More occurrences than this are not sorted in memory, but found in order by walking the text.
    pub(crate) most_sorted: u64,
}

/// One summary's place in a row.
pub(super) struct Slot {
    pub group: Group,
    pub words: Range<usize>,
}

struct Reading {
    slot: usize,
    column: usize,
}

impl<'a> Query<'a> {
    /// With no statistic yet, over the whole text.
    pub(super) fn new(index: &'a Index) -> Self {
        Self {
            index,
            stats: Vec::new(),
            slots: vec![Slot {
                group: Group::COUNT,
                words: 0..1,
            }],
            row_words: 1,
            readings: Vec::new(),
            within: vec![None; index.parts.len()],
            most_sorted: (index.meta().span / 256).max(1 << 22),
        }
    }

    pub(super) fn add(&mut self, stat: Stat, group: Group) {
        let known = self.slots.iter().position(|slot| slot.group == group);
        self.stats.push(stat);
        self.readings.push(Reading {
            slot: known.unwrap_or(self.slots.len()),
            column: stat.column(),
        });
        if known.is_none() {
            let words = self.row_words..self.row_words + group.family.words;
            self.row_words = words.end;
            self.slots.push(Slot { group, words });
        }
    }

    /// The statistics, in the order of their values.
    pub fn stats(&self) -> &[Stat] {
        &self.stats
    }

    /// The statistics with a gap or power that the index does not store. They are still exact,
    /// but locate every occurrence.
    pub fn unstored(&self) -> Vec<Stat> {
        let mut unstored = Vec::new();
        for (&stat, reading) in self.stats.iter().zip(&self.readings) {
            let group = self.slots[reading.slot].group;
            if group != Group::COUNT && !self.is_stored(group) {
                unstored.push(stat);
            }
        }
        unstored
    }

    fn is_stored(&self, group: Group) -> bool {
        let mut parts = self.index.parts.iter().zip(&self.within);
        parts.all(|(part, &within)| part.table.columns(within, group).is_some())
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
            let rows = self.rows_of(patterns, 1)?;
            let mut values = Vec::with_capacity(patterns.len() * self.stats.len());
            for (row, matches) in rows.chunks(self.row_words).zip(patterns) {
                self.read(row, matches.length, &mut values)?;
            }
            Ok(values)
        })
    }

    /// A row for each pattern and layer, over all parts.
    pub(super) fn rows_of(&self, patterns: &[Matches<'_>], layers: usize) -> Result<Vec<u64>> {
        let tally = |part, _: &_| Tallier::new(self, part, layers).tally(patterns);
        let mut by_part = self.index.each_part(patterns.len(), tally).into_iter();
        let mut rows = by_part.next().expect("an index has a part")?;
        for later in by_part {
            for (row, later) in rows
                .chunks_mut(self.row_words)
                .zip(later?.chunks(self.row_words))
            {
                self.append(row, later);
            }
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

    /// Adds the row of a later part.
    fn append(&self, row: &mut [u64], later: &[u64]) {
        let counts = Counts {
            earlier: row[0],
            later: later[0],
        };
        if counts.later == 0 {
            return;
        }
        if counts.earlier == 0 {
            return row.copy_from_slice(later);
        }
        for Slot { group, words } in &self.slots {
            (group.family.append)(&mut row[words.clone()], &later[words.clone()], counts);
        }
    }

    #[inline]
    pub(super) fn read(&self, row: &[u64], length: u64, values: &mut Vec<Value>) -> Result<()> {
        let found = Found {
            count: row[0],
            length,
        };
        for (reading, stat) in self.readings.iter().zip(&self.stats) {
            let Slot { group, words } = &self.slots[reading.slot];
            let value = match (group.family.read)(&row[words.clone()], reading.column, found) {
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
            };
            values.push(value);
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
