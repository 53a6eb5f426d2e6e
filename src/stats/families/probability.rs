//! `count`, `max_prob` and `mean_prob` in a weighted sequence.
//!
//! A position can stand in many strings of the family, and a string can hold a match that is
//! too improbable. So positions are made distinct first, and then weighed against the matrix.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use crate::ValueKind;
use crate::annotation::Annotations;
use crate::annotation::uncertain::{Uncertain, is_probable};
use crate::annotation::weights::PreciseSum;
use crate::stats::ahead::{Ahead, Lanes, Total};
use crate::stats::products::Products;
use crate::stats::summary::{Accumulator, Cell, Column, Counts, Input, Parameter, Summary};
use crate::text::codes::Pattern;
use crate::text::progression::Progression;
use crate::{Stat, limits};

impl Stat {
    /// What [`Stat::COUNT`] means in a weighted sequence.
    pub(crate) const PROBABLE_COUNT: Self = Self::of::<Probability>("count");
    /// In a weighted sequence, the greatest probability of an occurrence.
    pub const MAX_PROB: Self = Self::of::<Probability>("max_prob");
    /// In a weighted sequence, the mean probability of the occurrences, each position once.
    pub const MEAN_PROB: Self = Self::of::<Probability>("mean_prob");
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Probability {
    positions: u64,
    greatest: f64,
    sum: f64,
}

impl Summary for Probability {
    const NAME: &'static str = "probability";
    const COLUMNS: &'static [Column<Self>] = &[
        Column {
            name: "count",
            kind: ValueKind::Int,
            read: |all, _| Cell::Int(all.positions),
        },
        Column {
            name: "max_prob",
            kind: ValueKind::Float,
            read: |all, _| Cell::Float(all.greatest).if_any(all.positions),
        },
        Column {
            name: "mean_prob",
            kind: ValueKind::Float,
            read: |all, _| Cell::Float(all.sum / all.positions as f64).if_any(all.positions),
        },
    ];
    const INPUT: Input = Input::Probabilities;
    const CLOSED_FORM: bool = false;

    fn accumulator(annotations: &Annotations, _: Parameter) -> impl Accumulator<Summary = Self> {
        let matrix = annotations.uncertain.as_ref();
        let matrix = matrix.expect("the family is offered only with a matrix");
        Positions {
            matrix,
            products: Products::new(annotations, matrix),
            ahead: Ahead::new(
                annotations,
                ChanceLanes {
                    z: matrix.z,
                    ..ChanceLanes::default()
                },
            ),
            length: 0,
            starts: Vec::new(),
            distinct: 0,
            runs: Vec::new(),
        }
    }

    fn append(&mut self, later: &Self, _: Counts) {
        self.positions = self.positions.saturating_add(later.positions);
        self.greatest = self.greatest.max(later.greatest);
        self.sum += later.sum;
    }
}

#[derive(Clone, Copy)]
struct Product(f64);

impl Total for Product {
    const EMPTY: Self = Self(1.0);

    #[inline(always)]
    fn with(self, factor: f64) -> Self {
        // Far below any 1/z, and far above the numbers that are slow to multiply.
        const NEGLIGIBLE: f64 = 1e-100;
        let product = self.0 * factor;
        Self(if product < NEGLIGIBLE { 0.0 } else { product })
    }

    #[inline(always)]
    fn joined(self, other: Self) -> f64 {
        self.0 * other.0
    }
}

#[derive(Default)]
struct ChanceLanes {
    z: f64,
    positions: Vec<u64>,
    greatest: Vec<f64>,
    sum: Vec<f64>,
}

impl Lanes for ChanceLanes {
    type Total = Product;
    type Lane = Probability;

    fn with_len(&self, len: usize) -> Self {
        Self {
            z: self.z,
            positions: vec![0; len],
            greatest: vec![0.0; len],
            sum: vec![0.0; len],
        }
    }

    #[inline(always)]
    fn add(&mut self, first: usize, _: u64, probabilities: &[f64]) {
        let z = self.z;
        let positions = &mut self.positions[first..][..probabilities.len()];
        let greatest = &mut self.greatest[first..][..probabilities.len()];
        let sum = &mut self.sum[first..][..probabilities.len()];
        for (lane, &probability) in probabilities.iter().enumerate() {
            let occurs = is_probable(probability, z);
            let counted = select_unpredictable(occurs, probability, 0.0);
            positions[lane] += u64::from(occurs);
            greatest[lane] =
                select_unpredictable(counted > greatest[lane], counted, greatest[lane]);
            sum[lane] += counted;
        }
    }

