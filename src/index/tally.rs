//! Answers a batch of patterns in one part: from the table if the pattern is frequent, without
//! locating if that can be avoided, and otherwise by folding its located occurrences.

use smallvec::SmallVec;

use super::matches::{Letters, Matches, occurrence_count};
use super::part::Part;
use super::query::{Query, Slot};
use super::starts::{BATCH_ROWS, Batch};
use crate::Result;
use crate::csa::{Csa, Found, Rows};
use crate::stats::{Folds, Shortcut};
use crate::succinct::Columns;
use crate::text::codes::Symbol;

/// A bit for each slot of a query.
type Slots = u64;

/// A pattern whose `open` slots wait for its occurrences.
struct Unfinished {
    pattern: usize,
    open: Slots,
}

pub struct Tallier<'q> {
    query: &'q Query<'q>,
    number: usize,
    part: &'q Part,
    within: Option<usize>,
    stored: SmallVec<[Option<&'q Columns>; 8]>,
    folds: Option<Folds<'q>>,
}

impl<'q> Tallier<'q> {
    pub fn new(query: &'q Query<'q>, number: usize) -> Self {
        let part = &query.index.parts[number];
        let within = query.within[number];
        let stored = query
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
            folds: None,
        }
    }

    /// A row of words for each pattern, with positions counted across all parts.
    pub fn tally(&mut self, patterns: &[Matches]) -> Result<Vec<u64>> {
        let width = self.query.row_words;
        let mut rows = vec![0; patterns.len() * width];
        let mut batch = Batch::new();
        for (pattern, matches) in patterns.iter().enumerate() {
            let found = matches.in_part(self.number);
            if found.is_empty() {
                continue;
            }
            let row = &mut rows[pattern * width..][..width];
            let open = self.without_locating(matches, row)?;
            if open == 0 {
                continue;
            }
            if occurrence_count(found) > BATCH_ROWS.min(self.query.most_sorted) {
                self.fold_alone(matches, open, row)?;
                continue;
            }
            batch.push(Unfinished { pattern, open }, found, matches.length);
            if batch.is_full() {
                self.fold_batch(&mut batch, patterns, &mut rows)?;
            }
        }
        self.fold_batch(&mut batch, patterns, &mut rows)?;
        if self.part.shift > 0 {
            for row in rows.chunks_mut(width) {
                self.shift(row);
            }
        }
        Ok(rows)
    }

    fn fold_alone(&mut self, matches: &Matches, open: Slots, row: &mut [u64]) -> Result<()> {
        let mut ascending = self.query.ascending(self.number, matches);
        let folds = self.begin(matches);
        while let Some(starts) = ascending.next_chunk()? {
            folds.take(starts);
        }
        self.finish(matches, open, row);
        Ok(())
    }

    fn fold_batch(
        &mut self,
        batch: &mut Batch<Unfinished>,
        patterns: &[Matches],
        rows: &mut [u64],
    ) -> Result<()> {
        let width = self.query.row_words;
        batch.drain(self.part, |Unfinished { pattern, open }, starts| {
            let matches = &patterns[pattern];
            self.begin(matches).take(starts);
            self.finish(matches, open, &mut rows[pattern * width..][..width]);
            Ok(())
        })
    }

    /// Calls `deliver` with each record that has an occurrence, and its row.
    pub fn tally_records(
        &mut self,
        matches: &Matches,
        mut deliver: impl FnMut(u64, &[u64]) -> Result<()>,
    ) -> Result<()> {
        let records = self.part.records();
        if records.len() == 1 && self.part.annotations.uncertain.is_none() {
            let row = self.tally(std::slice::from_ref(matches))?;
            return if row[0] > 0 { deliver(0, &row) } else { Ok(()) };
        }
        let mut ascending = self.query.ascending(self.number, matches);
        let mut row = vec![0; self.query.row_words];
        let mut open = None;
        let mut kept = Vec::new();
        let mut close = |tallier: &mut Self, record| {
            tallier.finish(matches, Slots::MAX, &mut row);
            tallier.shift(&mut row);
            deliver(record, &row)
        };
        while let Some(starts) = ascending.next_chunk()? {
            starts.clone_into(&mut kept);
            self.query.retain(self.number, matches, &mut kept);
            let mut starts = &kept[..];
            while let Some(&first) = starts.first() {
                let record = records.containing(first);
                if open != Some(record) {
                    if let Some(before) = open.replace(record) {
                        close(self, before)?;
                    }
                    self.begin(matches);
                }
                let end = records.extent(record).end;
                let count = starts.partition_point(|&start| start < end);
                let (inside, rest) = starts.split_at(count.max(1));
                self.folds.as_mut().expect("begun above").take(inside);
                starts = rest;
            }
        }
        if let Some(last) = open {
            close(self, last)?;
        }
        Ok(())
    }

    fn shift(&self, row: &mut [u64]) {
        for Slot { group, words } in &self.query.slots {
            (group.family.shift)(&mut row[words.clone()], self.part.shift);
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
        for (index, slot) in self.query.slots.iter().enumerate() {
            let shortcut = slot.group.family.shortcut;
            let words = &mut row[slot.words.clone()];
            if shortcut == Shortcut::RowCount && everywhere {
                words[0] = count;
            } else if let Some(entry) = entry
                && let Some(columns) = self.stored[index]
            {
                if !read_stored(columns, entry, words) {
                    open |= 1 << index;
                }
            } else {
                match shortcut {
                    Shortcut::NoOverlaps | Shortcut::NoPairs if count == 1 => {}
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

    fn begin(&mut self, matches: &Matches) -> &mut Folds<'q> {
        let groups = self.query.slots.iter().map(|slot| slot.group);
        let folds = self
            .folds
            .get_or_insert_with(|| Folds::new(&self.part.annotations, self.within, groups));
        folds.begin(matches.length);
        folds
    }

    /// Writes the words of the `open` slots.
    fn finish(&mut self, matches: &Matches, mut open: Slots, mut row: &mut [u64]) {
        let folds = self.folds.as_mut().expect("begun before");
        folds.finish(&matches.codes_in(self.number), |family, words| {
            let slot = row
                .split_off_mut(..family.words)
                .expect("a row has every slot");
            if open & 1 == 1 {
                slot.copy_from_slice(words.expect("only progressions are given up"));
            }
            open >>= 1;
        });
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

/// True if no two occurrences overlap; false if some do, or if locating them is the cheaper test.
///
/// Two overlap only at a period p of the pattern P, and then P[..p]·P occurs.
fn never_overlaps<S: Symbol>(csa: &Csa, rows: &Rows, pattern: &[S]) -> bool {
    let mut steps_left = (rows.end - rows.start) * csa.sample;
    if steps_left < 2 * pattern.len() as u64 {
        return false;
    }
    let code = |at: usize| pattern[at].code(&csa.codes);
    // The longest border of each prefix, as in Knuth-Morris-Pratt.
    let mut borders = SmallVec::<[usize; 64]>::from_elem(0, pattern.len());
    let mut border = 0;
    for at in 1..pattern.len() {
        while border > 0 && code(at) != code(border) {
            border = borders[border - 1];
        }
        border += usize::from(code(at) == code(border));
        borders[at] = border;
    }
    while border > 0 {
        let period = pattern.len() - border;
        match steps_left.checked_sub(period as u64) {
            Some(left) if csa.extend(rows.clone(), &pattern[..period]).is_empty() => {
                steps_left = left;
            }
            _ => return false,
        }
        border = borders[border - 1];
    }
    true
}
