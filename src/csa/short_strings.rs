//! The rows of the shortest patterns, remembered as they are asked for. In the prefix table such a
//! pattern would read two distant blocks, and often still have to be searched.

use std::sync::OnceLock;

use super::Rows;
use crate::text::codes::{Codes, Symbol};

/// Enough for six letters of DNA.
const MOST_SLOTS: usize = 6000;

pub struct ShortStrings {
    /// The most letters that a short pattern has.
    letters: usize,
    /// The strings of up to that many letters.
    strings: usize,
    /// By string, in order of length and then of letters.
    slots: OnceLock<Vec<OnceLock<Rows>>>,
}

impl ShortStrings {
    pub fn new(sigma: u32) -> Self {
        let mut letters = 0;
        let mut strings = 1;
        while let longer = strings * sigma.max(2) as usize + 1
            && longer <= MOST_SLOTS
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
        let mut slot = 0;
        for letter in pattern {
            let code = letter.code(codes) as usize;
            if code == 0 {
                return 0..0;
            }
            slot = slot * codes.sigma() as usize + code;
        }
        let slots = self
            .slots
            .get_or_init(|| vec![OnceLock::new(); self.strings]);
        slots[slot].get_or_init(search).clone()
    }
}
