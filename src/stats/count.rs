//! `count`.

use super::{
    Accumulator, Cell, Family, Input, Parameter, Pattern, Progression, Shortcut, Stat, add_counts,
};

pub static FAMILY: Family = Family {
    name: "count",
    columns: &["count"],
    words: 1,
    places: &[],
    input: Input::Places,
    parameter: Parameter::None,
    shortcut: Shortcut::RowCount,
    closed_form: true,
    accumulator: |_, _| Box::new(Count(0)),
    merge: add_counts,
    cell: |_, tally| Cell::Int(tally.count),
};

impl Stat {
    /// The number of occurrences. In a weighted sequence, the positions where the pattern is
    /// probable enough.
    pub const COUNT: Self = Self::of(&FAMILY, 0);
}

struct Count(u64);

impl Accumulator for Count {
    fn begin(&mut self, _: u64) {
        self.0 = 0;
    }

    fn take(&mut self, starts: &[u64], _: &[f64]) {
        self.0 += starts.len() as u64;
    }

    fn take_progression(&mut self, progression: Progression) {
        self.0 += progression.count;
    }

    fn finish(&mut self, _: Pattern, words: &mut [u64]) {
        words[0] = self.0;
    }
}
