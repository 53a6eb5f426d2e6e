//! A plain prefix table for DNA, made in memory once so many patterns have been asked that it pays.
//! It is mostly a letter deeper than the stored one, and a look-up reads one cache line.

use crate::bwt::{Rows, Step};
use crate::forced::forced;
use crate::sys::cpu::prefetch;
use crate::sys::earned::Earned;
use crate::sys::map::Buffer;

/// The strings of a block differ in their last this many letters.
const BLOCK_LETTERS: usize = 5;
const BLOCK: usize = 1 << (2 * BLOCK_LETTERS);
/// A smaller index stays in the cache, where the table would gain little.
const LEAST_LETTERS: usize = 8;
/// These take 256 MiB.
const MOST_LETTERS: usize = 13;
/// Making this many entries takes about the time that the table saves one pattern.
const ENTRIES_A_PATTERN: u64 = 16;
/// Set in an entry whose rows do not end where the next one's start.
const UNUSABLE: u32 = 1 << 31;

/// For tests: derive a table of this many letters at once.
#[derive(Clone, Copy)]
pub struct DerivedLetters(pub usize);

/// The table, once the patterns have earned it.
pub struct Derivation {
    letters: usize,
    stored_letters: usize,
    table: Earned<Derived>,
}

pub struct Derived {
    pub letters: usize,
    /// By string: its first row, counted from its block's.
    entries: Buffer<u32>,
    block_rows: Vec<u64>,
}

impl Derivation {
    /// The table takes at most half of `index_bytes`.
    pub fn new(is_dna: bool, stored_letters: usize, index_bytes: u64) -> Self {
        let fitting = (index_bytes / 2 / 4).max(1).ilog(4) as usize;
        let letters = forced().map_or(fitting.min(MOST_LETTERS), |DerivedLetters(letters)| letters);
        let is_possible = is_dna
            && letters >= LEAST_LETTERS
            && (BLOCK_LETTERS..=letters).contains(&stored_letters);
        let entries = 1 << (2 * letters);
        let worth = forced().map_or(entries / ENTRIES_A_PATTERN, |DerivedLetters(_)| 1);
        Self {
            letters,
            stored_letters,
            table: if is_possible {
                Earned::new(worth, 4 * entries)
            } else {
                Earned::never()
            },
        }
    }

    #[inline(always)]
    pub fn table(&self) -> Option<&Derived> {
        self.table.get()
    }

    /// Counts some patterns. `stored` gives the rows of each string of the stored table, by its number.
    #[inline(always)]
    pub fn expect(&self, patterns: usize, bwt: impl Step, stored: impl Fn(u64) -> Rows) {
        self.table.add_work(
            patterns as u64,
            #[inline(always)]
            || {
                let entries = 1 << (2 * self.letters);
                let mut table = Derived {
                    letters: self.letters,
                    entries: Buffer::zeroed(entries).ok()?,
                    block_rows: vec![0; entries / BLOCK],
                };
                table.fill(bwt, self.stored_letters, stored);
                Some(table)
            },
        );
    }
}

impl Derived {
    #[inline(always)]
    fn fill(&mut self, bwt: impl Step, stored_letters: usize, stored: impl Fn(u64) -> Rows) {
        let stored_blocks = 1 << (2 * (stored_letters - BLOCK_LETTERS));
        let mut pending = Vec::new();
        for block in 0..stored_blocks {
            let strings = (block * BLOCK) as u64..((block + 1) * BLOCK) as u64;
            pending.push((
                stored_letters,
                block,
                strings.map(&stored).collect::<Vec<_>>(),
            ));
            while let Some((letters, block, all_rows)) = pending.pop() {
                if letters == self.letters {
                    self.fill_block(block, &all_rows);
                    continue;
                }
                for base in 0..4 {
                    let mut longer = all_rows.clone();
                    for rows in &mut longer {
                        *rows = bwt.prepend(base, rows.clone());
                    }
                    let longer_block = block + (base << (2 * (letters - BLOCK_LETTERS)));
                    pending.push((letters + 1, longer_block, longer));
                }
            }
        }
    }

    fn fill_block(&mut self, block: usize, all_rows: &[Rows]) {
        let occurring = all_rows.iter().find(|rows| !rows.is_empty());
        let first = occurring.map_or(0, |rows| rows.start);
        self.block_rows[block] = first;
        let entries = &mut self.entries[block * BLOCK..][..BLOCK];
        // Where the string after this one starts, if its entry can tell.
        let mut next = None;
        let last = all_rows.iter().rfind(|rows| !rows.is_empty());
        let mut start = last.map_or(first, |rows| rows.end);
        for (entry, rows) in entries.iter_mut().zip(all_rows).rev() {
            let mut is_usable = next.is_some();
            if !rows.is_empty() {
                is_usable = next == Some(rows.end);
                start = rows.start;
            }
            let offset = start.wrapping_sub(first);
            next = (offset < u64::from(UNUSABLE)).then_some(start);
            *entry = offset as u32
                | if is_usable && next.is_some() {
                    0
                } else {
                    UNUSABLE
                };
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, string: u64) {
        prefetch(&self.entries, string as usize);
        prefetch(&self.entries, string as usize + 1);
    }

    /// `None` for the few strings that have to be searched from the stored table.
    #[inline(always)]
    pub fn rows(&self, string: u64) -> Option<Rows> {
        let string = string as usize;
        let &[entry, next] = self.entries.get(string..string + 2)? else {
            return None;
        };
        let first = self.block_rows[string / BLOCK];
        let row = |entry: u32| first.wrapping_add((entry % UNUSABLE).into());
        (entry < UNUSABLE).then(|| row(entry)..row(next))
    }
}

#[test]
fn an_entry_is_right_or_unusable_whatever_the_rows() {
    let mut rng = fastrand::Rng::with_seed(1);
    for most in [1, 2, 50, 1 << 23] {
        let mut row = 1 << 35;
        let mut next_rows = || {
            let start = row + u64::from(rng.u8(..40) == 0);
            row = start + rng.u64(..most);
            if start == row { 0..0 } else { start..row }
        };
        let all_rows: Vec<Rows> = (0..BLOCK).map(|_| next_rows()).collect();
        let mut table = Derived {
            letters: BLOCK_LETTERS,
            entries: Buffer::zeroed(BLOCK).unwrap(),
            block_rows: vec![0],
        };
        table.fill_block(0, &all_rows);
        let mut usable = 0;
        for (string, rows) in (0..).zip(&all_rows) {
            if let Some(found) = table.rows(string) {
                assert!(found == *rows || (found.is_empty() && rows.is_empty()));
                usable += 1;
            }
        }
        assert!(usable > BLOCK / 3);
    }
}
