//! Writes the table: a section for each measure in each scope, and the bitmap of used slots.

use super::{EveryScope, Rule, Walk, WalkPlan, scopes_of};
use crate::Result;
use crate::annotation::Annotations;
use crate::event::Listener;
use crate::format::Writer;
use crate::format::meta::Meta;
use crate::stats::Measure;
use crate::succinct::{ColumnsWriter, RankedBitsWriter};
use crate::sys::spool::Scratch;
use crate::text::buckets::Buckets;
use crate::text::gather::Pass;

struct SectionWriter {
    name: String,
    words: usize,
    columns: ColumnsWriter,
}

/// The flag for "left out", and the summary.
fn words_of(measure: Measure) -> usize {
    1 + measure.family.words
}

/// The most words in an entry, over all its sections.
pub fn entry_words(meta: &Meta) -> u64 {
    let measures = scopes_of(meta).flat_map(|within| Measure::stored(meta, within));
    measures.map(|measure| words_of(measure) as u64).sum()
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
        for within in scopes_of(meta) {
            let mut measures = Measure::stored(meta, within);
            measures.retain(|measure| !measure.family.follows_from_count(annotations));
            for &measure in &measures {
                sections.push(SectionWriter {
                    name: measure.section(within),
                    words: words_of(measure),
                    columns: ColumnsWriter::new(scratch, words_of(measure)),
                });
            }
            by_scope.push((within, measures));
        }
        let new_fold = move || {
            let mut fold = EveryScope::default();
            for (within, measures) in &by_scope {
                fold = fold.with(annotations, *within, measures);
            }
            fold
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
