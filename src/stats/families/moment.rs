//! `moment2`, `moment3`, ...

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::ValueKind;
use crate::annotation::Annotations;
use crate::annotation::weights::{PreciseSum, Weights};
use crate::stats::ahead::{Ahead, Lanes};
use crate::stats::summary::{Accumulator, Cell, Column, Counts, Input, Parameter, Summary, Takes};
use crate::text::codes::Pattern;
use crate::text::progression::Progression;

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
        kind: ValueKind::Float,
        read: |moment, _| Cell::Float(moment.sum),
    }];
    const INPUT: Input = Input::Weights;
    const TAKES: Takes = Takes::Power;
    const CLOSED_FORM: bool = false;

    fn accumulator(
        annotations: &Annotations,
        parameter: Parameter,
    ) -> impl Accumulator<Summary = Self> {
        let Parameter::Power(power) = parameter else {
            unreachable!("the family takes a power")
        };
        SumOfPowers {
            power,
            weights: annotations
                .weights
                .as_ref()
                .expect("the family is offered only with weights"),
            ahead: Ahead::new(
                annotations,
                PowerLanes {
                    power,
                    ..PowerLanes::default()
                },
            ),
            sum: PreciseSum::default(),
        }
    }

    fn append(&mut self, later: &Self, _: Counts) {
        self.sum += later.sum;
    }
}

#[derive(Default)]
struct PowerLanes {
    power: u32,
    /// The two floats of each `PreciseSum`.
    high: Vec<f64>,
    low: Vec<f64>,
    products: Vec<f64>,
}

impl Lanes for PowerLanes {
    type Total = PreciseSum;
    type Lane = PreciseSum;

    fn with_len(&self, len: usize) -> Self {
        Self {
            power: self.power,
            high: vec![0.0; len],
            low: vec![0.0; len],
            products: vec![0.0; len],
        }
    }

    #[inline(always)]
    fn add(&mut self, first: usize, _: u64, weights: &[f64]) {
        let products = &mut self.products[..weights.len()];
        if self.power > 2 {
            products.copy_from_slice(weights);
        }
        for _ in 2..self.power {
            for (product, weight) in products.iter_mut().zip(weights) {
                *product *= weight;
            }
        }
        let but_one = if self.power > 2 { products } else { weights };
        let high = &mut self.high[first..][..weights.len()];
        let low = &mut self.low[first..][..weights.len()];
        for (lane, (weight, product)) in weights.iter().zip(but_one).enumerate() {
            let mut sum = PreciseSum {
                high: high[lane],
                low: low[lane],
            };
            sum.add(product * weight);
            high[lane] = sum.high;
            low[lane] = sum.low;
        }
    }

    fn get(&self, lane: usize) -> PreciseSum {
        PreciseSum {
            high: self.high[lane],
            low: self.low[lane],
        }
    }
}

struct SumOfPowers<'a> {
    power: u32,
    weights: &'a Weights,
    ahead: Ahead<'a, PowerLanes>,
    sum: PreciseSum,
}

impl Accumulator for SumOfPowers<'_> {
    type Summary = Moment;

    fn begin(&mut self, length: u64) {
        self.ahead.begin(length);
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

    fn take_progression(&mut self, progression: Progression) {
        let terms = |range, terms: &mut Vec<f64>| self.weights.read(range, terms);
        if let Some(sum) = self.ahead.fold(progression.start, progression, terms) {
            self.sum.add_sum(sum);
        }
    }

    fn is_left_out(&self) -> bool {
        self.ahead.is_left_out
    }

    fn finish(&mut self, _: Pattern) -> Moment {
        Moment {
            sum: self.sum.value(),
        }
    }
}
