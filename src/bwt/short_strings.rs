//! The rows of the shortest patterns, remembered as they are asked for. In the prefix table such a
//! pattern would read two distant blocks, and sometimes still have to be searched.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Rows;
use crate::text::codes::{Codes, Symbol};

/// Enough for eight letters of DNA.
const MOST_SLOTS: u64 = 90_000;
/// So that the slots of a small index stay well below its own size.
const ROWS_A_SLOT: u64 = 128;
/// A slot holds the first row, and below it their number in this many bits. 0 is an empty slot.
const COUNT_BITS: u32 = 27;

pub struct ShortStrings {
    /// The most letters that a short pattern has.
    pub letters: usize,
    /// The strings of up to that many letters.
    strings: u64,
    /// By string, in order of length and then of letters.
    slots: OnceLock<Vec<AtomicU64>>,
}

impl ShortStrings {
    pub fn new(sigma: u32, rows: u64) -> Self {
        let most = (rows / ROWS_A_SLOT).clamp(100, MOST_SLOTS);
        let mut letters = 0;
        let mut strings = 1;
        while let longer = strings * u64::from(sigma.max(2)) + 1
            && longer <= most
        {
            letters += 1;
            strings = longer;
        }
        Self {
            letters,
            strings,
            slots: OnceLock::new(),
        }
    }

    #[inline(always)]
    pub fn has<S>(&self, pattern: &[S]) -> bool {
        (1..=self.letters).contains(&pattern.len())
    }

    /// The rows of a pattern that it `has`. The first time, they come from `search`.
    #[inline(always)]
    pub fn rows<S: Symbol>(
        &self,
        pattern: &[S],
        codes: &Codes,
        search: impl FnOnce() -> Rows,
    ) -> Rows {
        let mut number = 0;
        for letter in pattern {
            let code = letter.code(codes) as usize;
            if code == 0 {
                return 0..0;
            }
            number = number * codes.sigma() as usize + code;
        }
        let empty = || (0..self.strings).map(|_| AtomicU64::new(0)).collect();
        let slot = &self.slots.get_or_init(empty)[number];
        match slot.load(Relaxed) {
            0 => remember(slot, search()),
            packed => unpack(packed),
        }
    }
}

#[inline(always)]
fn unpack(packed: u64) -> Rows {
    let first = packed >> COUNT_BITS;
    first..first + packed % (1 << COUNT_BITS)
}

/// Rows that a slot cannot hold are searched each time.
#[cold]
fn remember(slot: &AtomicU64, rows: Rows) -> Rows {
    let kept = if rows.is_empty() { 1..1 } else { rows.clone() };
    let packed = kept.start << COUNT_BITS | (kept.end - kept.start);
    if unpack(packed) == kept {
        slot.store(packed, Relaxed);
    }
    rows
}

#[test]
fn rows_of_any_size_come_back_the_same() {
    let codes = Codes::for_bytes(crate::Alphabet::Dna, std::iter::empty());
    let edge = 1 << COUNT_BITS;
    let last = crate::limits::SPAN;
    for rows in [0..1, 5..4 + edge, 5..5 + edge, 1..last, last - 3..last] {
        let short = ShortStrings::new(4, last);
        for _ in 0..2 {
            assert_eq!(short.rows(b"TTTTTTTT", &codes, || rows.clone()), rows);
            assert!(short.rows(b"A", &codes, || 0..0).is_empty());
        }
    }
}
