//! Patterns that stand for many strings of one length: by codes, mismatches or both strands.
//!
//! `branch` searches backward into every such string that occurs, and `scan` reads the text
//! instead. `cost` tells which is cheaper, and `find` tries the one and falls back on the other.

mod branch;
mod cost;
mod find;
mod scan;
mod stack;
mod steps;

pub use find::{Finder, MOTIFS_AT_ONCE};
pub use scan::Places;

use crate::alphabet::complement_of_set;
use crate::event::Listener;

/// The set of all four bases.
const ANY_BASE: u32 = 15;

/// What one offset of a motif asks of the text.
#[derive(Clone, Copy, PartialEq)]
pub struct Wanted {
    /// For DNA a set of bases, with A, C, G, T as bits 0 to 3. Otherwise the letter.
    pub symbol: u32,
    /// No mismatch may stand here.
    pub is_exact: bool,
}

/// Lets tests take, on small texts, the ways that the costs choose only on large ones.
#[derive(Clone, Copy, Debug)]
pub struct Forced {
    /// The search steps after which the text is read instead.
    pub steps: u64,
    /// The places past which it is.
    pub places: u64,
}

#[derive(Clone)]
pub struct Motif {
    /// One spelling, or that of either strand. A place counts once, with the fewest mismatches.
    /// There is none if the pattern cannot occur.
    pub spellings: Vec<Vec<Wanted>>,
    /// At most the length, and below `limits::MISMATCHES`.
    pub mismatches: u32,
    pub listener: Listener,
    pub forced: Option<Forced>,
}

impl Motif {
    fn len(&self) -> u64 {
        self.spellings
            .first()
            .map_or(0, |spelling| spelling.len() as u64)
    }

    /// Lets a DNA motif of one spelling match on the other strand too.
    pub fn add_other_strand(&mut self) {
        if let [only] = &self.spellings[..] {
            let other = other_strand(only);
            if other != *only {
                self.spellings.push(other);
            }
        }
    }

    /// A DNA motif as it reads on the other strand.
    pub fn reverse_complement(&self) -> Self {
        Self {
            spellings: self
                .spellings
                .iter()
                .map(|spelling| other_strand(spelling))
                .collect(),
            ..self.clone()
        }
    }
}

fn other_strand(spelling: &[Wanted]) -> Vec<Wanted> {
    let complement = |wanted: &Wanted| Wanted {
        symbol: complement_of_set(wanted.symbol as u8).into(),
        ..*wanted
    };
    spelling.iter().rev().map(complement).collect()
}
