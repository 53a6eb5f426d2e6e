//! `variance`, `heaviest` and `heaviest_at`.
//!
//! The variance comes from squared deviations (Welford; Chan et al. to merge), since raw
//! moments cancel. Weights are measured from the first one, so that a large mean costs no digits.

use super::{Accumulator, Cell, Family, Input, Parameter, Pattern, Shortcut, Stat, Tally};

pub static FAMILY: Family = Family {
    name: "spread",
    columns: &["variance", "heaviest", "heaviest_at"],
    // Squared deviations, the heaviest weight, its place, the mean.
    words: 4,
    places: &[2],
    input: Input::Weights,
    parameter: Parameter::None,
    shortcut: Shortcut::None,
    closed_form: false,
    accumulator: |_, _| Box::<Spread>::default(),
    merge,
    cell: |column, tally| match column {
        _ if tally.count == 0 => Cell::Missing,
        0 => Cell::Float(tally.float(0) / tally.count as f64),
        1 => Cell::Float(tally.float(1)),
        _ => Cell::Place(tally.words[2]),
    },
};

impl Stat {
    /// The population variance of the occurrences' weights.
    pub const VARIANCE: Self = Self::of(&FAMILY, 0);
    /// The largest weight of an occurrence.
    pub const HEAVIEST: Self = Self::of(&FAMILY, 1);
    /// The first occurrence that has the largest weight.
    pub const HEAVIEST_AT: Self = Self::of(&FAMILY, 2);
}

fn merge(words: &mut [u64], count: u64, later: Tally) {
    let [squares, heaviest, mean] = [0, 1, 3].map(|word| f64::from_bits(words[word]));
    let apart = later.float(3) - mean;
    let share = later.count as f64 / (count as f64 + later.count as f64);
    words[0] = (squares + later.float(0) + apart * apart * count as f64 * share).to_bits();
    words[3] = (mean + apart * share).to_bits();
    if later.float(1) > heaviest {
        words[1] = later.words[1];
        words[2] = later.words[2];
    }
}

#[derive(Default)]
struct Spread {
    count: f64,
    origin: f64,
    mean: f64,
    squares: f64,
    heaviest: f64,
    heaviest_at: u64,
}

impl Accumulator for Spread {
    fn begin(&mut self, _: u64) {
        *self = Self::default();
    }

    fn take(&mut self, starts: &[u64], weights: &[f64]) {
        if self.count == 0.0 {
            self.origin = weights[0];
            self.heaviest = weights[0];
            self.heaviest_at = starts[0];
        }
        for (&start, &weight) in starts.iter().zip(weights) {
            let excess = weight - self.origin;
            let count = self.count + 1.0;
            let deviation = excess - self.mean;
            self.count = count;
            self.mean += deviation * count.recip();
            self.squares += deviation * (excess - self.mean);
            if weight > self.heaviest {
                self.heaviest = weight;
                self.heaviest_at = start;
            }
        }
    }

    fn finish(&mut self, _: Pattern, words: &mut [u64]) {
        let [squares, heaviest, mean] =
            [self.squares, self.heaviest, self.origin + self.mean].map(f64::to_bits);
        words.copy_from_slice(&[squares, heaviest, self.heaviest_at, mean]);
    }
}
