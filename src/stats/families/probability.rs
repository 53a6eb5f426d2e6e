//! `count`, `max_prob` and `mean_prob` in a weighted sequence.
//!
//! A position can stand in many strings of the family, and a string can hold a match that is
//! too improbable. So positions are made distinct first, and then weighed against the matrix.

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::annotation::Annotations;
use crate::annotation::uncertain::Uncertain;
use crate::annotation::weights::PreciseSum;
use crate::stats::summary::{Accumulator, Cell, Column, Counts, Input, Parameter, Summary};
use crate::text::codes::Pattern;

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
            read: |all, _| Cell::Int(all.positions),
        },
        Column {
            name: "max_prob",
            read: |all, _| Cell::Float(all.greatest).if_any(all.positions),
        },
        Column {
            name: "mean_prob",
            read: |all, _| Cell::Float(all.sum / all.positions as f64).if_any(all.positions),
        },
    ];
    const INPUT: Input = Input::Probabilities;
    const CLOSED_FORM: bool = false;

    fn accumulator(annotations: &Annotations, _: Parameter) -> impl Accumulator<Summary = Self> {
        let matrix = annotations.uncertain.as_ref();
        Positions {
            matrix: matrix.expect("the family is offered only with a matrix"),
            length: 0,
            starts: Vec::new(),
            distinct: 0,
        }
    }

    fn append(&mut self, later: &Self, _: Counts) {
        self.positions = self.positions.saturating_add(later.positions);
        self.greatest = self.greatest.max(later.greatest);
        self.sum += later.sum;
    }
}

struct Positions<'a> {
    matrix: &'a Uncertain,
    length: u64,
    starts: Vec<u64>,
    /// The length of `starts` when repeats were last removed.
    distinct: usize,
}

impl Positions<'_> {
    fn remove_repeats(&mut self) {
        // The stable sort merges the ascending run of each string in linear time.
        self.starts.sort();
        self.starts.dedup();
        self.distinct = self.starts.len();
    }
}

impl Accumulator for Positions<'_> {
    type Summary = Probability;

    fn begin(&mut self, length: u64) {
        self.length = length;
        self.distinct = 0;
        self.starts.clear();
    }

    fn take(&mut self, starts: &[u64], _: &[f64]) {
        self.starts
            .extend(starts.iter().map(|&start| self.matrix.project(start)));
        if self.starts.len() > 2 * self.distinct + 64 {
            self.remove_repeats();
        }
    }

    fn finish(&mut self, pattern: Pattern) -> Probability {
        self.remove_repeats();
        let mut all = Probability::default();
        let mut sum = PreciseSum::default();
        for &start in &self.starts {
            if let Some(probability) = self.matrix.probability(start, self.length, pattern) {
                all.positions += 1;
                all.greatest = all.greatest.max(probability);
                sum.add(probability);
            }
        }
        all.sum = sum.value();
        all
    }
}
