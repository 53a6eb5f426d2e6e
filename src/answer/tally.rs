//! Tallies a batch of patterns in one shard: from the table if the pattern is frequent, without
//! locating if that can be avoided, and otherwise by folding its located occurrences.

use smallvec::SmallVec;

use super::Query;
use super::distances::{ByDistance, Slots};
use super::overlaps::never_overlaps;
use crate::Result;
use crate::bwt::Found;
use crate::locate::{Chunk, Keep, Schedule, Task};
use crate::repetitive::KnownUnits;
use crate::search::matches::{Letters, Matches, occurrence_count};
use crate::shard::Shard;
use crate::stats::Shortcut;
use crate::succinct::Columns;
use crate::text::units::Unit;

/// The tallies that each pattern is to have.
#[derive(Clone, Copy)]
pub struct Tallies {
    /// With several, there is one for each number of mismatches.
    pub distances: usize,
    /// Whether they are one shard's share of an answer.
    pub is_share: bool,
    /// Whether some have to be corrected afterwards.
    pub has_assays: bool,
}

/// A pattern's tallies within one record or file.
pub struct InUnit {
    pub pattern: usize,
    /// Counted across all shards.
    pub unit: u64,
    pub words: SmallVec<[u64; 6]>,
}

pub struct Tallier<'q> {
    query: &'q Query<'q>,
    number: usize,
    shard: &'q Shard,
    within: Option<usize>,
    stored: SmallVec<[Option<&'q Columns>; 8]>,
    folds: ByDistance<'q>,
    /// Whether its tallies are added to those of other shards.
    is_appended: bool,
}

impl<'q> Tallier<'q> {
    pub fn new(query: &'q Query<'q>, number: usize, wanted: Tallies) -> Self {
        let shards = &query.scope.index.shards;
        let shard = &shards[number];
        let within = query.scope.within[number];
        let slots = query.layout.slots.iter();
        let stored = slots.map(|slot| shard.table.columns(within, slot.measure));
        Self {
            query,
            number,
            shard,
            within,
            stored: stored.collect(),
            folds: ByDistance::new(query, number, wanted.distances),
            is_appended: wanted.is_share || shards.len() > 1,
        }
    }

    /// The tallies of each pattern, with positions counted across all shards.
    pub fn tally(&mut self, patterns: &[Matches]) -> Result<Vec<u64>> {
        self.query.scope.brake.check()?;
        let width = self.folds.words();
        let mut tallies = vec![0; patterns.len() * width];
        let is_count_alone = self.within.is_none() && self.query.layout.words == 1;
        if !is_count_alone && patterns.len() > 1 {
            self.prefetch_stored(patterns);
        }
        // By pattern: the slots that wait for its occurrences. Empty until there is one.
        let mut open = Vec::new();
        for (pattern, matches) in patterns.iter().enumerate() {
            let tally = &mut tallies[pattern * width..][..self.query.layout.words];
            let slots = match matches.motif() {
                Some(_) if is_count_alone => 0,
                Some(_) => Slots::MAX,
                None if matches.in_shard(self.number).is_empty() => 0,
                None => self.without_locating(matches, tally)?,
            };
            if slots != 0 {
                open.resize(patterns.len(), 0);
                open[pattern] = slots;
            }
        }
        if is_count_alone {
            self.count_motifs(patterns, &mut tallies)?;
        } else if !open.is_empty() {
            self.fold(patterns, &open, &mut tallies)?;
        }
        self.query.layout.shift(&mut tallies, self.shard.shift);
        Ok(tallies)
    }

    /// For the wanted patterns: the plain ones first, since a batch takes only one kind.
    fn tasks(
        &self,
        patterns: &[Matches],
        is_wanted: impl Fn(usize) -> bool,
    ) -> std::vec::IntoIter<Task> {
        let shard = self.number;
        let wanted = (0..patterns.len()).filter(|&pattern| is_wanted(pattern));
        let mut tasks: Vec<Task> = wanted.map(|pattern| Task { pattern, shard }).collect();
        tasks.sort_by_key(|task| patterns[task.pattern].motif().is_some());
        tasks.into_iter()
    }

    /// Fills the `open` slots of each pattern from its occurrences.
    fn fold(&mut self, patterns: &[Matches], open: &[Slots], tallies: &mut [u64]) -> Result<()> {
        let width = self.folds.words();
        let mut finish = |folds: &mut ByDistance, pattern: usize| {
            let tallies = &mut tallies[pattern * width..][..width];
            folds.finish(&patterns[pattern], open[pattern], tallies);
        };
        let tasks = self.tasks(patterns, |pattern| open[pattern] != 0);
        let mut schedule = Schedule::new(&self.query.scope, patterns, tasks, Keep::ImprobableToo);
        let mut latest = None;
        let mut take = |Task { pattern, .. }, chunk: Chunk| {
            if latest != Some(pattern) {
                if let Some(before) = latest.replace(pattern) {
                    finish(&mut self.folds, before);
                }
                self.folds.begin(&patterns[pattern]);
            }
            self.folds.take(chunk);
            Ok(())
        };
        while schedule.advance(&mut take)? {}
        if let Some(last) = latest {
            finish(&mut self.folds, last);
        }
        Ok(())
    }

