//! `moment2`, `moment3`, ...

use super::{Accumulator, Cell, Family, Input, Parameter, Pattern, Shortcut, Stat, add_floats};
use crate::weights::PreciseSum;

pub static FAMILY: Family = Family {
    name: "moment",
    columns: &["moment"],
    words: 1,
    places: &[],
    input: Input::Weights,
    parameter: Parameter::Power,
    shortcut: Shortcut::None,
    closed_form: false,
    accumulator: |_, [power, _]| {
        Box::new(Moment {
            power,
            sum: PreciseSum::default(),
        })
    },
    merge: add_floats,
    cell: |_, tally| Cell::Float(tally.float(0)),
};

impl Stat {
    /// The sum of the occurrences' weights, each raised to `power`, from 2 to 16.
    pub const fn moment(power: u32) -> Self {
        Self {
            power,
            ..Self::of(&FAMILY, 0)
        }
    }
}

struct Moment {
    power: u64,
    sum: PreciseSum,
}

impl Accumulator for Moment {
    fn begin(&mut self, _: u64) {
        self.sum = PreciseSum::default();
    }

    fn take(&mut self, _: &[u64], weights: &[f64]) {
        // Not `powi`, whose rounding may differ from one build to the next.
        for &weight in weights {
            self.sum
                .add((1..self.power).fold(weight, |product, _| product * weight));
        }
    }

    fn finish(&mut self, _: Pattern, words: &mut [u64]) {
        words[0] = self.sum.value().to_bits();
    }
}
