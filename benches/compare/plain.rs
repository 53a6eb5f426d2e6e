//! A plain suffix array, with an LCP array of capped bytes and a table of prefixes. A batch takes its
//! binary searches in step.

use std::ops::Range;

use smallvec::SmallVec;

use crate::common::Text;
use crate::contender::{Contender, Operation};
use crate::cpu::prefetch;
use crate::tricks::{LANES, Numbering};

pub fn sorted_suffixes(text: &[u8]) -> Vec<u32> {
    let mut order = vec![0u32; text.len()];
    assert_eq!(
        libsais_rs::libsais(text, bytemuck::cast_slice_mut(&mut order), 0, None),
        0
    );
    order
}

/// What each row shares with the one before.
pub fn common_prefixes(text: &[u8], order: &[u32]) -> Vec<u32> {
    let mut by_position = vec![0; text.len()];
    assert_eq!(
        libsais_rs::libsais_plcp(text, bytemuck::cast_slice(order), &mut by_position),
        0
    );
    order
        .iter()
        .map(|&position| by_position[position as usize] as u32)
        .collect()
}

pub struct SuffixArray {
    text: Vec<u8>,
    order: Vec<u32>,
    lcp: Vec<u8>,
    numbering: Numbering,
    /// By string: the first row that is not smaller; then the number of rows.
    bounds: Vec<u32>,
    /// The rows of each short string.
    short: Vec<[u32; 2]>,
}

impl SuffixArray {
    pub fn new(text: Text) -> Self {
        let numbering = Numbering::new(&text, 4);
        let text = text.letters;
        let order = sorted_suffixes(&text);
        let lcp: Vec<u8> = common_prefixes(&text, &order)
            .into_iter()
            .map(|lcp| lcp.min(255) as u8)
            .collect();
        let mut bounds = Vec::with_capacity(numbering.strings() + 1);
        for (row, (&position, &lcp)) in (0..).zip(order.iter().zip(&lcp)) {
            if usize::from(lcp) < numbering.len {
                bounds.resize(
                    numbering
                        .up_to(&text[position as usize..])
                        .max(bounds.len()),
                    row,
                );
            }
        }
        bounds.resize(numbering.strings() + 1, order.len() as u32);
        let mut array = Self {
            text,
            order,
            lcp,
            numbering,
            bounds,
            short: Vec::new(),
        };
        for string in array.numbering.short_strings() {
            let rows = array.search(&[&string]).remove(0);
            array.short.push([rows.start as u32, rows.end as u32]);
        }
        array
    }

    /// The rows of up to `LANES` patterns.
    #[inline]
    fn search(&self, patterns: &[&[u8]]) -> Ranges {
        let mut strings = Ranges::new();
        for pattern in patterns {
            let own = self.numbering.starting(pattern);
            prefetch(&self.bounds, own.start);
            strings.push(own);
        }
        let lanes = 0..patterns.len();
        let mut firsts: Ranges = lanes
            .clone()
            .map(|lane| self.first_rows(patterns[lane], strings[lane].start))
            .collect();
        self.bisect(patterns, &mut firsts, |prefix, pattern| prefix < pattern);
        for first in &firsts {
            prefetch(&self.lcp, first.start + 1);
        }
        let last_rows =
            |lane: usize| self.last_rows(patterns[lane], strings[lane].end - 1, firsts[lane].start);
        let mut ends: Ranges = lanes.clone().map(last_rows).collect();
        self.bisect(patterns, &mut ends, |prefix, pattern| prefix == pattern);
        lanes
            .map(|lane| firsts[lane].start..ends[lane].start)
            .collect()
    }

    /// The same, if all are short.
    #[inline]
    fn look_up(&self, patterns: &[&[u8]]) -> Option<Ranges> {
        let rows = |pattern: &&[u8]| {
            let [first, end] = self.short[self.numbering.short_slot(pattern)?];
            Some(first as usize..end as usize)
        };
        patterns.iter().map(rows).collect()
    }

    fn prefix(&self, row: usize, len: usize) -> &[u8] {
        let start = self.order[row] as usize;
        &self.text[start..self.text.len().min(start + len)]
    }

    fn rows_of(&self, string: usize) -> Range<usize> {
        self.bounds[string] as usize..self.bounds[string + 1] as usize
    }

    /// The rows among which the pattern's first one is.
    fn first_rows(&self, pattern: &[u8], string: usize) -> Range<usize> {
        match string {
            _ if pattern.len() >= self.numbering.len => self.rows_of(string),
            // A suffix that ends soon after the pattern stands before all of its strings.
            0 => 0..self.bounds[0] as usize,
            _ => self.rows_of(string - 1),
        }
    }

    /// Narrows each range down to its first row whose prefix is not `before` its pattern.
    fn bisect(
        &self,
        patterns: &[&[u8]],
        ranges: &mut [Range<usize>],
        before: impl Fn(&[u8], &[u8]) -> bool,
    ) {
        let middle = |rows: &Range<usize>| (rows.start + rows.end) / 2;
        let mut active: SmallVec<[usize; LANES]> = (0..ranges.len())
            .filter(|&lane| !ranges[lane].is_empty())
            .collect();
        while !active.is_empty() {
            for &lane in &active {
                prefetch(&self.order, middle(&ranges[lane]));
            }
            for &lane in &active {
                prefetch(&self.text, self.order[middle(&ranges[lane])] as usize);
            }
            active.retain(|&mut lane| {
                let rows = &mut ranges[lane];
                let row = middle(rows);
                if before(self.prefix(row, patterns[lane].len()), patterns[lane]) {
                    rows.start = row + 1;
                } else {
                    rows.end = row;
                }
                rows.start < rows.end
            });
        }
    }

    /// The rows among which the pattern's end is. A short range ends within a line or two of the LCP array.
    fn last_rows(&self, pattern: &[u8], string: usize, first: usize) -> Range<usize> {
        if first == self.order.len() || self.prefix(first, pattern.len()) != pattern {
            return first..first;
        }
        let mut near = self.lcp[first + 1..].iter().take(128);
        match near.position(|&lcp| usize::from(lcp) < pattern.len().min(255)) {
            Some(more) if more == 0 || pattern.len() <= 255 => first + 1 + more..first + 1 + more,
            _ => self.rows_of(string).start.max(first)..self.rows_of(string).end,
        }
    }
}

impl Contender for SuffixArray {
    fn bytes(&self) -> u64 {
        (6 * self.text.len() + 4 * self.bounds.len() + 8 * self.short.len()) as u64
    }

    fn batch(&self, operation: Operation, patterns: &[&[u8]], out: &mut Vec<u64>) {
        let mut starts = Vec::new();
        for patterns in patterns.chunks(LANES) {
            let found = self
                .look_up(patterns)
                .unwrap_or_else(|| self.search(patterns));
            for (rows, pattern) in found.into_iter().zip(patterns) {
                answer(
                    operation,
                    &self.order[rows],
                    pattern.len(),
                    &mut starts,
                    out,
                );
            }
        }
    }
}

type Ranges = SmallVec<[Range<usize>; LANES]>;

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
