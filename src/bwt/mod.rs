//! What every kind of index of the suffixes has in common.
//!
//! A *row* is a place in the sorted order of the suffixes. The first rows are the segments' ends, in
//! text order; the suffixes that start at a letter follow. The letter before each row's suffix makes
//! up the Burrows-Wheeler transform, or BWT.

mod inverse;
mod outline;
mod short_strings;

use std::ops::Range;

pub use inverse::{Inverse, InverseWriter, Piece};
pub use outline::Outline;
pub use short_strings::ShortStrings;

/// Consecutive suffix-array rows.
pub type Rows = Range<u64>;

/// Some occurrences of a pattern.
#[derive(Clone)]
pub enum Found {
    Rows(Rows),
    /// One that was found by comparing with the text, so that its position is known but not its row.
    /// Such a string has no more occurrences than letters, and all are of this kind.
    At(u64),
}

impl Found {
    #[inline(always)]
    pub fn count(&self) -> u64 {
        match self {
            Self::Rows(rows) => rows.end - rows.start,
            Self::At(_) => 1,
        }
    }
}

/// A backward step over DNA.
pub trait Step: Copy {
    /// Starts loading what a step from this row reads.
    fn prefetch_step(self, row: u64);

    /// The rows of a base, from 0 to 3, followed by the string of `rows`. Damage may make them anything.
    fn prepend(self, base: usize, rows: Rows) -> Rows;
}

/// A loop of steps. It is compiled for each kind of index, which is chosen once for the whole loop.
pub trait StepLoop {
    /// About how many it takes.
    fn steps(&self) -> u64;

    fn run(self, step: impl Step);
}