    fn prefetch_stored(&self, patterns: &[Matches]) {
        let table = &self.shard.table;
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

    /// A tally is just its count.
    fn count_motifs(&self, patterns: &[Matches], tallies: &mut [u64]) -> Result<()> {
        let motifs: Vec<_> = patterns.iter().filter_map(Matches::motif).collect();
        if motifs.is_empty() {
            return Ok(());
        }
        let all = tallies.chunks_mut(self.folds.words()).zip(patterns);
        let of_motifs = all.filter(|(_, matches)| matches.motif().is_some());
        let counts = self.query.scope.seeker(self.number).count(&motifs)?;
        for ((tallies, _), counts) in of_motifs.zip(counts) {
            match tallies {
                [total] => *total = counts.into_iter().fold(0, u64::saturating_add),
                _ => tallies[..counts.len()].copy_from_slice(&counts),
            }
        }
        Ok(())
    }

    /// The tallies within each unit that has an occurrence. Those of one pattern are in order.
    pub fn tally_units(&mut self, patterns: &[Matches], unit: Unit) -> Result<Vec<InUnit>> {
        let shard = self.shard;
        let units = shard.annotations.units(unit);
        let first_unit = match unit {
            Unit::Record => shard.first_record,
            Unit::File => shard.first_file,
        };
        // The count in a weighted sequence's tally includes improbable places, so it cannot tell what occurs.
        if units.is_none() && shard.annotations.uncertain.is_none() {
            return self.tally_only_unit(patterns, first_unit);
        }
        let number = self.number;
        let may_occur = |pattern: usize| patterns[pattern].next_shard(number) == Some(number);
        let tasks = self.tasks(patterns, may_occur);
        let mut schedule = Schedule::new(&self.query.scope, patterns, tasks, Keep::Probable);
        let mut all = Vec::new();
        let mut open = None;
        let mut take = |Task { pattern, .. }, mut chunk: Chunk| {
            while let Some(&first) = chunk.starts.first() {
                let unit = units.map_or(0, |units| units.containing(first));
                if open != Some((pattern, unit)) {
                    if let Some((before, unit)) = open.replace((pattern, unit)) {
                        all.push(self.close(patterns, before, first_unit + unit));
                    }
                    self.folds.begin(&patterns[pattern]);
                }
                let end = units.map_or(u64::MAX, |units| units.extent(unit).end);
                let inside = chunk.starts.partition_point(|&start| start < end);
                self.folds.take(chunk.split_off(inside.max(1)));
            }
            Ok(())
        };
        while schedule.advance(&mut take)? {}
        if let Some((last, unit)) = open {
            all.push(self.close(patterns, last, first_unit + unit));
        }
        Ok(all)
    }

    /// The shard is all one unit, so its stored answers serve.
    fn tally_only_unit(&mut self, patterns: &[Matches], unit: u64) -> Result<Vec<InUnit>> {
        let mut all = Vec::new();
        for (pattern, words) in self.tally(patterns)?.chunks(self.folds.words()).enumerate() {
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

    fn close(&mut self, patterns: &[Matches], pattern: usize, unit: u64) -> InUnit {
        let mut words = SmallVec::from_elem(0, self.folds.words());
        self.folds
            .finish(&patterns[pattern], Slots::MAX, &mut words);
        self.query.layout.shift(&mut words, self.shard.shift);
        InUnit {
            pattern,
            unit,
            words,
        }
    }

    /// Fills what it can of the tally of a pattern that occurs, and says which slots are left.
    #[inline]
    fn without_locating(&self, matches: &Matches, tally: &mut [u64]) -> Result<Slots> {
        let count = occurrence_count(matches.in_shard(self.number));
        let everywhere = self.within.is_none();
        if everywhere && tally.len() == 1 {
            tally[0] = count;
            return Ok(0);
        }
        let entry = matches.table_entry(self.number)?;
        let mut open = 0;
        let mut open_if_overlaps = 0;
        let mut known_units = None;
        for (index, slot) in self.query.layout.slots.iter().enumerate() {
            let family = slot.measure.family;
            let shortcut = family.shortcut;
            let known_count = (open & 1 == 0).then_some(tally[0]);
            let words = &mut tally[slot.words.clone()];
            if shortcut == Shortcut::RowCount && everywhere {
                words[0] = count;
            } else if let Some(entry) = entry
                && let Some(columns) = self.stored[index]
            {
                let mut is_known = read_stored(columns, entry, words);
                if self.shard.file.version == 1 {
                    let is_precise =
                        (family.update_from_format_1)(words, known_count.unwrap_or(count));
                    is_known &= is_precise || !self.is_appended;
                }
                if !is_known {
                    open |= 1 << index;
                }
            } else {
                match shortcut {
                    Shortcut::NoOverlaps | Shortcut::NoPairs | Shortcut::NoRepeats(_)
                        if count == 1 => {}
                    Shortcut::NoRepeats(unit) => {
                        let known = known_units.get_or_insert_with(|| self.known_units(matches));
                        match (known_count, known.of(unit)) {
                            (Some(count), Some(units)) => words[0] = count.saturating_sub(units),
                            _ => open |= 1 << index,
                        }
                    }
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

    /// The records and files that have a pattern, where that needs no locating. It has occurrences
    /// in the query's scope.
    #[inline]
    fn known_units(&self, matches: &Matches) -> KnownUnits {
        let mut known = KnownUnits::default();
        if let Some(counts) = &self.shard.unit_counts
            && let [only] = matches.in_shard(self.number)
            && self.within.is_none()
        {
            known = counts.of(&only.rows(), matches.length);
        }
        let only_one = |unit| self.shard.annotations.units(unit).is_none().then_some(1);
        KnownUnits {
            records: only_one(Unit::Record).or(known.records),
            files: only_one(Unit::File).or(known.files),
        }
    }

    fn rules_out_overlaps(&self, matches: &Matches) -> bool {
        let Found::Rows(rows) = &matches.in_shard(self.number)[0].found else {
            return false;
        };
        match &matches.letters {
            Letters::Bytes(bytes) => never_overlaps(&self.shard.suffixes, rows, bytes),
            Letters::Tokens(tokens) => never_overlaps(&self.shard.suffixes, rows, tokens),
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
