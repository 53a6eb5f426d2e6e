//! Answers a batch of patterns in one part: from the table if the pattern is frequent, without
//! locating if that can be avoided, and otherwise by folding its located occurrences.

use smallvec::SmallVec;

use super::matches::{Letters, Matches, row_count};
use super::occurrences::{BATCH_ROWS, Batch};
use super::part::Part;
use super::query::Query;
use crate::Result;
use crate::csa::{Csa, Rows};
use crate::stats::{Folds, Shortcut};
use crate::succinct::Columns;
use crate::text::alphabet::Symbol;

/// A bit for each group of a query.
type Groups = u64;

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
            .groups
            .iter()
            .map(|&(group, _)| part.table.columns(within, group))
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
        for (index, matches) in patterns.iter().enumerate() {
            let found = matches.in_part(self.number);
            let row = &mut rows[index * width..][..width];
            match if found.is_empty() {
                0
            } else {
                self.without_locating(matches, row)?
            } {
                0 => {}
                open if row_count(found) <= BATCH_ROWS.min(self.query.most_sorted) => {
                    batch.push((index, open), found, matches.length);
                }
                open => {
                    let mut ascending = self.query.ascending(self.number, matches);
                    let folds = self.begin(matches);
                    while let Some(starts) = ascending.next_chunk()? {
                        folds.take(starts);
                    }
                    self.finish(matches, open, row);
                }
            }
            if batch.is_full() || index + 1 == patterns.len() {
                batch.drain(self.part, |(index, open), starts| {
                    self.begin(&patterns[index]).take(starts);
                    self.finish(&patterns[index], open, &mut rows[index * width..][..width]);
                    Ok(())
                })?;
            }
        }
        for row in rows.chunks_mut(width).filter(|_| self.part.shift > 0) {
            self.shift(row);
        }
        Ok(rows)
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
            tallier.finish(matches, Groups::MAX, &mut row);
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
                    open.replace(record)
                        .map_or(Ok(()), |before| close(self, before))?;
                    self.begin(matches);
                }
                let (inside, rest) = starts.split_at(
                    starts
                        .partition_point(|&start| start < records.extent(record).end)
                        .max(1),
                );
                self.folds.as_mut().expect("begun above").take(inside);
                starts = rest;
            }
        }
        open.map_or(Ok(()), |record| close(self, record))
    }

    fn shift(&self, row: &mut [u64]) {
        for (group, start) in &self.query.groups {
            for word in group.family.places {
                row[start + word] = row[start + word].wrapping_add(self.part.shift);
            }
        }
    }

    /// Fills what it can of the row of a pattern that occurs, and says which groups are left.
    #[inline]
    fn without_locating(&self, matches: &Matches, row: &mut [u64]) -> Result<Groups> {
        let found = matches.in_part(self.number);
        let everywhere = self.within.is_none();
        let count = row_count(found);
        let rows = &found[0].rows;
        let solid = !matches!(matches.letters, Letters::Sets(_));
        if everywhere && row.len() == 1 {
            row[0] = count;
            return Ok(0);
        }
        let entry = (solid && self.part.table.rule.stores(matches.length, count))
            .then(|| {
                self.part
                    .table
                    .entry(rows.start, matches.length)
                    .ok_or_else(|| self.part.csa.damaged())
            })
            .transpose()?;
        let mut open = 0;
        let mut needs_overlaps = 0;
        for (index, (&(group, start), stored)) in
            self.query.groups.iter().zip(&self.stored).enumerate()
        {
            match (group.family.shortcut, entry.zip(*stored)) {
                (Shortcut::RowCount, _) if everywhere => row[start] = count,
                (_, Some((entry, columns))) => {
                    let mut values = columns.row(entry);
                    open |= u64::from(values.next() != Some(0)) << index;
                    for (word, value) in row[start..start + group.family.words]
                        .iter_mut()
                        .zip(values)
                    {
                        *word = value;
                    }
                }
                (Shortcut::NoOverlaps | Shortcut::NoPairs, _) if count == 1 => {}
                (Shortcut::NoOverlaps, _) => needs_overlaps |= 1 << index,
                _ => open |= 1 << index,
            }
        }
        let ruled_out = open == 0
            && needs_overlaps != 0
            && match &matches.letters {
                Letters::Bytes(bytes) => never_overlaps(&self.part.csa, rows, bytes),
                Letters::Tokens(tokens) => never_overlaps(&self.part.csa, rows, tokens),
                _ => false,
            };
        Ok(if ruled_out { 0 } else { open | needs_overlaps })
    }

    fn begin(&mut self, matches: &Matches) -> &mut Folds<'q> {
        let groups = self.query.groups.iter().map(|&(group, _)| group);
        let folds = self
            .folds
            .get_or_insert_with(|| Folds::new(&self.part.annotations, self.within, groups));
        folds.begin(matches.length);
        folds
    }

    /// Writes the words of the `open` groups.
    fn finish(&mut self, matches: &Matches, mut open: Groups, mut row: &mut [u64]) {
        self.folds.as_mut().expect("begun before").finish(
            &matches.codes_in(self.number),
            |family, words| {
                let slot = row
                    .split_off_mut(..family.words)
                    .expect("a row has every group");
                if open & 1 == 1 {
                    slot.copy_from_slice(words.expect("only progressions are given up"));
                }
                open >>= 1;
            },
        );
    }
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
