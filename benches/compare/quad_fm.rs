//! Our rebuilding of QuadFm (Groot Koerkamp), an FM-index that only counts, over its published rank
//! structure, the crate `quadrank`. It is not its author's program.
#![allow(unsafe_code)]

use quadrank::{QuadRank, QuadRanker};

use crate::common::Text;
use crate::contender::{Contender, Operation};
use crate::cpu::prefetch_near;
use crate::plain::sorted_suffixes;
use crate::tricks::Numbering;

/// Searches in flight. Its prefetches go to the first-level cache, which holds fewer than sufstat's.
const LANES: usize = 32;
const BLOCK_BITS: u32 = 14;

pub struct QuadFm {
    /// The BWT. A row that follows a gap or a separator is stored as A.
    ranks: QuadRank,
    /// Those rows, ascending, and how many stand before each block.
    holes: Vec<u32>,
    holes_before: Vec<u32>,
    first_rows: [usize; 4],
    numbering: Numbering,
    /// The rows of every string of up to `numbering.len` letters, by length.
    tables: Vec<Vec<[u32; 2]>>,
}

#[derive(Clone, Copy)]
struct Lane<'p> {
    low: usize,
    high: usize,
    rest: &'p [u8],
    number: usize,
}

impl QuadFm {
    pub fn new(text: &Text) -> Self {
        // One separator for each run of gaps, so that it sorts before the bases.
        let mut letters: Vec<u8> = text
            .letters
            .iter()
            .map(|&letter| if text.is_letter(letter) { letter } else { 1 })
            .collect();
        letters.dedup_by(|a, b| *a == 1 && *b == 1);
        let numbering = Numbering::new(text, 60);
        let order = sorted_suffixes(&letters);
        let mut packed = vec![0u64; order.len() / 32 + 1];
        let mut holes = Vec::new();
        for (row, &position) in order.iter().enumerate() {
            match position
                .checked_sub(1)
                .map_or(1, |before| letters[before as usize])
            {
                1 => holes.push(row as u32),
                base => packed[row / 32] |= (numbering.rank(base) as u64) << (row % 32 * 2),
            }
        }
        let blocks = 0..(order.len() >> BLOCK_BITS) as u32 + 2;
        let mut index = Self {
            ranks: QuadRank::new_packed(&packed),
            holes_before: blocks
                .map(|block| holes.partition_point(|&row| row >> BLOCK_BITS < block) as u32)
                .collect(),
            holes,
            first_rows: b"ACGT".map(|base| letters.iter().filter(|&&letter| letter < base).count()),
            numbering,
            tables: vec![vec![[0, order.len() as u32]]],
        };
        for length in 0..index.numbering.len {
            let mut longer = Vec::new();
            for base in 0..4 {
                let extend =
                    |rows: &[u32; 2]| rows.map(|row| index.follow(base, row as usize) as u32);
                longer.extend(index.tables[length].iter().map(extend));
            }
            index.tables.push(longer);
        }
        index
    }

    #[inline(always)]
    fn follow(&self, base: usize, row: usize) -> usize {
        let block = row >> BLOCK_BITS;
        // SAFETY: a row is at most the number of rows, and the BWT and the blocks reach past that.
        let (rank, mut holes, holes_after) = unsafe {
            (
                self.ranks.rank1_unchecked(row, base as u8) as usize,
                *self.holes_before.get_unchecked(block) as usize,
                *self.holes_before.get_unchecked(block + 1) as usize,
            )
        };
        if holes != holes_after {
            std::hint::cold_path();
            holes += self.holes[holes..holes_after].partition_point(|&hole| (hole as usize) < row);
        }
        self.first_rows[base & 3] + rank - usize::from(base == 0) * holes
    }

    /// The table for the pattern's last letters, and their entry.
    #[inline(always)]
    fn entry(&self, pattern: &[u8]) -> (usize, usize) {
        let known = pattern.len().min(self.numbering.len);
        let last = &pattern[pattern.len() - known..];
        (
            known,
            last.iter().fold(0, |number, &letter| {
                4 * number + self.numbering.rank(letter)
            }),
        )
    }

    #[inline(always)]
    fn start<'p>(
        &self,
        pattern: &'p [u8],
        (known, entry): (usize, usize),
        number: usize,
    ) -> Lane<'p> {
        let [low, high] = self.tables[known][entry].map(|row| row as usize);
        Lane {
            low,
            high,
            rest: &pattern[..pattern.len() - known],
            number,
        }
    }

    /// False if the search was over.
    #[inline(always)]
    fn step(&self, lane: &mut Lane) -> bool {
        let Some(&letter) = lane.rest.split_off_last().filter(|_| lane.low < lane.high) else {
            return false;
        };
        let base = self.numbering.rank(letter);
        lane.low = self.follow(base, lane.low);
        lane.high = self.follow(base, lane.high);
        true
    }

    #[inline(always)]
    fn prefetch(&self, lane: &Lane) {
        if !lane.rest.is_empty() {
            self.ranks.prefetch1(lane.low, 0);
            self.ranks.prefetch1(lane.high, 0);
        }
    }
}

impl Contender for QuadFm {
    fn bytes(&self) -> u64 {
        let entries: usize = self.tables.iter().map(Vec::len).sum();
        (self.ranks.size() + 8 * entries + 4 * (self.holes.len() + self.holes_before.len())) as u64
    }

    fn batch(&self, _: Operation, patterns: &[&[u8]], out: &mut Vec<u64>) {
        let mut entries = Vec::with_capacity(LANES);
        let mut lanes = Vec::with_capacity(LANES);
        for patterns in patterns.chunks(LANES) {
            entries.clear();
            for pattern in patterns {
                let (known, entry) = self.entry(pattern);
                prefetch_near(&self.tables[known], entry);
                entries.push((known, entry));
            }
            for (pattern, &entry) in patterns.iter().zip(&entries) {
                let lane = self.start(pattern, entry, out.len());
                out.push((lane.high - lane.low) as u64);
                if !lane.rest.is_empty() {
                    self.prefetch(&lane);
                    lanes.push(lane);
                }
            }
            while !lanes.is_empty() {
                let mut index = 0;
                while let Some(lane) = lanes.get_mut(index) {
                    if self.step(lane) {
                        self.prefetch(lane);
                        index += 1;
                    } else {
                        out[lane.number] = (lane.high - lane.low) as u64;
                        lanes.swap_remove(index);
                    }
                }
            }
        }
    }

    fn single(&self, _: Operation, pattern: &[u8], out: &mut Vec<u64>) {
        let mut lane = self.start(pattern, self.entry(pattern), 0);
        while self.step(&mut lane) {}
        out.push((lane.high - lane.low) as u64);
    }
}
