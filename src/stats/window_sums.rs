//! The weights of single occurrences.
//!
//! A build visits a substring before its extensions. So the sums of a long one are kept, and the next
//! length adds one weight to each.

use crate::annotation::weights::{PreciseSum, Weights};

/// A shorter window is added up about as soon as it is looked up.
const WORTH_KEEPING: u64 = 24;
const MOST_KEPT: usize = 1 << 16;
/// How far the prefetches run ahead.
const LEAD: usize = 12;

struct Kept {
    start: u64,
    sum: PreciseSum,
}

pub struct WindowSums<'a> {
    weights: &'a Weights,
    is_building: bool,
    length: u64,
    kept: Vec<Kept>,
    /// Those that are one position shorter, and how many of them start before the latest window.
    shorter: Vec<Kept>,
    passed: usize,
}

impl<'a> WindowSums<'a> {
    pub fn new(weights: &'a Weights, is_building: bool) -> Self {
        Self {
            weights,
            is_building,
            length: 0,
            kept: Vec::new(),
            shorter: Vec::new(),
            passed: 0,
        }
    }

    pub fn begin(&mut self, length: u64) {
        self.shorter.clear();
        if length == self.length + 1 {
            std::mem::swap(&mut self.shorter, &mut self.kept);
        }
        self.kept.clear();
        self.passed = 0;
        self.length = length;
    }

    /// Fills `sums` with one for each of the next ascending `starts`.
    pub fn weigh(&mut self, starts: &[u64], sums: &mut Vec<f64>) {
        if !self.is_building || self.length < WORTH_KEEPING {
            return self.weights.sum_windows(starts, self.length, sums);
        }
        sums.clear();
        for (index, &start) in starts.iter().enumerate() {
            if let Some(later) = starts.get(index + LEAD) {
                self.weights.prefetch(later + self.length - 1);
            }
            let sum = self.sum_at(start);
            if self.kept.len() < MOST_KEPT {
                self.kept.push(Kept { start, sum });
            }
            sums.push(sum.value());
        }
    }

    #[inline]
    fn sum_at(&mut self, start: u64) -> PreciseSum {
        let end = start + self.length;
        while let Some(shorter) = self.shorter.get(self.passed)
            && shorter.start <= start
        {
            self.passed += 1;
            if shorter.start == start {
                let mut sum = shorter.sum;
                sum.add(self.weights.at(end - 1));
                return sum;
            }
        }
        self.weights.precise_sum(start..end)
    }
}
