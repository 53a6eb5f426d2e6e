//! Answers a batch of patterns in one part: from the table if the pattern is frequent, without
//! locating if that can be avoided, and otherwise by folding its located occurrences.

use smallvec::SmallVec;

use super::breakdown::Unit;
use super::layers::{Layers, Slots};
use super::matches::{Letters, Matches, occurrence_count};
use super::overlaps::never_overlaps;
use super::part::Part;
use super::query::Query;
use crate::Result;
use crate::csa::{Found, Places};
use crate::stats::Shortcut;
use crate::succinct::Columns;

/// A pattern whose `open` slots wait for its occurrences.
struct Unfinished {
    pattern: usize,
    open: Slots,
}

/// The rows that each pattern is to have.
#[derive(Clone, Copy)]
pub struct Wanted {
    /// With several, there is a row for each number of mismatches.
    pub layers: usize,
    /// Whether they are one shard's share of an answer.
    pub is_share: bool,
}

impl Wanted {
    pub const ONE_ROW: Self = Self {
        layers: 1,
        is_share: false,
    };
}

/// A pattern's rows within one record or file.
pub struct InUnit {
    pub pattern: usize,
    /// Counted across all parts.
    pub unit: u64,
    pub words: SmallVec<[u64; 6]>,
}

pub struct Tallier<'q> {
    query: &'q Query<'q>,
    number: usize,
    part: &'q Part,
    within: Option<usize>,
    stored: SmallVec<[Option<&'q Columns>; 8]>,
    layers: Layers<'q>,
    /// Whether its rows are added to those of other parts.
    is_appended: bool,
}

impl<'q> Tallier<'q> {
    pub fn new(query: &'q Query<'q>, number: usize, wanted: Wanted) -> Self {
        let part = &query.index.parts[number];
        let within = query.within[number];
        let stored = query
            .layout
            .slots
            .iter()
            .map(|slot| part.table.columns(within, slot.group))
            .collect();
        Self {
            query,
            number,
            part,
            within,
            stored,
            layers: Layers::new(query, number, wanted.layers),
            is_appended: wanted.is_share || query.index.parts.len() > 1,
        }
    }

    /// The rows of each pattern, with positions counted across all parts.
    pub fn tally(&mut self, patterns: &[Matches]) -> Result<Vec<u64>> {
        let width = self.layers.words();
        let mut rows = vec![0; patterns.len() * width];
        let mut unfinished = Vec::new();
        let is_count_alone = self.within.is_none() && self.query.layout.words == 1;
        if !is_count_alone && patterns.len() > 1 {
            self.prefetch_stored(patterns);
        }
        for (pattern, matches) in patterns.iter().enumerate() {
            let open = match matches.motif() {
                Some(_) if is_count_alone => 0,
                Some(_) => Slots::MAX,
                None if matches.in_part(self.number).is_empty() => 0,
                None => self.without_locating(
                    matches,
                    &mut rows[pattern * width..][..self.query.layout.words],
                )?,
            };
            if open != 0 {
                unfinished.push((Unfinished { pattern, open }, matches));
            }
        }
        if is_count_alone {
            self.count_motifs(patterns, &mut rows);
        }
        self.query.for_each_stream(
            self.number,
            unfinished.into_iter(),
            |Unfinished { pattern, open }, mut stream| {
                let matches = &patterns[pattern];
                self.layers.begin(matches);
                while let Some(chunk) = stream.next_chunk()? {
                    self.layers.take(chunk);
                }
                self.layers
                    .finish(matches, open, &mut rows[pattern * width..][..width]);
                Ok(())
            },
        )?;
        self.query.layout.shift(&mut rows, self.part.shift);
        Ok(rows)
    }

    fn prefetch_stored(&self, patterns: &[Matches]) {
        let table = &self.part.table;
        let slot = |matches: &Matches| {
            Some(
                table
                    .rule
                    .slot(matches.frequent_row(self.number)?, matches.length),
            )
        };
        let slots: Vec<u64> = patterns.iter().filter_map(slot).collect();
        table.prefetch(&slots, self.stored.iter().flatten().copied());
    }

    /// A row is just its count.
    fn count_motifs(&self, patterns: &[Matches], rows: &mut [u64]) {
        let motifs: Vec<_> = patterns.iter().filter_map(Matches::motif).collect();
        if motifs.is_empty() {
            return;
        }
        let all_rows = rows.chunks_mut(self.layers.words()).zip(patterns);
        let own_rows = all_rows.filter(|(_, matches)| matches.motif().is_some());
        for ((rows, _), counts) in own_rows.zip(self.part.csa.count_motifs(&motifs)) {
            match rows {
                [total] => *total = counts.into_iter().fold(0, u64::saturating_add),
                _ => rows[..counts.len()].copy_from_slice(&counts),
            }
        }
    }

