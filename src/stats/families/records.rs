//! `records`.

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::annotation::Annotations;
use crate::stats::repeats::Repeats;
use crate::stats::summary::{Accumulator, Cell, Column, Counts, Parameter, Shortcut, Summary};

impl Stat {
    /// How many records have an occurrence. [`Request::all`](crate::Request::all) leaves it out.
    pub const RECORDS: Self = Self::of::<InRecords>("records");
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct InRecords {
    /// Occurrences that are not the first of their record.
    repeats: u64,
}

impl Summary for InRecords {
    const NAME: &'static str = "records";
    const COLUMNS: &'static [Column<Self>] = &[Column {
        name: "records",
        read: |summary, found| Cell::Int(found.count.wrapping_sub(summary.repeats)),
    }];
    const SHORTCUT: Shortcut = Shortcut::NoRepeats;
    const CLOSED_FORM: bool = true;
    const IN_ALL: bool = false;

    fn accumulator(annotations: &Annotations, _: Parameter) -> impl Accumulator<Summary = Self> {
        Repeats::new(
            Some(&annotations.records),
            &annotations.record_aids,
            |repeats| Self { repeats },
        )
    }

    fn from_count(annotations: &Annotations, count: u64) -> Option<Self> {
        let repeats = count.saturating_sub(1);
        (annotations.records.len() == 1).then_some(Self { repeats })
    }

    fn append(&mut self, later: &Self, _: Counts) {
        self.repeats = self.repeats.wrapping_add(later.repeats);
    }
}
