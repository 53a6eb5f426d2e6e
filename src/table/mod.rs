//! Answers for the frequent substrings, keyed by (range start, length).
//!
//! At most n/τ entries. A look-up is one rank on the bitmap of used slots, and a packed read.

mod flat;
mod periodic;
mod rule;
mod scopes;
mod shares;
mod short;
mod visitor;
mod walk;
mod write;

pub use rule::Rule;
pub use scopes::EveryScope;
pub use visitor::Fold;
pub use walk::{Walk, WalkPlan};
pub use write::{TableWriter, entry_words};

use crate::Result;
use crate::format::Container;
use crate::format::meta::Meta;
use crate::stats::Measure;
use crate::succinct::{Columns, RankedBits};

pub struct Table {
    pub rule: Rule,
    slots: RankedBits,
    sections: Vec<Section>,
}

/// One measure's answers. An entry is a flag for "left out", then the words of its summary.
struct Section {
    within: Option<usize>,
    measure: Measure,
    columns: Columns,
}

/// The whole text, then each set of intervals.
fn scopes_of(meta: &Meta) -> impl Iterator<Item = Option<usize>> + use<> {
    std::iter::once(None).chain((0..meta.within.len()).map(Some))
}

impl Table {
    pub fn load(file: &Container, meta: &Meta) -> Result<Self> {
        let mut sections = Vec::new();
        for within in scopes_of(meta) {
            for measure in Measure::stored(meta, within) {
                let name = measure.section(within);
                // A family newer than the file has no section, and is answered by locating.
                if file.has(&name) {
                    let columns = Columns::load(file, &name)?;
                    sections.push(Section {
                        within,
                        measure,
                        columns,
                    });
                }
            }
        }
        Ok(Self {
            rule: Rule::Frequent(meta.tau),
            slots: RankedBits::load(file, "table.slots")?,
            sections,
        })
    }

    pub fn entries(&self) -> u64 {
        self.slots.ones()
    }

    /// The answers that the build had no time for.
    pub fn left_out(&self) -> u64 {
        let mut left_out = 0;
        for Section {
            measure, columns, ..
        } in &self.sections
        {
            if !measure.family.closed_form {
                let flag = |&entry: &u64| columns.first_column(entry).get(entry) != 0;
                left_out += (0..columns.rows()).filter(flag).count() as u64;
            }
        }
        left_out
    }

    /// The entry of a frequent substring; `None` only if the file is damaged.
    #[inline]
    pub fn entry(&self, row: u64, length: u64) -> Option<u64> {
        self.slots.rank_if_set(self.rule.slot(row, length))
    }

    /// Starts loading the answers of some frequent substrings, so that their misses overlap.
    pub fn prefetch<'c>(&self, slots: &[u64], sections: impl Iterator<Item = &'c Columns>) {
        for &slot in slots {
            self.slots.prefetch(slot);
        }
        let entries: Vec<u64> = slots
            .iter()
            .filter_map(|&slot| self.slots.rank_if_set(slot))
            .collect();
        for columns in sections {
            for &entry in &entries {
                columns.prefetch_directory(entry);
            }
            for &entry in &entries {
                columns.prefetch(entry);
            }
        }
    }

    pub fn columns(&self, within: Option<usize>, measure: Measure) -> Option<&Columns> {
        let is_wanted = |section: &&Section| section.within == within && section.measure == measure;
        Some(&self.sections.iter().find(is_wanted)?.columns)
    }
}
