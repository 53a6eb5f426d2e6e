//! What every index in the comparison offers.

use crate::common::scan;

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Count,
    Nonoverlapping,
    /// The seven numbers of `scan`.
    All,
    /// The sum of the starts.
    Locate,
}

impl Operation {
    pub fn name(self) -> &'static str {
        ["count", "nonoverlapping", "all", "locate"][self as usize]
    }

    /// Appends the answer, given the starts in any order: locate, sort and scan.
    pub fn fold<T: Copy + Ord + Into<u64>>(
        self,
        starts: &mut [T],
        length: usize,
        out: &mut Vec<u64>,
    ) {
        if self == Self::Locate {
            return out.push(starts.iter().map(|&start| start.into()).sum());
        }
        starts.sort_unstable();
        self.select(&scan(starts, length as u64), out);
    }

    pub fn select<T: Copy + Into<u64>>(self, all: &[T; 7], out: &mut Vec<u64>) {
        let wanted = if self == Self::All {
            &all[..]
        } else {
            &all[self as usize..][..1]
        };
        out.extend(wanted.iter().map(|&value| value.into()));
    }
}

pub trait Contender {
    fn bytes(&self) -> u64;

    /// Appends the answers to all patterns, as fast as it can.
    fn batch(&self, operation: Operation, patterns: &[&[u8]], out: &mut Vec<u64>);

    fn single(&self, operation: Operation, pattern: &[u8], out: &mut Vec<u64>) {
        self.batch(operation, &[pattern], out);
    }

    /// As `batch`, on two threads.
    fn parallel(&self, operation: Operation, patterns: &[&[u8]], out: &mut Vec<u64>) {
        self.batch(operation, patterns, out);
    }
}
