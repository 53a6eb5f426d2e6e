//! `count`.

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::ValueKind;
use crate::annotation::Annotations;
use crate::stats::summary::{Accumulator, Cell, Column, Counts, Parameter, Shortcut, Summary};
use crate::text::codes::Pattern;
use crate::text::progression::Progression;

impl Stat {
    /// The number of occurrences. In a weighted sequence, the positions where the pattern is
    /// probable enough.
    pub const COUNT: Self = Self::of::<Count>("count");
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Count {
    occurrences: u64,
}

impl Summary for Count {
    const NAME: &'static str = "count";
    const COLUMNS: &'static [Column<Self>] = &[Column {
        name: "count",
        kind: ValueKind::Int,
        read: |_, known| Cell::Int(known.count),
    }];
    const SHORTCUT: Shortcut = Shortcut::RowCount;
    const CLOSED_FORM: bool = true;

    fn accumulator(_: &Annotations, _: Parameter) -> impl Accumulator<Summary = Self> {
        Self::default()
    }

    fn append(&mut self, later: &Self, _: Counts) {
        self.occurrences = self.occurrences.saturating_add(later.occurrences);
    }
}

impl Accumulator for Count {
    type Summary = Self;

    fn begin(&mut self, _: u64) {
        self.occurrences = 0;
    }

    fn take(&mut self, starts: &[u64], _: &[f64]) {
        self.occurrences += starts.len() as u64;
    }

    fn take_progression(&mut self, progression: Progression) {
        self.occurrences += progression.count;
    }

    fn finish(&mut self, _: Pattern) -> Self {
        *self
    }
}
