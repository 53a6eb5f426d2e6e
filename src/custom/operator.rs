//! Associative, commutative operators, and folds over ranges of their values.

use std::ops::Range;

/// An associative and commutative way to combine values, such as a sum or a maximum.
pub trait Operator: Send + Sync {
    /// What is combined.
    type Value: Clone + Send + Sync;

    /// Combines two values. Neither their order nor their grouping may matter.
    fn combine(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// Combines `times` ≥ 1 copies of a value. The default takes O(log `times`) steps.
    fn repeat(&self, value: &Self::Value, times: u64) -> Self::Value {
        (0..times.max(1).ilog2())
            .rev()
            .fold(value.clone(), |half, bit| {
                let doubled = self.combine(&half, &half);
                if times >> bit & 1 == 1 {
                    self.combine(&doubled, value)
                } else {
                    doubled
                }
            })
    }
}

/// The sum of `f64` values.
#[derive(Clone, Copy, Debug)]
pub struct Sum;

/// The least of `f64` values.
#[derive(Clone, Copy, Debug)]
pub struct Min;

/// The greatest of `f64` values.
#[derive(Clone, Copy, Debug)]
pub struct Max;

macro_rules! float_operator {
    ($operator:ty, $combine:expr, $repeat:expr) => {
        impl Operator for $operator {
            type Value = f64;

            fn combine(&self, a: &f64, b: &f64) -> f64 {
                $combine(*a, *b)
            }

            fn repeat(&self, value: &f64, times: u64) -> f64 {
                $repeat(*value, times)
            }
        }
    };
}

float_operator!(Sum, |a, b| a + b, |value, times| value * times as f64);
float_operator!(Min, f64::min, |value, _| value);
float_operator!(Max, f64::max, |value, _| value);

/// Adds `value` to a total that may still be empty, since operators need no neutral value.
#[inline]
pub fn absorb<O: Operator>(operator: &O, total: &mut Option<O::Value>, value: &O::Value) {
    *total = Some(match total {
        Some(total) => operator.combine(total, value),
        None => value.clone(),
    });
}

/// Values under a binary tree of their combinations: any range in O(log n).
#[derive(Clone)]
pub struct FoldTree<V>(Vec<V>);

impl<V: Clone> FoldTree<V> {
    pub fn new(operator: &impl Operator<Value = V>, leaves: Vec<V>) -> Self {
        let mut nodes = [&leaves[..], &leaves[..]].concat();
        for node in (1..leaves.len()).rev() {
            nodes[node] = operator.combine(&nodes[2 * node], &nodes[2 * node + 1]);
        }
        Self(nodes)
    }

    pub fn leaves(&self) -> &[V] {
        &self.0[self.0.len() / 2..]
    }

    pub fn fold(&self, operator: &impl Operator<Value = V>, range: Range<u64>) -> Option<V> {
        let [mut low, mut high] =
            [range.start, range.end].map(|leaf| leaf as usize + self.0.len() / 2);
        let mut total = None;
        while low < high {
            if low % 2 == 1 {
                absorb(operator, &mut total, &self.0[low]);
            }
            if high % 2 == 1 {
                absorb(operator, &mut total, &self.0[high - 1]);
            }
            low = low.div_ceil(2);
            high /= 2;
        }
        total
    }
}
