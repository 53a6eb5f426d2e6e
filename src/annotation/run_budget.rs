//! One budget for the statistics that have no closed form over a run, and so take a step for each
//! occurrence of each frequent substring there.
//!
//! The table is first made as if all of them fitted. If they did not, the steps that each length
//! asked for are known, and it is made again with the longest substrings left out. So the file does
//! not depend on the order in which the threads came.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::limits;

/// For each statistic. A perfect array of 8 Mbp with a period of 171 takes about this many, and so
/// do ten homopolymers of 200 kb.
const STEPS: u64 = 1 << 35;
const STEPS_A_LETTER: u64 = 16;
/// Lengths share a class if they agree in this many bits after their highest.
const CLASS_BITS: u32 = 5;

pub struct RunBudget {
    steps: AtomicU64,
    /// The shortest substring that is left out.
    too_long: AtomicU64,
    asked: AtomicU64,
    by_class: Vec<AtomicU64>,
    /// What was really worked out, letters read included.
    #[cfg(test)]
    pub taken: AtomicU64,
}

fn class_of(length: u64) -> usize {
    let shift = length.max(1).ilog2().saturating_sub(CLASS_BITS);
    ((u64::from(shift) << CLASS_BITS) + (length >> shift)) as usize
}

fn shortest_of(class: usize) -> u64 {
    let shift = (class as u64 >> CLASS_BITS).saturating_sub(1);
    (class as u64 - (shift << CLASS_BITS)) << shift
}

/// The steps that each statistic may take.
#[derive(Clone, Copy)]
pub struct RunSteps(pub u64);

impl RunSteps {
    pub fn usual(span: u64) -> Self {
        Self(STEPS + STEPS_A_LETTER * span)
    }
}

impl RunBudget {
    pub fn new(steps: u64) -> Self {
        Self {
            steps: steps.into(),
            too_long: u64::MAX.into(),
            asked: 0.into(),
            by_class: (0..=class_of(limits::SPAN)).map(|_| 0.into()).collect(),
            #[cfg(test)]
            taken: 0.into(),
        }
    }

    /// Whether a substring of `length` letters may walk so many occurrences.
    pub fn allows(&self, length: u64, occurrences: u64) -> bool {
        self.by_class[class_of(length)].fetch_add(occurrences, Relaxed);
        let asked = self.asked.fetch_add(occurrences, Relaxed) + occurrences;
        asked <= self.steps.load(Relaxed) && length < self.too_long.load(Relaxed)
    }

    /// If too much was asked, settles on the lengths that fit, and gives the shortest that does not.
    /// The table must then be made again.
    pub fn cut_if_overrun(&self) -> Option<u64> {
        let mut left = self.steps.load(Relaxed);
        for (class, asked) in self.by_class.iter().enumerate() {
            let Some(rest) = left.checked_sub(asked.load(Relaxed)) else {
                self.steps.store(u64::MAX, Relaxed);
                self.too_long.store(shortest_of(class), Relaxed);
                return Some(shortest_of(class));
            };
            left = rest;
        }
        None
    }

    #[inline(always)]
    pub fn count_taken(&self, _steps: u64) {
        #[cfg(test)]
        self.taken.fetch_add(_steps, Relaxed);
    }
}

#[test]
fn each_class_starts_where_the_one_before_ends() {
    for class in 1..=class_of(limits::SPAN) {
        assert_eq!(class_of(shortest_of(class)), class);
        assert_eq!(class_of(shortest_of(class) - 1), class - 1);
    }
}
