//! Answers in several rows a pattern: for each record or file, and for each number of mismatches.

use super::Query;
use super::tally::{Tallier, Tallies};
use crate::index::in_chunks;
use crate::text::units::Unit;
use crate::{Error, Matches, Result, Setting, Strands, Value, limits};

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

    /// Refuses more rows a pattern than the limit allows.
    pub(crate) fn check(self, mismatches: u32) -> Result<()> {
        if self.per_distance && mismatches > limits::DISTANCES {
            return Err(Error::limit(format_args!(
                "with {}, {} may be at most {}",
                Setting::PerDistance.mention(),
                Setting::Mismatches.mention(),
                limits::DISTANCES
            )));
        }
        Ok(())
    }

    /// The headings of the columns that tell rows apart, and stand before the statistics: `query`,
    /// then whichever apply of `record` or `file`, `strand` and `mismatches`.
    pub fn headings(self, strands: Strands) -> Vec<&'static str> {
        let mut headings = vec!["query"];
        headings.extend(self.is_per_record().then_some("record"));
        headings.extend(self.is_per_file().then_some("file"));
        headings.extend((strands == Strands::Both).then_some("strand"));
        headings.extend(self.per_distance.then_some("mismatches"));
        headings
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

/// A pattern's tallies, over all shards or within one unit.
pub struct Tallied<'s> {
    pub pattern: usize,
    pub unit: Option<u64>,
    /// A tally for each number of mismatches. Those past the pattern's length are left out.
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
        self.for_each_tally(patterns, breakdown, false, |tallied| {
            let matches = &patterns[tallied.pattern];
            let most = breakdown.per_distance.then(|| matches.most_mismatches());
            let region_at = |position| self.scope.index.region_at(position, matches.length);
            let give = |mismatches, values: &[Value]| {
                visit(Row {
                    pattern: tallied.pattern,
                    record: tallied.unit.filter(|_| breakdown.is_per_record()),
                    file: tallied.unit.filter(|_| breakdown.is_per_file()),
                    mismatches,
                    values,
                });
            };
            let layout = &self.layout;
            layout.read_by_distance(
                tallied.words,
                matches.length,
                most,
                &mut values,
                region_at,
                give,
            )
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
    pub(crate) fn for_each_tally(
        &self,
        patterns: &[Matches<'_>],
        breakdown: Breakdown,
        is_share: bool,
        mut visit: impl FnMut(Tallied) -> Result<()>,
    ) -> Result<()> {
        let has_assays = self.check_batch(patterns, breakdown)?;
        let distances = if breakdown.per_distance {
            distances_for(patterns)?
        } else {
            1
        };
        let wanted = Tallies {
            distances,
            is_share,
            has_assays,
        };
        let Some(unit) = breakdown.unit else {
            let tallies = in_chunks(patterns, |patterns| self.tallies_of(patterns, wanted))?;
            for (pattern, words) in tallies.chunks(distances * self.layout.words).enumerate() {
                visit(Tallied {
                    pattern,
                    unit: None,
                    words,
                })?;
            }
            return Ok(());
        };
        let tally = |shard, _: &_| Tallier::new(self, shard, wanted).tally_units(patterns, unit);
        let mut all = Vec::new();
        for in_shard in self.scope.index.each_shard(patterns.len(), tally) {
            all.extend(in_shard?);
        }
        if has_assays {
            self.correct_units(patterns, wanted, unit, &mut all)?;
        }
        all.sort_unstable_by_key(|in_unit| (in_unit.pattern, in_unit.unit));
        for in_unit in &all {
            visit(Tallied {
                pattern: in_unit.pattern,
                unit: Some(in_unit.unit),
                words: &in_unit.words,
            })?;
        }
        Ok(())
    }
}

/// One for each number of mismatches that a place can have.
fn distances_for(patterns: &[Matches]) -> Result<usize> {
    let asked = patterns.iter().map(Matches::most_mismatches).max();
    Breakdown::new().per_distance().check(asked.unwrap_or(0))?;
    let most = patterns
        .iter()
        .filter_map(Matches::motif)
        .map(|motif| motif.mismatches)
        .max();
    Ok(most.unwrap_or(0) as usize + 1)
}
