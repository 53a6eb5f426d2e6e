//! The probabilities of single occurrences, in a time that does not grow with their length.
//!
//! A build visits a substring before its extensions. So a long product is kept, and the next length
//! adds one factor. The factors come in the same order as ever, so the result has the same bits.

use rustc_hash::FxHashMap;

use crate::annotation::Annotations;
use crate::annotation::run_budget::RunBudget;
use crate::annotation::uncertain::Uncertain;
use crate::text::codes::Pattern;

/// Fewer factors are multiplied sooner than a product is looked up.
const WORTH_KEEPING: u64 = 16;

/// The probability of the first `length` letters of one string, from some position.
#[derive(Clone, Copy)]
struct Kept {
    string: u64,
    length: u64,
    probability: f64,
}

pub struct Products<'a> {
    matrix: &'a Uncertain,
    /// Absent in a query, whose occurrences do not say which string they are in.
    budget: Option<&'a RunBudget>,
    /// By position.
    kept: FxHashMap<u64, Kept>,
}

impl<'a> Products<'a> {
    pub fn new(annotations: &'a Annotations, matrix: &'a Uncertain) -> Self {
        Self {
            matrix,
            budget: annotations.run_budget.as_ref(),
            kept: FxHashMap::default(),
        }
    }

    /// The probability of a pattern that `string` has at `position`; 0 if it is below 1/z.
    #[inline]
    pub fn of(&mut self, position: u64, string: u64, length: u64, pattern: Pattern) -> f64 {
        let matrix = self.matrix;
        let factors = || matrix.count_below(position + length) - matrix.count_below(position);
        let Some(budget) = self
            .budget
            .filter(|_| length > WORTH_KEEPING && factors() > WORTH_KEEPING)
        else {
            return matrix.times_letters(1.0, position, 0..length, pattern);
        };
        if self.kept.len() as u64 > matrix.span / 4 {
            self.kept.clear();
        }
        let fresh = Kept {
            string,
            length: 0,
            probability: 1.0,
        };
        let kept = self.kept.entry(position).or_insert(fresh);
        if kept.string != string || kept.length > length {
            *kept = fresh;
        }
        budget.count_taken(length - kept.length);
        kept.probability =
            matrix.times_letters(kept.probability, position, kept.length..length, pattern);
        kept.length = length;
        kept.probability
    }
}
