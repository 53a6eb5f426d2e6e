//! `utility` and `mean`.

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::ValueKind;
use crate::annotation::Annotations;
use crate::annotation::weights::{PreciseSum, Weights};
use crate::stats::operator::Sum;
use crate::stats::summary::{Accumulator, Cell, Column, Counts, Input, Parameter, Summary};
use crate::stats::tiles::Tiles;
use crate::text::codes::Pattern;
use crate::text::progression::Progression;

impl Stat {
    /// The sum of the occurrences' weights. An occurrence weighs the sum of its positions' weights.
    pub const UTILITY: Self = Self::of::<Utility>("utility");
    /// The mean of the occurrences' weights.
    pub const MEAN: Self = Self::of::<Utility>("mean");
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Utility {
    sum: f64,
}

impl Summary for Utility {
    const NAME: &'static str = "utility";
    const COLUMNS: &'static [Column<Self>] = &[
        Column {
            name: "utility",
            kind: ValueKind::Float,
            read: |utility, _| Cell::Float(utility.sum),
        },
        Column {
            name: "mean",
            kind: ValueKind::Float,
            read: |utility, known| {
                Cell::Float(utility.sum / known.count as f64).if_any(known.count)
            },
        },
    ];
    const INPUT: Input = Input::Weights;
    const CLOSED_FORM: bool = true;

    fn accumulator(annotations: &Annotations, _: Parameter) -> impl Accumulator<Summary = Self> {
        let weights = annotations.weights.as_ref();
        SumOfWeights {
            weights: weights.expect("the family is offered only with weights"),
            tiles: Tiles::new(annotations.records.span()),
            length: 0,
            sum: PreciseSum::default(),
        }
    }

    fn append(&mut self, later: &Self, _: Counts) {
        self.sum += later.sum;
    }
}

struct SumOfWeights<'a> {
    weights: &'a Weights,
    tiles: Tiles<f64>,
    length: u64,
    sum: PreciseSum,
}

impl Accumulator for SumOfWeights<'_> {
    type Summary = Utility;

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
        let letters = |range| self.weights.sum(range);
        let total = self.tiles.fold(&Sum, &letters, progression, self.length);
        self.sum.add(total);
    }

    fn finish(&mut self, _: Pattern) -> Utility {
        Utility {
            sum: self.sum.value(),
        }
    }
}
