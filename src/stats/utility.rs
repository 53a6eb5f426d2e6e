//! `utility` and `mean`.

use super::{
    Accumulator, Cell, Family, Input, Parameter, Pattern, Progression, Shortcut, Stat, add_floats,
};
use crate::Sum;
use crate::custom::tiles::Tiles;
use crate::weights::{PreciseSum, Weights};

pub static FAMILY: Family = Family {
    name: "utility",
    columns: &["utility", "mean"],
    words: 1,
    places: &[],
    input: Input::Weights,
    parameter: Parameter::None,
    shortcut: Shortcut::None,
    closed_form: true,
    accumulator: |annotations, _| {
        let weights = annotations
            .weights
            .as_ref()
            .expect("the family is offered only with weights");
        let tiles = Tiles::new(annotations.records.span());
        Box::new(Utility {
            weights,
            tiles,
            length: 0,
            sum: PreciseSum::default(),
        })
    },
    merge: add_floats,
    cell: |column, tally| match (column, tally.count) {
        (0, _) => Cell::Float(tally.float(0)),
        (_, 0) => Cell::Missing,
        (_, count) => Cell::Float(tally.float(0) / count as f64),
    },
};

impl Stat {
    /// The sum of the occurrences' weights. An occurrence weighs the sum of its positions' weights.
    pub const UTILITY: Self = Self::of(&FAMILY, 0);
    /// The mean of the occurrences' weights.
    pub const MEAN: Self = Self::of(&FAMILY, 1);
}

struct Utility<'a> {
    weights: &'a Weights,
    tiles: Tiles<f64>,
    length: u64,
    sum: PreciseSum,
}

impl Accumulator for Utility<'_> {
    fn begin(&mut self, length: u64) {
        self.length = length;
        self.sum = PreciseSum::default();
    }

    fn take(&mut self, _: &[u64], weights: &[f64]) {
        for &weight in weights {
            self.sum.add(weight);
        }
    }

    fn take_progression(&mut self, progression: Progression) {
        self.sum.add(self.tiles.fold(
            &Sum,
            &|range| self.weights.sum(range),
            progression,
            self.length,
        ));
    }

    fn finish(&mut self, _: Pattern, words: &mut [u64]) {
        words[0] = self.sum.value().to_bits();
    }
}
