//! Which substrings have their answers stored, and in which slot.
//!
//! The key needs no hashing. A frequent substring of length m whose rows start at `row` owns
//! the m-th multiple of τ from `row` on: it has more than m·τ rows, its prefixes own earlier
//! multiples, and its extensions later ones. So `⌈row/τ⌉ + m - 1` is a slot that no other has,
//! and there are at most n/τ.

#[derive(Clone, Copy)]
pub enum Rule {
    /// length · τ < occurrences: at most n/τ substrings.
    Frequent(u64),
    /// length < τ · occurrences: at most n·τ substrings.
    Inflated(u64),
}

impl Rule {
    #[inline]
    pub fn stores(self, length: u64, occurrences: u64) -> bool {
        match self {
            Self::Frequent(tau) => length.saturating_mul(tau) < occurrences,
            Self::Inflated(tau) => length < occurrences.saturating_mul(tau),
        }
    }

    /// Slots ascend in the lexicographic order of the substrings.
    #[inline]
    pub fn slot(self, row: u64, length: u64) -> u64 {
        match self {
            Self::Frequent(tau) => row.div_ceil(tau) + length - 1,
            Self::Inflated(tau) => row * tau + length - 1,
        }
    }
}
