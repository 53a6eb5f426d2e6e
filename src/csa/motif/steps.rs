//! Motifs as the steps of their backward searches, one for each letter from right to left.

use super::{Motif, Wanted};
use crate::csa::Csa;
use crate::{Alphabet, limits};

/// What a mismatch counts where none may stand.
const TOO_MANY: u32 = limits::MISMATCHES;
/// A shorter motif has too few pieces that are long enough to be absent.
const WORTH_BOUNDING: usize = 32;

/// What one step asks of the letter before a range.
#[derive(Clone, Copy)]
pub struct Test {
    /// A set of bases for DNA, and otherwise a letter's code.
    pub wanted: u32,
    /// What any other letter counts.
    pub penalty: u32,
}

impl Test {
    /// Stands for the other strand where there is none.
    const NEVER: Self = Self {
        wanted: 0,
        penalty: TOO_MANY,
    };

    #[inline(always)]
    pub fn cost_of_base(self, digit: usize) -> u32 {
        (!self.wanted >> digit & 1) * self.penalty
    }
}

#[derive(Clone, Copy)]
pub struct Step {
    pub own: Test,
    /// The other strand's, at the same offset.
    pub rival: Test,
    /// The mismatches that may have been spent once this step is taken.
    pub most: u32,
    /// With this many spent before it, only one string is left.
    pub exact_from: u32,
    pub is_last: bool,
}

/// One spelling of one motif.
pub struct Search {
    pub motif: usize,
    pub first_step: usize,
    /// Whether it reports a place that the other strand matches equally well.
    pub wins_ties: bool,
}

#[derive(Default)]
pub struct Steps {
    pub steps: Vec<Step>,
    pub searches: Vec<Search>,
}

impl Steps {
    pub fn new(csa: &Csa, motifs: &[&Motif]) -> Self {
        let mut all = Self::default();
        for (number, motif) in motifs.iter().enumerate() {
            for strand in 0..motif.spellings.len() {
                all.push(csa, number, motif, strand);
            }
        }
        all
    }

    fn push(&mut self, csa: &Csa, number: usize, motif: &Motif, strand: usize) {
        let spelling = &motif.spellings[strand];
        let rival = motif.spellings.get(1 - strand);
        let mut absent = Vec::new();
        if motif.mismatches > 1 && spelling.len() >= WORTH_BOUNDING {
            absent = absent_pieces(csa, spelling, motif.mismatches);
        }
        if absent.len() > motif.mismatches as usize {
            return;
        }
        let first_step = self.steps.len();
        let is_dna = csa.codes.alphabet == Alphabet::Dna;
        let mut needed = 0;
        let mut is_plain = true;
        for (offset, wanted) in spelling.iter().enumerate() {
            if absent.pop_if(|end| *end <= offset).is_some() {
                needed += 1;
            }
            is_plain &= is_dna && wanted.symbol.is_power_of_two();
            self.steps.push(Step {
                own: test_of(csa, wanted),
                rival: rival.map_or(Test::NEVER, |rival| test_of(csa, &rival[offset])),
                most: motif.mismatches - needed,
                exact_from: if is_plain { motif.mismatches } else { u32::MAX },
                is_last: offset == 0,
            });
        }
        self.steps[first_step..].reverse();
        self.searches.push(Search {
            motif: number,
            first_step,
            wins_ties: strand == 0,
        });
    }

    pub fn search_of(&self, step: usize) -> &Search {
        &self.searches[self
            .searches
            .partition_point(|search| search.first_step <= step)
            - 1]
    }
}

fn test_of(csa: &Csa, wanted: &Wanted) -> Test {
    Test {
        wanted: match csa.codes.alphabet {
            Alphabet::Dna => wanted.symbol,
            _ => csa.codes.of_symbol(wanted.symbol),
        },
        penalty: if wanted.is_exact { TOO_MANY } else { 1 },
    }
}

/// The ends of disjoint pieces that do not occur, from right to left. Each needs a mismatch, so
/// the search must keep one for every piece that it has not reached.
fn absent_pieces(csa: &Csa, spelling: &[Wanted], mismatches: u32) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut end = spelling.len();
    let mut rows = 0..csa.rows;
    for (offset, wanted) in spelling.iter().enumerate().rev() {
        if let Some(letter) = only_letter(csa, wanted) {
            rows = csa.extend(rows, &[letter]);
            if !rows.is_empty() {
                continue;
            }
            ends.push(end);
            if ends.len() > mismatches as usize {
                break;
            }
        }
        end = offset;
        rows = 0..csa.rows;
    }
    ends
}

fn only_letter(csa: &Csa, wanted: &Wanted) -> Option<u32> {
    match csa.codes.alphabet {
        Alphabet::Dna if !wanted.symbol.is_power_of_two() => None,
        Alphabet::Dna => Some(csa.codes.symbol(wanted.symbol.ilog2() + 1)),
        _ => Some(wanted.symbol),
    }
}
