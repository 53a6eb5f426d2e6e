//! `first` and `last`.

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::ValueKind;
use crate::annotation::Annotations;
use crate::stats::summary::{Accumulator, Cell, Column, Counts, Parameter, Summary};
use crate::text::codes::Pattern;
use crate::text::progression::Progression;

impl Stat {
    /// The first occurrence.
    pub const FIRST: Self = Self::of::<Ends>("first");
    /// The last occurrence.
    pub const LAST: Self = Self::of::<Ends>("last");
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Ends {
    first: u64,
    last: u64,
}

impl Summary for Ends {
    const NAME: &'static str = "ends";
    const COLUMNS: &'static [Column<Self>] = &[
        Column {
            name: "first",
            kind: ValueKind::Region,
            read: |ends, known| Cell::Place(ends.first).if_any(known.count),
        },
        Column {
            name: "last",
            kind: ValueKind::Region,
            read: |ends, known| Cell::Place(ends.last).if_any(known.count),
        },
    ];
    const CLOSED_FORM: bool = true;

    fn accumulator(_: &Annotations, _: Parameter) -> impl Accumulator<Summary = Self> {
        EndsSoFar::default()
    }

    fn append(&mut self, later: &Self, _: Counts) {
        self.last = later.last;
    }

    fn shift(&mut self, positions: u64) {
        self.first = self.first.wrapping_add(positions);
        self.last = self.last.wrapping_add(positions);
    }
}

#[derive(Default)]
struct EndsSoFar {
    ends: Option<Ends>,
}

impl EndsSoFar {
    fn reach(&mut self, first: u64, last: u64) {
        let first = self.ends.map_or(first, |ends| ends.first);
        self.ends = Some(Ends { first, last });
    }
}

impl Accumulator for EndsSoFar {
    type Summary = Ends;

    fn begin(&mut self, _: u64) {
        self.ends = None;
    }

    fn lengthen(&mut self, _: u64) -> bool {
        true
    }

    fn take(&mut self, starts: &[u64], _: &[f64]) {
        self.reach(starts[0], starts[starts.len() - 1]);
    }

    fn take_progression(&mut self, progression: Progression) {
        self.reach(progression.start, progression.last());
    }

    fn finish(&mut self, _: Pattern) -> Ends {
        self.ends.unwrap_or_default()
    }
}
