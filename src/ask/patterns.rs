//! Answers a stream of named patterns, in batches and on all threads.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Once;

use rayon::prelude::*;

use super::named::{NamedHit, NamedRow, tokens_as_text};
use super::queries::{BATCH, Queries};
use super::reader::Reader;
use super::typed::refuse_empty;
use crate::alphabet::{BETWEEN_PRIMERS, are_bases};
use crate::event::Phase;
use crate::sys::heap::keep_between_batches;
use crate::{
    Alphabet, Breakdown, Error, Matches, Matching, PartWriter, Pattern, Query, Result, Setting,
    Stat, Strand, Strands, Value, escape,
};

/// The patterns to ask, as people give them: typed, in files, or as regions of the text.
///
/// They are answered in the order in which they were added. Files are read as they are needed, so
/// they may have any size. After `count` or `locate`, more can be added and asked in turn. Notes and warnings go to [`Matching::on_event`].
///
/// ```
/// use sufstat::{Breakdown, Builder, Matching, Request, Source, Stat, Strands};
///
/// let index = Builder::new().build([Source::record("r", "GATTACATAAT")])?;
/// let query = index.prepare(&Request::new([Stat::COUNT]))?;
/// let mut patterns = query.patterns(&Matching::new().strands(Strands::Both))?;
/// patterns.add_named("probe", "5'-TTA-3'")?;
/// let mut table = Vec::new();
/// patterns.count(
///     Breakdown::new(),
///     |rows: &mut Vec<_>, row| rows.push((row.strand.sign(), row.values[0].as_int())),
///     |rows| Ok::<_, sufstat::Error>(table.extend(rows)),
/// )?;
/// assert_eq!(table, [("+", Some(1)), ("-", Some(1))]);
/// # Ok::<(), sufstat::Error>(())
/// ```
#[must_use]
pub struct Patterns<'a> {
    reader: Reader<'a>,
    asker: Asker<'a>,
    is_nonoverlapping: bool,
    /// The patterns that have been answered.
    done: usize,
}

/// What the threads share.
struct Asker<'a> {
    query: &'a Query<'a>,
    matching: Matching,
    warned: Once,
}

impl Query<'_> {
    /// An empty list of patterns, to be searched for in this way.
    pub fn patterns(&self, matching: &Matching) -> Result<Patterns<'_>> {
        self.check(matching, Breakdown::new())?;
        Ok(Patterns {
            reader: Reader::new(self.scope.index, matching),
            asker: Asker {
                query: self,
                matching: matching.clone(),
                warned: Once::new(),
            },
            is_nonoverlapping: false,
            done: 0,
        })
    }
}

