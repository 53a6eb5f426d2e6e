//! `variance`, `heaviest` and `heaviest_at`.
//!
//! The variance comes from squared deviations (Welford; Chan et al. to merge), since raw
//! moments cancel. A mean is always measured from one of the weights, so a large one costs no digits.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::ValueKind;
use crate::annotation::Annotations;
use crate::annotation::weights::{PreciseSum, Weights};
use crate::stats::ahead::{Ahead, Lanes};
use crate::stats::summary::{Accumulator, Cell, Column, Counts, Input, Parameter, Summary};
use crate::text::codes::Pattern;
use crate::text::progression::Progression;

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
    /// The heaviest weight less the mean. Format 1 has the mean itself.
    lead: f64,
}

impl Summary for Spread {
    const NAME: &'static str = "spread";
    const COLUMNS: &'static [Column<Self>] = &[
        Column {
            name: "variance",
            kind: ValueKind::Float,
            read: |spread, known| {
                Cell::Float(spread.squares / known.count as f64).if_any(known.count)
            },
        },
        Column {
            name: "heaviest",
            kind: ValueKind::Float,
            read: |spread, known| Cell::Float(spread.heaviest).if_any(known.count),
        },
        Column {
            name: "heaviest_at",
            kind: ValueKind::Region,
            read: |spread, known| Cell::Place(spread.heaviest_at).if_any(known.count),
        },
    ];
    const INPUT: Input = Input::Weights;
    const CLOSED_FORM: bool = false;

    fn accumulator(annotations: &Annotations, _: Parameter) -> impl Accumulator<Summary = Self> {
        Spreading {
            weights: annotations
                .weights
                .as_ref()
                .expect("the family is offered only with weights"),
            ahead: Ahead::new(annotations, SpreadLanes::default()),
            so_far: Deviations::default(),
        }
    }

    fn append(&mut self, later: &Self, counts: Counts) {
        let mut all = self.deviations(counts.earlier);
        all.append(later.deviations(counts.later));
        *self = all.spread();
    }

    fn update_from_format_1(&mut self, count: u64) -> bool {
        let mean = self.lead;
        self.lead = self.heaviest - mean;
        let deviation = (self.squares / count as f64).sqrt();
        deviation == 0.0 || mean.abs() * f64::EPSILON <= 1e-10 * deviation
    }

    fn shift(&mut self, positions: u64) {
        self.heaviest_at = self.heaviest_at.wrapping_add(positions);
    }
}