    fn get(&self, lane: usize) -> Probability {
        Probability {
            positions: self.positions[lane],
            greatest: self.greatest[lane],
            sum: self.sum[lane],
        }
    }
}

/// A position of the sequence, above the number of a string that has the pattern there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Start(u64);

impl Start {
    const STRINGS: u64 = 2 * limits::Z as u64;

    fn position(self) -> u64 {
        self.0 / Self::STRINGS
    }

    fn string(self) -> u64 {
        self.0 % Self::STRINGS
    }
}

/// Occurrences in the sequence, and where the first stands among the strings.
struct Run {
    occurrences: Progression,
    source: u64,
}

impl Run {
    /// Those that can overlap come together in this order.
    fn key(position: u64, step: u64) -> (u64, u64) {
        (position % step, position)
    }
}

struct Positions<'a> {
    matrix: &'a Uncertain,
    products: Products<'a>,
    ahead: Ahead<'a, ChanceLanes>,
    length: u64,
    starts: Vec<Start>,
    /// The length of `starts` when repeats were last removed.
    distinct: usize,
    runs: Vec<Run>,
}

impl Positions<'_> {
    fn remove_repeats(&mut self) {
        // The stable sort merges the ascending run of each string in linear time.
        self.starts.sort();
        self.starts.dedup_by_key(|start| start.position());
        self.distinct = self.starts.len();
    }

    /// Joins the runs of all strings, and drops the starts that they hold.
    fn join_runs(&mut self) {
        let Some(first) = self.runs.first() else {
            return;
        };
        let step = first.occurrences.step;
        let key_of = |run: &Run| Run::key(run.occurrences.start, step);
        self.runs.sort_by_key(key_of);
        self.runs.dedup_by(|later, earlier| {
            let later = later.occurrences;
            let earlier = &mut earlier.occurrences;
            let touches =
                earlier.start % step == later.start % step && later.start <= earlier.last() + step;
            if touches {
                earlier.count = earlier.count.max((later.last() - earlier.start) / step + 1);
            }
            touches
        });
        self.starts.retain(|start| {
            let key = Run::key(start.position(), step);
            let started = &self.runs[..self.runs.partition_point(|run| key_of(run) <= key)];
            started
                .last()
                .is_none_or(|run| Run::key(run.occurrences.last(), step) < key)
        });
    }
}

impl Accumulator for Positions<'_> {
    type Summary = Probability;

    fn begin(&mut self, length: u64) {
        self.ahead.begin(length);
        self.length = length;
        self.distinct = 0;
        self.starts.clear();
        self.runs.clear();
    }

    fn take(&mut self, starts: &[u64], _: &[f64]) {
        let span = self.matrix.span;
        self.starts.extend(
            starts
                .iter()
                .map(|&start| Start(start % span * Start::STRINGS + start / span)),
        );
        if self.starts.len() > 2 * self.distinct + 64 {
            self.remove_repeats();
        }
    }

    fn take_progression(&mut self, progression: Progression) {
        self.runs.push(Run {
            occurrences: Progression {
                start: self.matrix.project(progression.start),
                ..progression
            },
            source: progression.start,
        });
    }

    fn finish(&mut self, pattern: Pattern) -> Probability {
        self.remove_repeats();
        self.join_runs();
        let mut all = Probability::default();
        let mut sum = PreciseSum::default();
        let mut add = |more: Probability| {
            all.positions += more.positions;
            all.greatest = all.greatest.max(more.greatest);
            sum.add(more.sum);
        };
        for start in &self.starts {
            let probability =
                self.products
                    .of(start.position(), start.string(), self.length, pattern);
            add(Probability {
                positions: u64::from(probability > 0.0),
                greatest: probability,
                sum: probability,
            });
        }
        for &Run {
            occurrences,
            source,
        } in &self.runs
        {
            let code_at =
                |position: u64| pattern((position - occurrences.start) % occurrences.step);
            let terms = |range, factors: &mut Vec<f64>| self.matrix.read(range, code_at, factors);
            add(self
                .ahead
                .fold(source, occurrences, terms)
                .unwrap_or_default());
        }
        Probability {
            sum: sum.value(),
            ..all
        }
    }

    fn is_left_out(&self) -> bool {
        self.ahead.is_left_out
    }
}
