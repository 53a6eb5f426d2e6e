//! `variance`, `heaviest` and `heaviest_at`.
//!
//! The variance comes from squared deviations (Welford; Chan et al. to merge), since raw
//! moments cancel. Weights are measured from the first one, so that a large mean costs no digits.

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::annotation::Annotations;
use crate::stats::summary::{Accumulator, Cell, Column, Counts, Input, Parameter, Summary};
use crate::text::codes::Pattern;

impl Stat {
    /// The population variance of the occurrences' weights.
    pub const VARIANCE: Self = Self::of::<Spread>("variance");
    /// The largest weight of an occurrence.
    pub const HEAVIEST: Self = Self::of::<Spread>("heaviest");
    /// The first occurrence that has the largest weight.
    pub const HEAVIEST_AT: Self = Self::of::<Spread>("heaviest_at");
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Spread {
    /// The sum of the squared deviations from the mean.
    squares: f64,
    heaviest: f64,
    heaviest_at: u64,
    mean: f64,
}

impl Summary for Spread {
    const NAME: &'static str = "spread";
    const COLUMNS: &'static [Column<Self>] = &[
        Column {
            name: "variance",
            read: |spread, found| {
                Cell::Float(spread.squares / found.count as f64).if_any(found.count)
            },
        },
        Column {
            name: "heaviest",
            read: |spread, found| Cell::Float(spread.heaviest).if_any(found.count),
        },
        Column {
            name: "heaviest_at",
            read: |spread, found| Cell::Place(spread.heaviest_at).if_any(found.count),
        },
    ];
    const INPUT: Input = Input::Weights;
    const CLOSED_FORM: bool = false;

    fn accumulator(_: &Annotations, _: Parameter) -> impl Accumulator<Summary = Self> {
        Deviations::default()
    }

    fn append(&mut self, later: &Self, counts: Counts) {
        let earlier_count = counts.earlier as f64;
        let later_count = counts.later as f64;
        let apart = later.mean - self.mean;
        let share = later_count / (earlier_count + later_count);
        self.squares += later.squares;
        self.squares += apart * apart * earlier_count * share;
        self.mean += apart * share;
        if later.heaviest > self.heaviest {
            self.heaviest = later.heaviest;
            self.heaviest_at = later.heaviest_at;
        }
    }

    fn shift(&mut self, positions: u64) {
        self.heaviest_at = self.heaviest_at.wrapping_add(positions);
    }
}

#[derive(Default)]
struct Deviations {
    count: f64,
    /// The first weight. Until `finish`, the mean is measured from it.
    origin: f64,
    so_far: Spread,
}

impl Accumulator for Deviations {
    type Summary = Spread;

    fn begin(&mut self, _: u64) {
        *self = Self::default();
    }

    fn take(&mut self, starts: &[u64], weights: &[f64]) {
        let spread = &mut self.so_far;
        if self.count == 0.0 {
            self.origin = weights[0];
            spread.heaviest = weights[0];
            spread.heaviest_at = starts[0];
        }
        for (&start, &weight) in starts.iter().zip(weights) {
            let excess = weight - self.origin;
            let deviation = excess - spread.mean;
            self.count += 1.0;
            spread.mean += deviation * self.count.recip();
            spread.squares += deviation * (excess - spread.mean);
            if weight > spread.heaviest {
                spread.heaviest = weight;
                spread.heaviest_at = start;
            }
        }
    }

    fn finish(&mut self, _: Pattern) -> Spread {
        Spread {
            mean: self.origin + self.so_far.mean,
            ..self.so_far
        }
    }
}
