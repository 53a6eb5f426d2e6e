//! Counts the places of motifs. Nothing is located or listed.
//!
//! Light motifs branch together. One that is heavy, or in a team that proved too much, branches
//! alone, and if that too gives up, the text is read.

use rayon::prelude::*;

use super::{Motif, Scan, Seeker, Team};
use crate::Result;

impl Seeker<'_> {
    /// For each motif, its places with 0, 1, ... mismatches.
    pub fn count(&self, motifs: &[&Motif]) -> Result<Vec<Vec<u64>>> {
        let teams = self.teams(motifs).into_par_iter();
        let counts = teams.flat_map_iter(|team| self.count_team(team)).collect();
        self.brake.check()?;
        Ok(counts)
    }

    fn count_team(&self, Team { motifs, branches }: Team) -> Vec<Vec<u64>> {
        let zeros = |motif: &&Motif| vec![0u64; motif.mismatches as usize + 1];
        let mut counts: Vec<_> = motifs.iter().map(zeros).collect();
        let is_done = branches
            && self.branch(motifs, |matched| {
                let count = &mut counts[matched.motif][matched.mismatches as usize];
                *count = count.saturating_add(matched.rows.end - matched.rows.start);
                true
            });
        if is_done {
            return counts;
        }
        let [only] = motifs else {
            let alone = |motifs| self.count_team(Team { motifs, branches });
            return motifs.chunks(1).flat_map(alone).collect();
        };
        counts[0].fill(0);
        let scan = Scan::new(self.suffixes, only);
        for places in scan.take_while(|_| !self.brake.is_on()) {
            for mismatches in places.mismatches {
                counts[0][mismatches as usize] += 1;
            }
        }
        counts
    }
}