    /// The rows within each unit that has an occurrence. Those of one pattern are in order.
    pub fn tally_units(&mut self, patterns: &[Matches], unit: Unit) -> Result<Vec<InUnit>> {
        let part = self.part;
        let (units, first_unit) = match unit {
            Unit::Record => (Some(part.records()), part.first_record),
            Unit::File => (part.annotations.files.as_ref(), part.first_file),
        };
        let units = units.filter(|units| units.len() > 1);
        // The count in a weighted sequence's row includes improbable places, so it cannot tell what occurs.
        if units.is_none() && part.annotations.uncertain.is_none() {
            return self.tally_only_unit(patterns, first_unit);
        }
        let number = self.number;
        let mut all = Vec::new();
        let mut kept = Places::default();
        let occurring = patterns
            .iter()
            .enumerate()
            .filter(|(_, matches)| matches.next_part(number) == Some(number));
        self.query
            .for_each_stream(number, occurring, |pattern, mut stream| {
                let matches = &patterns[pattern];
                let mut open = None;
                while let Some(chunk) = stream.next_chunk()? {
                    let mut chunk = self.query.retain(number, matches, chunk, &mut kept);
                    while let Some(&first) = chunk.starts.first() {
                        let unit = units.map_or(0, |units| units.containing(first));
                        if open != Some(unit) {
                            if let Some(before) = open.replace(unit) {
                                all.push(self.close(matches, pattern, first_unit + before));
                            }
                            self.layers.begin(matches);
                        }
                        let end = units.map_or(u64::MAX, |units| units.extent(unit).end);
                        let inside = chunk.starts.partition_point(|&start| start < end);
                        self.layers.take(chunk.split_off(inside.max(1)));
                    }
                }
                if let Some(last) = open {
                    all.push(self.close(matches, pattern, first_unit + last));
                }
                Ok(())
            })?;
        Ok(all)
    }

    /// The part is all one unit, so its stored answers serve.
    fn tally_only_unit(&mut self, patterns: &[Matches], unit: u64) -> Result<Vec<InUnit>> {
        let mut all = Vec::new();
        for (pattern, words) in self
            .tally(patterns)?
            .chunks(self.layers.words())
            .enumerate()
        {
            if self.query.layout.has_occurrence(words) {
                all.push(InUnit {
                    pattern,
                    unit,
                    words: words.into(),
                });
            }
        }
        Ok(all)
    }

    fn close(&mut self, matches: &Matches, pattern: usize, unit: u64) -> InUnit {
        let mut words = SmallVec::from_elem(0, self.layers.words());
        self.layers.finish(matches, Slots::MAX, &mut words);
        self.query.layout.shift(&mut words, self.part.shift);
        InUnit {
            pattern,
            unit,
            words,
        }
    }

    /// Fills what it can of the row of a pattern that occurs, and says which slots are left.
    #[inline]
    fn without_locating(&self, matches: &Matches, row: &mut [u64]) -> Result<Slots> {
        let count = occurrence_count(matches.in_part(self.number));
        let everywhere = self.within.is_none();
        if everywhere && row.len() == 1 {
            row[0] = count;
            return Ok(0);
        }
        let entry = matches.table_entry(self.number)?;
        let mut open = 0;
        let mut open_if_overlaps = 0;
        for (index, slot) in self.query.layout.slots.iter().enumerate() {
            let family = slot.group.family;
            let shortcut = family.shortcut;
            let known_count = (open & 1 == 0).then_some(row[0]);
            let words = &mut row[slot.words.clone()];
            if shortcut == Shortcut::RowCount && everywhere {
                words[0] = count;
            } else if let Some(entry) = entry
                && let Some(columns) = self.stored[index]
            {
                let mut is_known = read_stored(columns, entry, words);
                if self.part.file.version == 1 {
                    let is_precise =
                        (family.update_from_format_1)(words, known_count.unwrap_or(count));
                    is_known &= is_precise || !self.is_appended;
                }
                if !is_known {
                    open |= 1 << index;
                }
            } else {
                match shortcut {
                    Shortcut::NoOverlaps | Shortcut::NoPairs | Shortcut::NoRepeats
                        if count == 1 => {}
                    Shortcut::NoRepeats
                        if known_count.is_some_and(|count| {
                            (family.from_count)(&self.part.annotations, count, words)
                        }) => {}
                    Shortcut::NoOverlaps => open_if_overlaps |= 1 << index,
                    _ => open |= 1 << index,
                }
            }
        }
        if open == 0 && open_if_overlaps != 0 && self.rules_out_overlaps(matches) {
            return Ok(0);
        }
        Ok(open | open_if_overlaps)
    }

    fn rules_out_overlaps(&self, matches: &Matches) -> bool {
        let Found::Rows(rows) = &matches.in_part(self.number)[0].found else {
            return false;
        };
        match &matches.letters {
            Letters::Bytes(bytes) => never_overlaps(&self.part.csa, rows, bytes),
            Letters::Tokens(tokens) => never_overlaps(&self.part.csa, rows, tokens),
            _ => false,
        }
    }
}

/// False if the build left this entry out.
#[inline]
fn read_stored(columns: &Columns, entry: u64, words: &mut [u64]) -> bool {
    let mut values = columns.row(entry);
    let is_left_out = values.next() != Some(0);
    for (word, value) in words.iter_mut().zip(values) {
        *word = value;
    }
    !is_left_out
}
