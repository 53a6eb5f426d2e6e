//! Answers in several rows a pattern: for each record or file, and for each number of mismatches.

use super::in_chunks;
use super::query::Query;
use super::tally::{Tallier, Wanted};
use crate::{Error, Matches, Result, Setting, Value, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Record,
    File,
}

/// The rows that [`Query::for_each_row`] gives for a pattern. The default is one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Breakdown {
    pub(crate) unit: Option<Unit>,
    pub(crate) per_distance: bool,
}

impl Breakdown {
    /// One row a pattern.
    pub fn new() -> Self {
        Self::default()
    }

    /// A row for each record that has an occurrence. Unless a shard holds only one record, this
    /// locates every occurrence.
    pub fn per_record(self) -> Self {
        Self {
            unit: Some(Unit::Record),
            ..self
        }
    }

    /// Instead, a row for each [file](crate::Source) that has an occurrence, likewise.
    pub fn per_file(self) -> Self {
        Self {
            unit: Some(Unit::File),
            ..self
        }
    }

    /// In the place of each row, one for each number of mismatches from 0 to the most allowed.
    pub fn per_distance(self) -> Self {
        Self {
            per_distance: true,
            ..self
        }
    }

    /// Whether the rows are by record.
    pub fn is_per_record(self) -> bool {
        self.unit == Some(Unit::Record)
    }

    /// Whether they are by file.
    pub fn is_per_file(self) -> bool {
        self.unit == Some(Unit::File)
    }

    /// Whether they are by the number of mismatches.
    pub fn is_per_distance(self) -> bool {
        self.per_distance
    }
}

/// The statistics over some of a pattern's occurrences.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Row<'r> {
    /// The pattern's place in the batch.
    pub pattern: usize,
    /// With [`Breakdown::per_record`].
    pub record: Option<u64>,
    /// With [`Breakdown::per_file`].
    pub file: Option<u64>,
    /// With [`Breakdown::per_distance`].
    pub mismatches: Option<u32>,
    /// One for each statistic.
    pub values: &'r [Value],
}

/// A pattern's rows of words, over all parts or within one unit.
pub struct Summaries<'s> {
    pub pattern: usize,
    pub unit: Option<u64>,
    /// A row for each layer. Those past the pattern's length are left out.
    pub words: &'s [u64],
}

impl Query<'_> {
    /// Calls `visit` with the rows of each pattern in turn: by record or file, then by mismatches.
    ///
    /// ```
    /// use sufstat::{Breakdown, Builder, Matching, Request, Source, Stat};
    ///
    /// let index = Builder::new().build([Source::record("r", "ACGTACCTAGCT")])?;
    /// let found = index.search_with(["ACGT"], &Matching::new().mismatches(2))?;
    /// let mut table = Vec::new();
    /// let query = index.prepare(&Request::new([Stat::COUNT]))?;
    /// query.for_each_row(&found, Breakdown::new().per_distance(), |row| {
    ///     table.extend(row.values[0].as_int());
    /// })?;
    /// assert_eq!(table, [1, 1, 1]);
    /// # Ok::<(), sufstat::Error>(())
    /// ```
    pub fn for_each_row(
        &self,
        patterns: &[Matches<'_>],
        breakdown: Breakdown,
        mut visit: impl FnMut(Row<'_>),
    ) -> Result<()> {
        let mut values = Vec::new();
        let no_occurrence = vec![0; self.layout.words];
        self.for_each_summary(patterns, breakdown, false, |summaries| {
            let matches = &patterns[summaries.pattern];
            let most = if breakdown.per_distance {
                matches.most_mismatches()
            } else {
                0
            };
            let mut rows = summaries.words.chunks(self.layout.words);
            for mismatches in 0..=most {
                values.clear();
                self.read(
                    rows.next().unwrap_or(&no_occurrence),
                    matches.length,
                    &mut values,
                )?;
                visit(Row {
                    pattern: summaries.pattern,
                    record: summaries.unit.filter(|_| breakdown.is_per_record()),
                    file: summaries.unit.filter(|_| breakdown.is_per_file()),
                    mismatches: breakdown.per_distance.then_some(mismatches),
                    values: &values,
                });
            }
            Ok(())
        })
    }

    /// The values within each record that has an occurrence, by the record's number. Unless a
    /// shard holds only one record, this locates every occurrence.
    pub fn answer_per_record(&self, matches: &Matches<'_>) -> Result<Vec<(u64, Vec<Value>)>> {
        let mut answers = Vec::new();
        self.for_each_row(
            std::slice::from_ref(matches),
            Breakdown::new().per_record(),
            |row| {
                answers.extend(row.record.map(|record| (record, row.values.to_vec())));
            },
        )?;
        Ok(answers)
    }

    /// `is_share` says that they will be added to those of other shards.
    pub(crate) fn for_each_summary(
        &self,
        patterns: &[Matches<'_>],
        breakdown: Breakdown,
        is_share: bool,
        mut visit: impl FnMut(Summaries) -> Result<()>,
    ) -> Result<()> {
        self.check(patterns)?;
        let layers = if breakdown.per_distance {
            layers_for(patterns)?
        } else {
            1
        };
        let wanted = Wanted { layers, is_share };
        let Some(unit) = breakdown.unit else {
            let rows = in_chunks(patterns, |patterns| self.rows_of(patterns, wanted))?;
            for (pattern, words) in rows.chunks(layers * self.layout.words).enumerate() {
                visit(Summaries {
                    pattern,
                    unit: None,
                    words,
                })?;
            }
            return Ok(());
        };
        let tally = |part, _: &_| Tallier::new(self, part, wanted).tally_units(patterns, unit);
        let mut all = Vec::new();
        for in_part in self.index.each_part(patterns.len(), tally) {
            all.extend(in_part?);
        }
        all.sort_unstable_by_key(|rows| (rows.pattern, rows.unit));
        for rows in &all {
            visit(Summaries {
                pattern: rows.pattern,
                unit: Some(rows.unit),
                words: &rows.words,
            })?;
        }
        Ok(())
    }
}

/// One for each number of mismatches that a place can have.
fn layers_for(patterns: &[Matches]) -> Result<usize> {
    if patterns
        .iter()
        .any(|matches| matches.most_mismatches() > limits::DISTANCES)
    {
        return Err(Error::limit(format_args!(
            "with {}, {} may be at most {}",
            Setting::PerDistance.mention(),
            Setting::Mismatches.mention(),
            limits::DISTANCES
        )));
    }
    let most = patterns
        .iter()
        .filter_map(Matches::motif)
        .map(|motif| motif.mismatches)
        .max();
    Ok(most.unwrap_or(0) as usize + 1)
}
