//! The ranges that wait in a branching search. Neighbours with the same history form a *bundle*, so
//! that the loop over them is nothing but ranks.

use std::ops::Range;

use super::steps::{Demand, TOO_MANY};

/// What the strings of a bundle have in common.
#[derive(Clone, Copy, PartialEq)]
pub struct History {
    /// The one to take next.
    pub step: usize,
    pub mismatches: u32,
    /// Those with the other strand, or `TOO_MANY` once it is out of the race.
    pub rival_mismatches: u32,
}

impl History {
    pub fn after(self, step: &Demand, cost: u32, rival_cost: u32) -> Self {
        let rival_mismatches = self.rival_mismatches + rival_cost;
        Self {
            step: self.step + 1,
            mismatches: self.mismatches + cost,
            rival_mismatches: if rival_mismatches > step.most_of_all {
                TOO_MANY
            } else {
                rival_mismatches
            },
        }
    }
}

#[derive(Clone, Copy)]
pub struct Bundle {
    pub history: History,
    len: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Branch {
    pub low: u64,
    pub high: u64,
}

/// Bundles, and their branches end to end.
#[derive(Default)]
pub struct Stack {
    pub bundles: Vec<Bundle>,
    pub branches: Vec<Branch>,
}

impl Stack {
    pub fn push(&mut self, history: History, branches: &[Branch]) {
        self.branches.extend_from_slice(branches);
        match self.bundles.last_mut() {
            Some(last) if last.history == history => last.len += branches.len(),
            _ if branches.is_empty() => {}
            _ => self.bundles.push(Bundle {
                history,
                len: branches.len(),
            }),
        }
    }

    /// Makes `top` the last `most` branches, and takes them off.
    pub fn move_top(&mut self, most: usize, top: &mut Self) {
        let first = self.branches.len().saturating_sub(most);
        top.branches.clear();
        top.branches.extend_from_slice(&self.branches[first..]);
        self.branches.truncate(first);
        top.bundles.clear();
        let mut left = top.branches.len();
        while left > 0 {
            let last = self
                .bundles
                .last_mut()
                .expect("every branch is in a bundle");
            let len = last.len.min(left);
            top.bundles.push(Bundle { len, ..*last });
            last.len -= len;
            left -= len;
            self.bundles.pop_if(|last| last.len == 0);
        }
        top.bundles.reverse();
    }

    /// Each bundle's history, and its place among the branches.
    pub fn places(&self) -> impl Iterator<Item = (History, Range<usize>)> {
        let mut end = 0;
        self.bundles.iter().map(move |bundle| {
            end += bundle.len;
            (bundle.history, end - bundle.len..end)
        })
    }
}
