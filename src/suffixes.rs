//! The interface to an index of the suffixes, whatever its kind: backward steps, the positions of
//! whole ranges of rows, and the letters of a stretch. A call chooses the kind once for all its work.

use std::ops::Range;

use crate::bwt::{Found, Outline, Rows, StepLoop};
use crate::csa::{Csa, Lcp};
use crate::format::Container;
use crate::format::meta::Meta;
use crate::repetitive::Repetitive;
use crate::text::codes::Symbol;
use crate::{Alphabet, Result};

#[cfg(test)]
thread_local! {
    /// Occurrences that this thread has located or added up.
    pub static LOCATED: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

pub enum Suffixes {
    Csa(Box<Csa>),
    Repetitive(Box<Repetitive>),
}

/// Calls the method of the same name on whichever kind it is.
macro_rules! on_any {
    ($suffixes:ident.$($call:tt)*) => {
        match $suffixes {
            Self::Csa(csa) => csa.$($call)*,
            Self::Repetitive(repetitive) => repetitive.$($call)*,
        }
    };
}

/// What some work takes, in steps of a search.
pub struct Costs {
    /// Reading the whole text.
    pub reading: u64,
    /// Locating two occurrences.
    pub locating: u64,
}

impl Suffixes {
    pub fn load(file: &Container, meta: &Meta, alphabet: Alphabet) -> Result<Self> {
        let outline = Outline::load(file, meta, alphabet)?;
        Ok(match meta.runs {
            None => Self::Csa(Box::new(Csa::load(file, meta, outline)?)),
            Some(_) => Self::Repetitive(Box::new(Repetitive::load(file, meta, outline)?)),
        })
    }

    #[inline]
    pub fn outline(&self) -> &Outline {
        match self {
            Self::Csa(csa) => &csa.outline,
            Self::Repetitive(repetitive) => &repetitive.outline,
        }
    }

    pub fn keeps_text(&self) -> bool {
        matches!(self, Self::Csa(csa) if csa.keeps_text())
    }

    pub fn lcp(&self) -> Option<Lcp<'_>> {
        match self {
            Self::Csa(csa) => csa.lcp(),
            Self::Repetitive(_) => None,
        }
    }

    #[inline]
    pub fn costs(&self) -> Costs {
        let rows = self.outline().rows;
        Costs {
            reading: if self.keeps_text() { rows / 10 } else { rows },
            locating: match self {
                Self::Csa(csa) => csa.sample,
                // A look-up for each, and a walk for each range.
                Self::Repetitive(_) => 4,
            },
        }
    }

    /// Calls `found` with the occurrences of `pattern`, if it is not empty and has any.
    #[inline]
    pub fn search<S: Symbol>(&self, pattern: &[S], found: impl FnMut(Found)) {
        on_any!(self.search(pattern, found));
    }

    /// Calls `found` with the number and the occurrences of each pattern that has any, in any order.
    #[inline]
    pub fn search_many<S: Symbol, P: AsRef<[S]>>(
        &self,
        patterns: &[P],
        found: impl FnMut(usize, Found),
    ) {
        on_any!(self.search_many(patterns, found));
    }

    /// The rows of the suffixes that start with `pattern`; none if it is empty.
    pub fn rows_of<S: Symbol>(&self, pattern: &[S]) -> Rows {
        on_any!(self.rows_of(pattern))
    }

    /// The rows of `letters` followed by the string of `rows`.
    pub fn extend<S: Symbol>(&self, rows: Rows, letters: &[S]) -> Rows {
        on_any!(self.extend(rows, letters))
    }

    /// Calls `visit` with each letter that precedes more than `least` of `rows`, and its rows.
    pub fn common_extensions(&self, rows: Rows, least: u64, visit: impl FnMut(u32, Rows)) {
        on_any!(self.common_extensions(rows, least, visit));
    }

    /// For DNA.
    pub fn run_steps(&self, steps: impl StepLoop) {
        on_any!(self.run_steps(steps));
    }

    /// Appends the position of each row. A range should hold all the rows of some strings, since one
    /// that ends among equal suffixes may take long.
    pub fn locate_ranges(&self, ranges: &[Rows], positions: &mut Vec<u64>) -> Result<()> {
        #[cfg(test)]
        LOCATED.set(LOCATED.get() + ranges.iter().map(|rows| rows.end - rows.start).sum::<u64>());
        on_any!(self.locate_ranges(ranges, positions))
    }

    /// The position of the last of `rows`, which is the cheapest to find.
    pub fn last_position(&self, rows: Rows) -> Result<u64> {
        on_any!(self.position_of(rows.end - 1))
    }

    /// Calls `visit` with the position, row and code of each letter in `range`, in any order.
    /// Gaps are left out.
    pub fn walk(&self, range: Range<u64>, visit: impl FnMut(u64, u64, u32)) {
        on_any!(self.walk(range, visit));
    }

    /// The row of the suffix at `position`; `None` at a gap.
    pub fn row_of(&self, position: u64) -> Option<u64> {
        let mut found = None;
        self.walk(position..position + 1, |_, row, _| found = Some(row));
        found.filter(|row| self.outline().letter_rows().contains(row))
    }

    /// The letters of `range` through `convert`, which gets code 0 for a gap.
    pub fn extract<T: Copy>(&self, range: Range<u64>, convert: impl Fn(u32) -> T) -> Vec<T> {
        on_any!(self.extract(range, convert))
    }
}
