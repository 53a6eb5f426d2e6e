//! Patterns that stand for many strings of one length: by codes, mismatches or both strands.
//!
//! `branch` searches backward into every such string that occurs, and `scan` reads the text
//! instead. `cost` tells which is cheaper, and `count` tries the one and falls back on the other.

mod branch;
mod cost;
mod count;
mod scan;
mod stack;
mod steps;

pub use cost::Team;
pub use scan::{Places, Scan};

use crate::alphabet::complement_of_set;
use crate::event::Listener;
use crate::stop::Brake;
use crate::suffixes::Suffixes;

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

/// When the text is read instead: after this many steps of branching, or past this many places.
#[derive(Clone, Copy, Debug)]
pub struct Patience {
    pub steps: u64,
    pub places: u64,
}

/// Searches one shard for motifs.
#[derive(Clone, Copy)]
pub struct Seeker<'a> {
    pub suffixes: &'a Suffixes,
    pub brake: &'a Brake,
    /// In the place of what the costs say.
    pub forced: Option<Patience>,
}

#[derive(Clone)]
pub struct Motif {
    /// One spelling, or that of either strand. A place counts once, with the fewest mismatches.
    /// There is none if the pattern cannot occur.
    pub spellings: Vec<Vec<Wanted>>,
    /// At most the length, and below `limits::MISMATCHES`.
    pub mismatches: u32,
    pub listener: Listener,
}

impl Motif {
    pub fn len(&self) -> u64 {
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
