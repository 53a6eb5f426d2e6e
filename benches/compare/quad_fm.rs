//! Our rebuilding of QuadFm (Groot Koerkamp), an FM-index that only counts, over its published rank
//! structure, the crate `quadrank`. Like the original, it indexes one string of bases, so it is given
//! the text without gaps and record ends.
#![allow(unsafe_code)]

use quadrank::{QuadRank, QuadRanker};

use crate::common::Text;
use crate::contender::{Contender, Operation};
use crate::cpu::prefetch_near;
use crate::plain::sorted_suffixes;

/// Searches that take their steps together, as in the original.
const LANES: usize = 32;

pub struct QuadFm {
    /// The BWT, without the row of the whole text.
    ranks: QuadRank,
    whole_row: usize,
    first_rows: [usize; 4],
    /// The rows of every string of a few letters, by length.
    tables: Vec<Vec<[u32; 2]>>,
}

/// A, C, T and G as 0 to 3. The original is handed its patterns in such a code.
#[inline(always)]
fn code_of(letter: u8) -> u8 {
    letter >> 1 & 3
}

/// That of the last `letters` letters, the first one lowest.
#[inline(always)]
fn number_of(pattern: &[u8], letters: usize) -> usize {
    let gather = |eight: &[u8; 8]| {
        // SAFETY: this file is compiled only for a processor with AVX2, and all of those have BMI2.
        unsafe { std::arch::x86_64::_pext_u64(u64::from_le_bytes(*eight), 0x0606_0606_0606_0606) }
    };
    let last = &pattern[pattern.len() - letters..];
    match (last.first_chunk(), last.last_chunk()) {
        (Some(start), Some(end)) => (gather(start) | gather(end) << (2 * (letters - 8))) as usize,
        _ => last.iter().rfold(0, |number, &letter| {
            4 * number + usize::from(code_of(letter))
        }),
    }
}

impl QuadFm {
    /// The original's table has 8 letters.
    pub fn new(text: &Text, table_letters: usize) -> Self {
        let mut codes: Vec<u8> = text.bases().map(|letter| code_of(letter) + 1).collect();
        codes.push(0);
        let order = sorted_suffixes(&codes);
        let mut packed = vec![0u64; order.len() / 32 + 1];
        let before_suffixes = order.iter().filter_map(|position| position.checked_sub(1));
        for (row, before) in before_suffixes.enumerate() {
            packed[row / 32] |= u64::from(codes[before as usize] - 1) << (row % 32 * 2);
        }
        let mut index = Self {
            ranks: QuadRank::new_packed(&packed),
            whole_row: order.iter().position(|&position| position == 0).unwrap(),
            first_rows: [1, 2, 3, 4].map(|own| codes.iter().filter(|&&code| code < own).count()),
            tables: vec![vec![[0, order.len() as u32]]],
        };
        for length in 0..table_letters {
            let mut longer = Vec::with_capacity(4 << (2 * length));
            for rows in &index.tables[length] {
                for code in 0..4 {
                    longer.push(rows.map(|row| index.follow(code, row as usize) as u32));
                }
            }
            index.tables.push(longer);
        }
        index
    }

    #[inline(always)]
    fn place(&self, row: usize) -> usize {
        row - usize::from(row > self.whole_row)
    }

    #[inline(always)]
    fn follow(&self, code: u8, row: usize) -> usize {
        // SAFETY: a row is at most the number of rows, and the BWT reaches that far.
        let rank = unsafe { self.ranks.rank1_unchecked(self.place(row), code) };
        self.first_rows[usize::from(code & 3)] + rank as usize
    }

    /// All have one length. A round first fetches the lines of all, and then steps all.
    #[inline(always)]
    fn count_together(&self, patterns: &[&[u8]], out: &mut Vec<u64>) {
        let length = patterns[0].len();
        let known = length.min(self.tables.len() - 1);
        let table = &self.tables[known];
        let mut rows = [[0; 2]; LANES];
        for (rows, pattern) in rows.iter_mut().zip(patterns) {
            assert_eq!(pattern.len(), length);
            rows[0] = number_of(pattern, known);
            prefetch_near(table, rows[0]);
        }
        for rows in &mut rows[..patterns.len()] {
            *rows = table[rows[0]].map(|row| row as usize);
        }
        let mut lanes: [u8; LANES] = std::array::from_fn(|lane| lane as u8);
        let mut alive = patterns.len();
        for offset in (0..length - known).rev() {
            let mut index = 0;
            while index < alive {
                let [low, high] = rows[usize::from(lanes[index % LANES]) % LANES];
                if low == high {
                    alive -= 1;
                    lanes[index % LANES] = lanes[alive % LANES];
                    continue;
                }
                self.ranks.prefetch1(self.place(low), 0);
                self.ranks.prefetch1(self.place(high), 0);
                index += 1;
            }
            if alive == 0 {
                break;
            }
            for &lane in &lanes[..alive] {
                let lane = usize::from(lane) % LANES;
                // SAFETY: a lane is a pattern's place, and `offset` is below the length of each.
                let code = code_of(unsafe { *patterns.get_unchecked(lane).get_unchecked(offset) });
                let [low, high] = rows[lane];
                rows[lane] = [self.follow(code, low), self.follow(code, high)];
            }
        }
        out.extend(
            rows[..patterns.len()]
                .iter()
                .map(|[low, high]| (high - low) as u64),
        );
    }
}

impl Contender for QuadFm {
    fn bytes(&self) -> u64 {
        let entries: usize = self.tables.iter().map(Vec::len).sum();
        (self.ranks.size() + 8 * entries) as u64
    }

    fn batch(&self, _: Operation, patterns: &[&[u8]], out: &mut Vec<u64>) {
        for patterns in patterns.chunks(LANES) {
            self.count_together(patterns, out);
        }
    }

    fn single(&self, _: Operation, pattern: &[u8], out: &mut Vec<u64>) {
        let known = pattern.len().min(self.tables.len() - 1);
        let [mut low, mut high] =
            self.tables[known][number_of(pattern, known)].map(|row| row as usize);
        for &letter in pattern[..pattern.len() - known].iter().rev() {
            if low == high {
                break;
            }
            low = self.follow(code_of(letter), low);
            high = self.follow(code_of(letter), high);
        }
        out.push((high - low) as u64);
    }
}
