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
        let mut total = value.clone();
        for bit in (0..times.max(1).ilog2()).rev() {
            total = self.combine(&total, &total);
            if times >> bit & 1 == 1 {
                total = self.combine(&total, value);
            }
        }
        total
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

impl Operator for Sum {
    type Value = f64;

    fn combine(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }

    fn repeat(&self, value: &f64, times: u64) -> f64 {
        value * times as f64
    }
}

impl Operator for Min {
    type Value = f64;

    fn combine(&self, a: &f64, b: &f64) -> f64 {
        a.min(*b)
    }

    fn repeat(&self, value: &f64, _: u64) -> f64 {
        *value
    }
}

impl Operator for Max {
    type Value = f64;

    fn combine(&self, a: &f64, b: &f64) -> f64 {
        a.max(*b)
    }

    fn repeat(&self, value: &f64, _: u64) -> f64 {
        *value
    }
}

/// Adds `value` to a total that may still be empty, since operators need no neutral value.
#[inline]
pub fn absorb<O: Operator>(operator: &O, total: &mut Option<O::Value>, value: &O::Value) {
    *total = Some(match total {
        Some(total) => operator.combine(total, value),
        None => value.clone(),
    });
}

/// The operator over `values`; `None` if there are none.
pub fn combine_all<O: Operator>(
    operator: &O,
    values: impl IntoIterator<Item = O::Value>,
) -> Option<O::Value> {
    values.into_iter().reduce(|a, b| operator.combine(&a, &b))
}

/// Values under a binary tree of their combinations: any range in O(log n).
#[derive(Clone)]
pub struct FoldTree<V> {
    /// The children of node k are 2k and 2k + 1, and the second half are the leaves.
    nodes: Vec<V>,
}

impl<V: Clone> FoldTree<V> {
    pub fn new(operator: &impl Operator<Value = V>, leaves: Vec<V>) -> Self {
        let mut nodes = [&leaves[..], &leaves[..]].concat();
        for node in (1..leaves.len()).rev() {
            nodes[node] = operator.combine(&nodes[2 * node], &nodes[2 * node + 1]);
        }
        Self { nodes }
    }

    pub fn leaves(&self) -> &[V] {
        &self.nodes[self.nodes.len() / 2..]
    }

    pub fn fold(&self, operator: &impl Operator<Value = V>, range: Range<u64>) -> Option<V> {
        let first_leaf = self.nodes.len() / 2;
        let mut low = first_leaf + range.start as usize;
        let mut high = first_leaf + range.end as usize;
        let mut total = None;
        while low < high {
            if low % 2 == 1 {
                absorb(operator, &mut total, &self.nodes[low]);
            }
            if high % 2 == 1 {
                absorb(operator, &mut total, &self.nodes[high - 1]);
            }
            low = low.div_ceil(2);
            high /= 2;
        }
        total
    }
}
