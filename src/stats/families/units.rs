//! `records` and `files`: how many units have an occurrence.

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::ValueKind;
use crate::annotation::Annotations;
use crate::stats::repeats::Repeats;
use crate::stats::summary::{Accumulator, Cell, Column, Counts, Parameter, Shortcut, Summary};
use crate::text::units::Unit;

impl Stat {
    /// How many records have an occurrence. [`Request::all`](crate::Request::all) leaves it out.
    pub const RECORDS: Self = Self::of::<InRecords>("records");
    /// How many [files](crate::Source) have an occurrence. [`Request::all`](crate::Request::all) leaves it out.
    pub const FILES: Self = Self::of::<InFiles>("files");
}

pub type InRecords = InUnits<false>;
pub type InFiles = InUnits<true>;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct InUnits<const IS_FILES: bool> {
    /// Occurrences that are not the first of their unit.
    repeats: u64,
}

impl<const IS_FILES: bool> InUnits<IS_FILES> {
    const UNIT: Unit = if IS_FILES { Unit::File } else { Unit::Record };
}

impl<const IS_FILES: bool> Summary for InUnits<IS_FILES> {
    const NAME: &'static str = if IS_FILES { "files" } else { "records" };
    const COLUMNS: &'static [Column<Self>] = &[Column {
        name: Self::NAME,
        kind: ValueKind::Int,
        read: |summary, known| Cell::Int(known.count.wrapping_sub(summary.repeats)),
    }];
    const SHORTCUT: Shortcut = Shortcut::NoRepeats(Self::UNIT);
    const CLOSED_FORM: bool = true;
    const IN_ALL: bool = false;

    fn accumulator(annotations: &Annotations, _: Parameter) -> impl Accumulator<Summary = Self> {
        let units = annotations.units(Self::UNIT);
        Repeats::new(units, annotations.aids(Self::UNIT), |repeats| Self {
            repeats,
        })
    }

    fn append(&mut self, later: &Self, _: Counts) {
        self.repeats = self.repeats.wrapping_add(later.repeats);
    }
}
