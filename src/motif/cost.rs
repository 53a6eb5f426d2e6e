//! What branching and reading cost, in steps of a search.

use super::{ANY_BASE, Motif, Seeker, Wanted};
use crate::Alphabet;

/// A real text has far fewer distinct strings than a random one over all of its letters.
const MOST_LIKELY_LETTERS: u32 = 6;

/// A team takes no more motifs once it is expected to take this many steps.
const TEAM_STEPS: u64 = 1 << 13;

/// Neighbouring motifs that branch together.
pub struct Team<'g, 'm> {
    pub motifs: &'g [&'m Motif],
    /// False for one motif that is cheaper to find by reading.
    pub branches: bool,
}

impl Seeker<'_> {
    /// Branching stops here, so that a wrong estimate costs at most half a pass more.
    pub(super) fn most_steps(&self) -> u64 {
        let half_a_pass = self.suffixes.costs().reading / 2;
        self.forced.map_or(half_a_pass, |forced| forced.steps)
    }

    /// More places than this take longer to locate than the text takes to read.
    pub fn most_places(&self) -> u64 {
        let costs = self.suffixes.costs();
        let worth_locating = 2 * costs.reading / costs.locating;
        self.forced.map_or(worth_locating, |forced| forced.places)
    }

    pub fn teams<'g, 'm>(&self, mut motifs: &'g [&'m Motif]) -> Vec<Team<'g, 'm>> {
        let mut teams = Vec::new();
        while let Some(first) = motifs.first() {
            let room = TEAM_STEPS.min(self.most_steps() / 8);
            let cost = self.cost_of_branching(first);
            let mut steps = cost.unwrap_or(u64::MAX);
            let mut len = 1;
            while steps < room
                && let Some(next) = motifs.get(len)
                && let Some(more) = self.cost_of_branching(next)
            {
                steps += more;
                len += 1;
            }
            teams.push(Team {
                motifs: motifs.split_off(..len).expect("as counted"),
                branches: cost.is_some(),
            });
        }
        teams
    }

    /// The steps that branching would take on a random text; `None` if reading is cheaper.
    pub fn cost_of_branching(&self, motif: &Motif) -> Option<u64> {
        let most = self.most_steps();
        let mut steps = 0;
        for spelling in &motif.spellings {
            steps += self.expected_steps(spelling, motif.mismatches, most as f64) as u64;
        }
        (steps <= most || self.forced.is_some()).then_some(steps)
    }

    /// Stops adding once it has passed `enough`.
    fn expected_steps(&self, spelling: &[Wanted], mismatches: u32, enough: f64) -> f64 {
        let outline = self.suffixes.outline();
        let is_dna = outline.codes.alphabet == Alphabet::Dna;
        let sigma = f64::from(outline.codes.sigma().min(MOST_LIKELY_LETTERS));
        let rows = outline.rows as f64;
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
