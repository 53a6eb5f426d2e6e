//! A plain suffix array with an LCP array of capped bytes.

use std::ops::Range;

use crate::worker::{Contender, Operation};

/// The suffix array, and the LCP of each row with the one before.
pub fn sorted_suffixes(text: &[u8]) -> (Vec<u32>, Vec<u32>) {
    let mut order = vec![0; text.len()];
    let mut by_position = vec![0; text.len()];
    assert_eq!(libsais_rs::libsais(text, &mut order, 0, None), 0);
    assert_eq!(libsais_rs::libsais_plcp(text, &order, &mut by_position), 0);
    let lcp = order
        .iter()
        .map(|&position| by_position[position as usize] as u32)
        .collect();
    (
        order.into_iter().map(|position| position as u32).collect(),
        lcp,
    )
}

pub struct SuffixArray {
    text: Vec<u8>,
    order: Vec<u32>,
    lcp: Vec<u8>,
}

impl SuffixArray {
    pub fn new(text: Vec<u8>) -> Self {
        let (order, lcp) = sorted_suffixes(&text);
        Self {
            text,
            order,
            lcp: lcp.into_iter().map(|lcp| lcp.min(255) as u8).collect(),
        }
    }

    fn find(&self, pattern: &[u8]) -> Range<usize> {
        let prefix = |&start: &u32| {
            &self.text[start as usize..self.text.len().min(start as usize + pattern.len())]
        };
        let start = self.order.partition_point(|start| prefix(start) < pattern);
        if self
            .order
            .get(start)
            .is_none_or(|start| prefix(start) != pattern)
        {
            return 0..0;
        }
        // A short range ends within a line or two of the LCP array; a long one needs a second search.
        let near = self.lcp[start + 1..]
            .iter()
            .take(128)
            .position(|&lcp| usize::from(lcp) < pattern.len().min(255));
        match near {
            Some(more) if more == 0 || pattern.len() <= 255 => start..start + 1 + more,
            _ => {
                start..start + self.order[start..].partition_point(|start| prefix(start) == pattern)
            }
        }
    }
}

impl Contender for SuffixArray {
    fn bytes(&self) -> u64 {
        6 * self.text.len() as u64
    }

    fn batch(&self, operation: Operation, patterns: &[&[u8]], out: &mut Vec<u64>) {
        let mut starts = Vec::new();
        for pattern in patterns {
            answer(
                operation,
                &self.order[self.find(pattern)],
                pattern.len(),
                &mut starts,
                out,
            );
        }
    }
}

/// The answer for a range of a plain suffix array. `starts` is room to sort in.
pub fn answer(
    operation: Operation,
    range: &[u32],
    length: usize,
    starts: &mut Vec<u32>,
    out: &mut Vec<u64>,
) {
    if operation == Operation::Count {
        return out.push(range.len() as u64);
    }
    range.clone_into(starts);
    operation.fold(starts, length, out);
}
