//! `moment2`, `moment3`, ...

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::annotation::Annotations;
use crate::annotation::weights::PreciseSum;
use crate::stats::summary::{Accumulator, Cell, Column, Counts, Input, Parameter, Summary, Takes};
use crate::text::codes::Pattern;

impl Stat {
    /// The sum of the occurrences' weights, each raised to `power`, from 2 to 16.
    pub const fn moment(power: u32) -> Self {
        Self {
            power,
            ..Self::of::<Moment>("moment")
        }
    }
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Moment {
    sum: f64,
}

impl Summary for Moment {
    const NAME: &'static str = "moment";
    const COLUMNS: &'static [Column<Self>] = &[Column {
        name: "moment",
        read: |moment, _| Cell::Float(moment.sum),
    }];
    const INPUT: Input = Input::Weights;
    const TAKES: Takes = Takes::Power;
    const CLOSED_FORM: bool = false;

    fn accumulator(_: &Annotations, parameter: Parameter) -> impl Accumulator<Summary = Self> {
        let Parameter::Power(power) = parameter else {
            unreachable!("the family takes a power")
        };
        SumOfPowers {
            power,
            sum: PreciseSum::default(),
        }
    }

    fn append(&mut self, later: &Self, _: Counts) {
        self.sum += later.sum;
    }
}

struct SumOfPowers {
    power: u32,
    sum: PreciseSum,
}

impl Accumulator for SumOfPowers {
    type Summary = Moment;

    fn begin(&mut self, _: u64) {
        self.sum = PreciseSum::default();
    }

    fn take(&mut self, _: &[u64], weights: &[f64]) {
        for &weight in weights {
            // Not `powi`, whose rounding may differ from one build to the next.
            let mut product = weight;
            for _ in 1..self.power {
                product *= weight;
            }
            self.sum.add(product);
        }
    }

    fn finish(&mut self, _: Pattern) -> Moment {
        Moment {
            sum: self.sum.value(),
        }
    }
}
