//! What branching and reading cost, in steps of a search.

use super::{ANY_BASE, Motif, Wanted};
use crate::Alphabet;
use crate::csa::Csa;

/// A real text has far fewer distinct strings than a random one over all of its letters.
const MOST_LIKELY_LETTERS: u32 = 6;

impl Csa {
    /// One pass over the text.
    pub(super) fn cost_of_reading(&self) -> u64 {
        if self.keeps_text() {
            self.rows / 10
        } else {
            self.rows
        }
    }

    /// Branching stops here, so that a wrong estimate costs at most half a pass more.
    pub(super) fn most_steps(&self, motif: &Motif) -> u64 {
        motif
            .forced
            .map_or(self.cost_of_reading() / 2, |forced| forced.steps)
    }

    /// The steps that branching would take on a random text; `None` if reading is cheaper.
    pub(super) fn cost_of_branching(&self, motif: &Motif) -> Option<u64> {
        let most = self.most_steps(motif);
        let mut steps = 0;
        for spelling in &motif.spellings {
            steps += self.expected_steps(spelling, motif.mismatches, most as f64) as u64;
        }
        (steps <= most || motif.forced.is_some()).then_some(steps)
    }

    /// Stops adding once it has passed `enough`.
    fn expected_steps(&self, spelling: &[Wanted], mismatches: u32, enough: f64) -> f64 {
        let is_dna = self.codes.alphabet == Alphabet::Dna;
        let sigma = f64::from(self.codes.sigma().min(MOST_LIKELY_LETTERS));
        let rows = self.rows as f64;
        // The chance that a place has so many mismatches with the letters so far.
        let mut chances = vec![1.0];
        let mut strings = 1.0;
        let mut steps = 0.0;
        // The ranges of a run of N at the right end touch, and are joined.
        let is_free = |wanted: &&Wanted| is_dna && wanted.symbol == ANY_BASE;
        for wanted in spelling.iter().rev().skip_while(is_free) {
            let letters = if is_dna {
                wanted.symbol.count_ones()
            } else {
                1
            };
            let matching = f64::from(letters) / sigma;
            let differing = if wanted.is_exact { 0.0 } else { 1.0 - matching };
            if differing > 0.0 && chances.len() <= mismatches as usize {
                chances.push(0.0);
            }
            let mut with_one_less = 0.0;
            for chance in &mut chances {
                let before = *chance;
                *chance = before * matching + with_one_less * differing;
                with_one_less = before;
            }
            strings = rows.min(strings * sigma);
            let ranges = strings * chances.iter().sum::<f64>();
            steps += ranges;
            if steps > enough || (strings == rows && ranges < 0.01) {
                break;
            }
        }
        steps
    }
}
