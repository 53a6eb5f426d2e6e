//! Motifs as the steps of their backward searches, one for each letter from right to left.

use super::{Motif, Wanted};
use crate::suffixes::Suffixes;
use crate::{Alphabet, limits};

/// What a mismatch counts where none may stand.
pub const TOO_MANY: u32 = limits::MISMATCHES;
/// A shorter motif has too few pieces that are long enough to tell anything.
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
pub struct Demand {
    pub own: Test,
    /// The other strand's, at the same offset.
    pub rival: Test,
    /// The mismatches that may have been spent once this step is taken.
    pub most: u32,
    /// And once the last one is.
    pub most_of_all: u32,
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
    pub steps: Vec<Demand>,
    pub searches: Vec<Search>,
}

impl Steps {
    pub fn new(suffixes: &Suffixes, motifs: &[&Motif]) -> Self {
        let mut all = Self::default();
        for (number, motif) in motifs.iter().enumerate() {
            for strand in 0..motif.spellings.len() {
                all.push(suffixes, number, motif, strand);
            }
        }
        all
    }

    fn push(&mut self, suffixes: &Suffixes, number: usize, motif: &Motif, strand: usize) {
        let spelling = &motif.spellings[strand];
        let rival = motif.spellings.get(1 - strand);
        let mut pieces = Vec::new();
        if motif.mismatches > 1 && spelling.len() >= WORTH_BOUNDING {
            pieces = telling_pieces(suffixes, spelling);
        }
        let first_step = self.steps.len();
        let mut needed = 0;
        for (offset, wanted) in spelling.iter().enumerate() {
            if pieces.pop_if(|end| *end <= offset).is_some() {
                needed += 1;
            }
            self.steps.push(Demand {
                own: test_of(suffixes, wanted),
                rival: rival.map_or(Test::NEVER, |rival| test_of(suffixes, &rival[offset])),
                most: motif.mismatches.saturating_sub(needed),
                most_of_all: motif.mismatches,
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

fn test_of(suffixes: &Suffixes, wanted: &Wanted) -> Test {
    Test {
        wanted: match suffixes.outline().codes.alphabet {
            Alphabet::Dna => wanted.symbol,
            _ => suffixes.outline().codes.of_symbol(wanted.symbol),
        },
        penalty: if wanted.is_exact { TOO_MANY } else { 1 },
    }
}

/// The ends of disjoint pieces that occur only inside exact occurrences, from right to left. Any
/// other place has a mismatch in each, so a branch must keep one for every piece still ahead of it.
fn telling_pieces(suffixes: &Suffixes, spelling: &[Wanted]) -> Vec<usize> {
    let letters: Vec<Option<u32>> = spelling
        .iter()
        .map(|wanted| only_letter(suffixes, wanted))
        .collect();
    let plain: Option<Vec<u32>> = letters.iter().copied().collect();
    let exact_rows = plain.map_or(0..0, |plain| suffixes.rows_of(&plain));
    let mut ends = Vec::new();
    let mut end = spelling.len();
    let mut rows = 0..suffixes.outline().rows;
    for (offset, letter) in letters.into_iter().enumerate().rev() {
        if let Some(letter) = letter {
            rows = suffixes.extend(rows, &[letter]);
            if rows.end - rows.start > exact_rows.end - exact_rows.start {
                continue;
            }
            ends.push(end);
        }
        end = offset;
        rows = 0..suffixes.outline().rows;
    }
    ends
}

fn only_letter(suffixes: &Suffixes, wanted: &Wanted) -> Option<u32> {
    match suffixes.outline().codes.alphabet {
        Alphabet::Dna if !wanted.symbol.is_power_of_two() => None,
        Alphabet::Dna => Some(suffixes.outline().codes.symbol(wanted.symbol.ilog2() + 1)),
        _ => Some(wanted.symbol),
    }
}
