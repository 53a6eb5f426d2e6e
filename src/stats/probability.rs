//! `count`, `max_prob` and `mean_prob` in a weighted sequence.
//!
//! A position can stand in many strings of the family, and a string can hold a match that is
//! too improbable. So positions are made distinct first, and then weighed against the matrix.

use super::{Accumulator, Cell, Family, Input, Parameter, Pattern, Shortcut, Stat, Tally};
use crate::uncertain::Uncertain;
use crate::weights::PreciseSum;

pub static FAMILY: Family = Family {
    name: "probability",
    columns: &["count", "max_prob", "mean_prob"],
    // Positions, their greatest probability, the sum of their probabilities.
    words: 3,
    places: &[],
    input: Input::Probabilities,
    parameter: Parameter::None,
    shortcut: Shortcut::None,
    closed_form: false,
    accumulator: |annotations, _| {
        let matrix = annotations
            .uncertain
            .as_ref()
            .expect("the family is offered only with a matrix");
        Box::new(Probability {
            matrix,
            length: 0,
            starts: Vec::new(),
            distinct: 0,
        })
    },
    merge: |words, _, later: Tally| {
        words[0] = words[0].saturating_add(later.words[0]);
        words[1] = later.float(1).max(f64::from_bits(words[1])).to_bits();
        words[2] = (later.float(2) + f64::from_bits(words[2])).to_bits();
    },
    cell: |column, tally| match (column, tally.words[0]) {
        (0, count) => Cell::Int(count),
        (_, 0) => Cell::Missing,
        (1, _) => Cell::Float(tally.float(1)),
        (_, count) => Cell::Float(tally.float(2) / count as f64),
    },
};

impl Stat {
    /// What [`Stat::COUNT`] means in a weighted sequence.
    pub(crate) const PROBABLE_COUNT: Self = Self::of(&FAMILY, 0);
    /// In a weighted sequence, the greatest probability of an occurrence.
    pub const MAX_PROB: Self = Self::of(&FAMILY, 1);
    /// In a weighted sequence, the mean probability of the occurrences, each position once.
    pub const MEAN_PROB: Self = Self::of(&FAMILY, 2);
}

struct Probability<'a> {
    matrix: &'a Uncertain,
    length: u64,
    starts: Vec<u64>,
    /// The length of `starts` when repeats were last removed.
    distinct: usize,
}

impl Probability<'_> {
    fn remove_repeats(&mut self) {
        // The stable sort merges the ascending run of each string in linear time.
        self.starts.sort();
        self.starts.dedup();
        self.distinct = self.starts.len();
    }
}

impl Accumulator for Probability<'_> {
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

    fn finish(&mut self, pattern: Pattern, words: &mut [u64]) {
        self.remove_repeats();
        let mut count = 0;
        let mut greatest = 0.0;
        let mut sum = PreciseSum::default();
        for probability in self
            .starts
            .iter()
            .filter_map(|&start| self.matrix.probability(start, self.length, pattern))
        {
            count += 1;
            greatest = probability.max(greatest);
            sum.add(probability);
        }
        words.copy_from_slice(&[count, greatest.to_bits(), sum.value().to_bits()]);
    }
}
