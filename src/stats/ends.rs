//! `first` and `last`.

use super::{Accumulator, Cell, Family, Input, Parameter, Pattern, Progression, Shortcut, Stat};

pub static FAMILY: Family = Family {
    name: "ends",
    columns: &["first", "last"],
    words: 2,
    places: &[0, 1],
    input: Input::Places,
    parameter: Parameter::None,
    shortcut: Shortcut::None,
    closed_form: true,
    accumulator: |_, _| Box::new(Ends(None)),
    merge: |words, _, later| words[1] = later.words[1],
    cell: |column, tally| {
        if tally.count == 0 {
            Cell::Missing
        } else {
            Cell::Place(tally.words[column])
        }
    },
};

impl Stat {
    /// The first occurrence.
    pub const FIRST: Self = Self::of(&FAMILY, 0);
    /// The last occurrence.
    pub const LAST: Self = Self::of(&FAMILY, 1);
}

struct Ends(Option<[u64; 2]>);

impl Ends {
    fn reach(&mut self, first: u64, last: u64) {
        self.0.get_or_insert([first; 2])[1] = last;
    }
}

impl Accumulator for Ends {
    fn begin(&mut self, _: u64) {
        self.0 = None;
    }

    fn take(&mut self, starts: &[u64], _: &[f64]) {
        self.reach(starts[0], starts[starts.len() - 1]);
    }

    fn take_progression(&mut self, progression: Progression) {
        self.reach(progression.start, progression.last());
    }

    fn finish(&mut self, _: Pattern, words: &mut [u64]) {
        words.copy_from_slice(&self.0.unwrap_or_default());
    }
}
