//! Writes the table: a section for each group in each scope, and the bitmap of used slots.

use super::{Fold, Rule, Walk, WalkPlan, scopes};
use crate::Result;
use crate::annotation::Annotations;
use crate::event::Listener;
use crate::format::Writer;
use crate::format::meta::Meta;
use crate::stats::{Folds, Group};
use crate::succinct::{ColumnsWriter, RankedBitsWriter};
use crate::sys::spool::Scratch;
use crate::text::buckets::Buckets;
use crate::text::codes::Pattern;
use crate::text::gather::Pass;
use crate::text::progression::Progression;

struct SectionWriter {
    name: String,
    words: usize,
    columns: ColumnsWriter,
}

/// The flag for "left out", and the summary.
fn words_of(group: Group) -> usize {
    1 + group.family.words
}

/// The most words in an entry, over all its sections.
pub fn entry_words(meta: &Meta) -> u64 {
    let groups = scopes(meta).flat_map(|within| Group::stored(meta, within));
    groups.map(|group| words_of(group) as u64).sum()
}

pub struct TableWriter<'a> {
    walk: Walk<'a, EveryScope<'a>>,
    stored: Stored,
}

/// The entries so far.
struct Stored {
    slots: RankedBitsWriter,
    sections: Vec<SectionWriter>,
    left_out: u64,
}

impl Stored {
    fn push(&mut self, slot: u64, mut entry: &[u64]) -> Result<()> {
        for section in &mut self.sections {
            let row = entry.split_off(..section.words).expect("a full entry");
            self.left_out += row[0];
            section.columns.push(row)?;
        }
        self.slots.set(slot)
    }
}

impl<'a> TableWriter<'a> {
    pub fn new(
        buckets: &'a Buckets<'a>,
        annotations: &'a Annotations,
        meta: &Meta,
        plan: WalkPlan,
        scratch: &Scratch,
        listener: &Listener,
    ) -> Result<Self> {
        let mut sections = Vec::new();
        let mut by_scope = Vec::new();
        for within in scopes(meta) {
            let mut groups = Group::stored(meta, within);
            groups.retain(|group| !group.family.follows_from_count(annotations));
            for &group in &groups {
                sections.push(SectionWriter {
                    name: group.section(within),
                    words: words_of(group),
                    columns: ColumnsWriter::new(scratch, words_of(group)),
                });
            }
            by_scope.push((within, groups));
        }
        let new_fold = move || {
            let mut scopes = Vec::new();
            for (within, groups) in &by_scope {
                scopes.push(Folds::new(annotations, *within, groups.iter().copied()));
            }
            EveryScope { scopes }
        };
        let slots = RankedBitsWriter::new(scratch, meta.rows / meta.tau);
        Ok(Self {
            walk: Walk::new(
                buckets,
                Rule::Frequent(meta.tau),
                plan,
                scratch,
                listener,
                new_fold,
            )?,
            stored: Stored {
                slots,
                sections,
                left_out: 0,
            },
        })
    }

    /// Takes the passes in order, and calls `reached` with the rows that are done.
    pub fn take_pass(&mut self, pass: &Pass, reached: impl Fn(u64)) -> Result<()> {
        let mut deliver = |slot, entry: &[u64]| self.stored.push(slot, entry);
        self.walk.take_pass(pass, &mut deliver, reached)
    }

    /// Gives the number of answers that were left out.
    pub fn finish(self, out: &mut Writer) -> Result<u64> {
        let Self { walk, mut stored } = self;
        walk.finish(&mut |slot, entry| stored.push(slot, entry))?;
        stored.slots.finish(out, "table.slots")?;
        for section in stored.sections {
            section.columns.finish(out, &section.name)?;
        }
        Ok(stored.left_out)
    }
}

/// Makes entries: for each group of each scope, a flag for "left out" and its words.
pub struct EveryScope<'a> {
    pub scopes: Vec<Folds<'a>>,
}

impl Fold for EveryScope<'_> {
    type Item = u64;

    fn begin(&mut self, length: u64) {
        for folds in &mut self.scopes {
            folds.begin(length);
        }
    }

    fn lengthen(&mut self, length: u64) -> bool {
        let mut is_done = true;
        for folds in &mut self.scopes {
            is_done &= folds.lengthen(length);
        }
        is_done
    }

    fn take(&mut self, starts: &[u64]) {
        for folds in &mut self.scopes {
            folds.take(starts);
        }
    }

    fn take_progression(&mut self, progression: Progression) {
        for folds in &mut self.scopes {
            folds.take_progression(progression);
        }
    }

    fn finish(&mut self, pattern: Pattern, entry: &mut Vec<u64>) {
        for folds in &mut self.scopes {
            folds.finish(pattern, |family, words| {
                entry.push(words.is_none().into());
                match words {
                    Some(words) => entry.extend_from_slice(words),
                    None => entry.resize(entry.len() + family.words, 0),
                }
            });
        }
    }
}