impl Patterns<'_> {
    /// Adds a pattern as it was typed, which is also its name. DNA may be written as on an order sheet.
    ///
    /// One that is empty is refused, and so is one that is no sequence but names a file.
    #[inline]
    pub fn add(&mut self, typed: impl AsRef<[u8]>) -> Result<()> {
        self.reader.add_typed(None, typed.as_ref())
    }

    /// As [`add`](Self::add), under another name.
    #[inline]
    pub fn add_named(&mut self, name: impl AsRef<[u8]>, typed: impl AsRef<[u8]>) -> Result<()> {
        self.reader.add_typed(Some(name.as_ref()), typed.as_ref())
    }

    /// Adds a pattern for an index over tokens. Without a name, it is shown as their numbers.
    pub fn add_tokens(&mut self, name: Option<&[u8]>, tokens: &[u32]) -> Result<()> {
        refuse_empty(tokens)?;
        let name = name.map_or_else(|| tokens_as_text(tokens), <[u8]>::to_vec);
        self.reader.memory().push_tokens(&name, tokens);
        Ok(())
    }

    /// Where the patterns stand in the tables that are added from now on: one column, or those of the
    /// forward and the reverse primers. Each is a heading, or a number from 1.
    pub fn pattern_columns(&mut self, columns: impl IntoIterator<Item = impl Into<String>>) {
        self.reader.choice.patterns = columns.into_iter().map(Into::into).collect();
    }

    /// Likewise for their names.
    pub fn name_column(&mut self, column: impl Into<String>) {
        self.reader.choice.name = Some(column.into());
    }

    /// Adds a file that [`PatternReader`](crate::PatternReader) reads; `-` is standard input.
    ///
    /// With [`Matching::amplicons`], it has two columns of primers, or names that make pairs.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.reader.add_pattern_file(path.as_ref())
    }

    /// Adds whatever stands at a region, which is written as for [`Index::region`](crate::Index::region).
    pub fn add_region(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        let index = self.asker.query.scope.index;
        let region = index.region_in(text.as_ref(), self.asker.matching.is_circular)?;
        self.reader.memory().push_region(text.as_ref(), region);
        Ok(())
    }

    /// Adds whatever stands at each row of a BED file.
    pub fn add_region_file(&mut self, bed: impl AsRef<Path>) -> Result<()> {
        self.reader.add_region_file(bed.as_ref())
    }

    /// Gives the rows of all patterns, a batch at a time, on the current rayon pool.
    ///
    /// `add_row` puts each row into its batch, which may be text, columns, or any other type. It runs
    /// on many threads. `deliver` gets the batches in order, while the next are being answered.
    pub fn count<B: Default + Send, E: From<Error> + Send>(
        &mut self,
        breakdown: Breakdown,
        add_row: impl Fn(&mut B, NamedRow<'_>) + Sync,
        mut deliver: impl FnMut(B) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        let asker = &self.asker;
        asker.query.check(&asker.matching, breakdown)?;
        keep_between_batches();
        let threads = rayon::current_num_threads();
        let batches = if threads == 1 { 1 } else { 16 * threads };
        let batch_len = asker.batch_len(breakdown);
        let mut read = || -> Result<Vec<Queries>> {
            let next = || self.reader.next(batch_len).transpose();
            std::iter::from_fn(next).take(batches).collect()
        };
        let mut asked = read()?;
        let mut answered = Vec::new();
        while !asked.is_empty() {
            let answer = |queries| asker.rows_of(queries, breakdown, &add_row);
            let (next, rows) = rayon::join(
                || {
                    answered
                        .drain(..)
                        .try_for_each(&mut deliver)
                        .map(|()| read())
                },
                || {
                    asked
                        .par_iter()
                        .with_max_len(1)
                        .map(answer)
                        .collect::<Vec<_>>()
                },
            );
            let next = next?;
            answered = rows.into_iter().collect::<Result<_>>()?;
            self.done += asked.iter().map(Queries::len).sum::<usize>();
            asker.report(self.done);
            asked = match next {
                Ok(asked) => asked,
                Err(fault) => {
                    answered.into_iter().try_for_each(deliver)?;
                    return Err(fault.into());
                }
            };
        }
        answered.into_iter().try_for_each(deliver)
    }

    /// Makes [`locate`](Self::locate) keep the greedy leftmost occurrences that do not overlap.
    pub fn nonoverlapping(mut self) -> Self {
        self.is_nonoverlapping = true;
        self
    }

    /// Calls `visit` with every occurrence: by pattern, then strand, then in text order.
    pub fn locate<E: From<Error>>(
        &mut self,
        mut visit: impl FnMut(NamedHit<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let asker = &self.asker;
        let index = asker.query.scope.index;
        keep_between_batches();
        let batch_len = if asker.is_loose() { 64 } else { BATCH };
        let mut latest_record = None;
        let mut record = &b""[..];
        while let Some(queries) = self.reader.next(batch_len)? {
            let found = asker.search(&queries)?;
            let mut hits = asker.query.locate(&found);
            if self.is_nonoverlapping {
                hits = hits.nonoverlapping();
            }
            for hit in hits {
                let hit = hit?;
                if latest_record != Some(hit.region.record) {
                    latest_record = Some(hit.region.record);
                    record = index.record_name(hit.region.record).unwrap_or_default();
                }
                let (query, strand) = asker.origin_of(hit.pattern);
                visit(NamedHit {
                    pattern: self.done + query,
                    query: queries.name(query),
                    record,
                    region: hit.region,
                    strand: hit.product_strand.unwrap_or(strand),
                    mismatches: hit.mismatches,
                })?;
            }
            self.done += queries.len();
            asker.report(self.done);
        }
        Ok(())
    }

    /// Writes this shard's share of the answers, as [`PartWriter`] does.
    pub fn write_part<W: Write>(mut self, breakdown: Breakdown, out: W) -> Result<W> {
        let asker = &self.asker;
        let mut part = PartWriter::new(asker.query, &asker.matching, breakdown, out)?;
        // The writer shares a large batch out among the threads.
        let batch_len = asker.batch_len(breakdown) * 8 * rayon::current_num_threads();
        while let Some(queries) = self.reader.next(batch_len)? {
            asker.warn_of_codes(&queries);
            let names = (0..queries.len()).map(|query| queries.name(query));
            part.answer(names.zip(queries.patterns()))?;
            self.done += queries.len();
            asker.report(self.done);
        }
        part.finish()
    }
}

impl<'a> Asker<'a> {
    /// Whether a pattern may stand for many strings, and so take far longer than a plain one.
    fn is_loose(&self) -> bool {
        self.matching.iupac || self.matching.mismatches > 0
    }

    /// A loose pattern takes long, and one by record or file can have many rows, so few go together.
    fn batch_len(&self, breakdown: Breakdown) -> usize {
        if self.is_loose() || self.matching.amplicons.is_some() || breakdown.unit.is_some() {
            16
        } else {
            BATCH
        }
    }

    /// Whether a row is no more than what `count_many` gives, which is far quicker than any other answer.
    fn wants_bare_counts(&self, breakdown: Breakdown) -> bool {
        self.query.stats() == [Stat::COUNT]
            && self.query.request.within.is_none()
            && breakdown == Breakdown::new()
            && !self.is_loose()
            && self.matching.assay().is_none()
            && self.matching.strands == Strands::Forward
    }

    fn report(&self, done: usize) {
        self.matching
            .listener
            .progress(Phase::Answering, done as u64, 0);
    }

    /// The query and the strand behind a result of `search`.
    #[inline]
    fn origin_of(&self, result: usize) -> (usize, Strand) {
        match self.matching.strands.of_results() {
            &[only] => (result, only),
            both => (result / 2, both[result % 2]),
        }
    }

    fn search(&self, queries: &Queries) -> Result<Vec<Matches<'a>>> {
        let scope = &self.query.scope;
        scope.brake.check()?;
        self.warn_of_codes(queries);
        scope.index.search_with(queries.patterns(), &self.matching)
    }

    fn rows_of<B: Default>(
        &self,
        queries: &Queries,
        breakdown: Breakdown,
        add_row: impl Fn(&mut B, NamedRow<'_>),
    ) -> Result<B> {
        let index = self.query.scope.index;
        let mut batch = B::default();
        if self.wants_bare_counts(breakdown)
            && let Some(letters) = queries.letters()
        {
            self.query.scope.brake.check()?;
            self.warn_of_codes(queries);
            for (query, count) in index.count_many(&letters)?.into_iter().enumerate() {
                let named = NamedRow {
                    query: queries.name(query),
                    record: None,
                    file: None,
                    strand: Strand::Forward,
                    mismatches: None,
                    values: &[Value::Int(count)],
                };
                add_row(&mut batch, named);
            }
            return Ok(batch);
        }
        self.query
            .for_each_row(&self.search(queries)?, breakdown, |row| {
                let (query, strand) = self.origin_of(row.pattern);
                let named = NamedRow {
                    query: queries.name(query),
                    record: row.record.and_then(|record| index.record_name(record)),
                    file: row.file.and_then(|file| index.file_name(file)),
                    strand,
                    mismatches: row.mismatches,
                    values: row.values,
                };
                add_row(&mut batch, named);
            })?;
        Ok(batch)
    }

    fn warn_of_codes(&self, queries: &Queries) {
        let is_dna = self.query.scope.index.alphabet() == Alphabet::Dna;
        if self.matching.iupac || !is_dna || self.warned.is_completed() {
            return;
        }
        // Without names, one look at the whole buffer will mostly do.
        if are_bases(queries.bytes()) {
            return;
        }
        let takes_pairs = self.matching.amplicons.is_some();
        let parts_primers = |&byte: &u8| takes_pairs && byte == BETWEEN_PRIMERS;
        for pattern in queries.patterns() {
            if let Pattern::Letters(letters) = pattern
                && !are_bases(letters)
                && !letters.split(parts_primers).all(are_bases)
            {
                return self.warned.call_once(|| self.warn_of(letters));
            }
        }
    }

    fn warn_of(&self, letters: &[u8]) {
        self.matching.listener.warn(format_args!(
            "the pattern \"{}\" has a letter other than A, C, G, T or U, so it has no occurrence; {} reads codes such as N as sets of bases",
            escape(&letters[..letters.len().min(60)]),
            Setting::Iupac.mention()
        ));
    }
}

impl fmt::Debug for Patterns<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Patterns")
            .field("query", self.asker.query)
            .field("matching", &self.asker.matching)
            .finish_non_exhaustive()
    }
}