impl Spread {
    fn deviations(&self, count: u64) -> Deviations {
        Deviations {
            count: count as f64,
            origin: self.heaviest,
            mean: -self.lead,
            squares: self.squares,
            heaviest: self.heaviest,
            heaviest_at: self.heaviest_at,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Deviations {
    count: f64,
    /// One of the weights, from which the mean is measured.
    origin: f64,
    mean: f64,
    squares: f64,
    heaviest: f64,
    heaviest_at: u64,
}

impl Deviations {
    /// For a first occurrence, which is still to be added.
    fn starting_with(at: u64, weight: f64) -> Self {
        Self {
            origin: weight,
            heaviest: weight,
            heaviest_at: at,
            ..Self::default()
        }
    }

    #[inline(always)]
    fn add(&mut self, at: u64, weight: f64) {
        let excess = weight - self.origin;
        let deviation = excess - self.mean;
        self.count += 1.0;
        self.mean += deviation * self.count.recip();
        self.squares += deviation * (excess - self.mean);
        let is_heavier = weight > self.heaviest;
        self.heaviest = select_unpredictable(is_heavier, weight, self.heaviest);
        self.heaviest_at = select_unpredictable(is_heavier, at, self.heaviest_at);
    }

    fn append(&mut self, later: Self) {
        if self.count == 0.0 {
            *self = later;
            return;
        }
        let apart = (later.origin - self.origin) + (later.mean - self.mean);
        let share = later.count / (self.count + later.count);
        self.squares += later.squares;
        self.squares += apart * apart * self.count * share;
        self.mean += apart * share;
        self.count += later.count;
        if later.heaviest > self.heaviest {
            self.heaviest = later.heaviest;
            self.heaviest_at = later.heaviest_at;
        }
    }

    fn spread(&self) -> Spread {
        Spread {
            squares: self.squares,
            heaviest: self.heaviest,
            heaviest_at: self.heaviest_at,
            lead: (self.heaviest - self.origin) - self.mean,
        }
    }
}

/// `Deviations` but for the count, with a member's number for a place.
#[derive(Default)]
struct SpreadLanes {
    origin: Vec<f64>,
    mean: Vec<f64>,
    squares: Vec<f64>,
    heaviest: Vec<f64>,
    heaviest_at: Vec<u64>,
}

impl Lanes for SpreadLanes {
    type Total = PreciseSum;
    type Lane = Deviations;

    fn with_len(&self, len: usize) -> Self {
        Self {
            origin: vec![0.0; len],
            mean: vec![0.0; len],
            squares: vec![0.0; len],
            heaviest: vec![0.0; len],
            heaviest_at: vec![0; len],
        }
    }

    #[inline(always)]
    fn add(&mut self, first: usize, member: u64, weights: &[f64]) {
        let lanes = first..first + weights.len();
        let origin = &mut self.origin[lanes.clone()];
        let mean = &mut self.mean[lanes.clone()];
        let squares = &mut self.squares[lanes.clone()];
        let heaviest = &mut self.heaviest[lanes.clone()];
        let heaviest_at = &mut self.heaviest_at[lanes];
        if member == 0 {
            origin.copy_from_slice(weights);
            heaviest.copy_from_slice(weights);
        }
        for (lane, &weight) in weights.iter().enumerate() {
            let mut so_far = Deviations {
                count: member as f64,
                origin: origin[lane],
                mean: mean[lane],
                squares: squares[lane],
                heaviest: heaviest[lane],
                heaviest_at: heaviest_at[lane],
            };
            so_far.add(member, weight);
            mean[lane] = so_far.mean;
            squares[lane] = so_far.squares;
            heaviest[lane] = so_far.heaviest;
            heaviest_at[lane] = so_far.heaviest_at;
        }
    }

    fn get(&self, lane: usize) -> Deviations {
        Deviations {
            count: 0.0,
            origin: self.origin[lane],
            mean: self.mean[lane],
            squares: self.squares[lane],
            heaviest: self.heaviest[lane],
            heaviest_at: self.heaviest_at[lane],
        }
    }
}

struct Spreading<'a> {
    weights: &'a Weights,
    ahead: Ahead<'a, SpreadLanes>,
    so_far: Deviations,
}

impl Accumulator for Spreading<'_> {
    type Summary = Spread;

    fn begin(&mut self, length: u64) {
        self.ahead.begin(length);
        self.so_far = Deviations::default();
    }

    fn take(&mut self, starts: &[u64], weights: &[f64]) {
        let mut so_far = self.so_far;
        if so_far.count == 0.0 {
            so_far = Deviations::starting_with(starts[0], weights[0]);
        }
        for (&start, &weight) in starts.iter().zip(weights) {
            so_far.add(start, weight);
        }
        self.so_far = so_far;
    }

    fn take_progression(&mut self, progression: Progression) {
        let terms = |range, terms: &mut Vec<f64>| self.weights.read(range, terms);
        if let Some(lane) = self.ahead.fold(progression.start, progression, terms) {
            self.so_far.append(Deviations {
                count: progression.count as f64,
                heaviest_at: progression.start + lane.heaviest_at * progression.step,
                ..lane
            });
        }
    }

    fn finish(&mut self, _: Pattern) -> Spread {
        self.so_far.spread()
    }

    fn is_left_out(&self) -> bool {
        self.ahead.is_left_out
    }
}
