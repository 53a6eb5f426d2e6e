//! Folds a substring's occurrences over the whole text, and within each set of intervals.

use super::Fold;
use crate::annotation::Annotations;
use crate::annotation::intervals::Intervals;
use crate::stats::{FOLDED_AT_ONCE, Folds, Measure};
use crate::text::codes::Pattern;
use crate::text::progression::Progression;

struct Scope<'a> {
    within: Option<&'a Intervals>,
    folds: Folds<'a>,
}

/// Makes entries: for each measure of each scope, a flag for "left out" and its words.
#[derive(Default)]
pub struct EveryScope<'a> {
    scopes: Vec<Scope<'a>>,
    length: u64,
    kept: Vec<u64>,
}

impl<'a> EveryScope<'a> {
    pub fn with(
        mut self,
        annotations: &'a Annotations,
        within: Option<usize>,
        measures: &[Measure],
    ) -> Self {
        self.scopes.push(Scope {
            within: within.map(|set| &annotations.within[set]),
            folds: Folds::new(annotations, measures.iter().copied()),
        });
        self
    }
}

impl Fold for EveryScope<'_> {
    type Item = u64;

    fn begin(&mut self, length: u64) {
        self.length = length;
        for scope in &mut self.scopes {
            scope.folds.begin(length);
        }
    }

    fn lengthen(&mut self, length: u64) -> bool {
        self.length = length;
        let mut is_done = true;
        for Scope { within, folds } in &mut self.scopes {
            // A longer occurrence may no longer fit its interval.
            if within.is_some() {
                folds.begin(length);
            }
            is_done &= within.is_none() && folds.lengthen(length);
        }
        is_done
    }

    fn take(&mut self, starts: &[u64]) {
        for Scope { within, folds } in &mut self.scopes {
            let Some(intervals) = within else {
                folds.take(starts);
                continue;
            };
            for starts in starts.chunks(FOLDED_AT_ONCE) {
                self.kept.clear();
                self.kept.extend_from_slice(starts);
                intervals.retain(&mut self.kept, self.length);
                folds.take(&self.kept);
            }
        }
    }

    fn take_progression(&mut self, progression: Progression) {
        for Scope { within, folds } in &mut self.scopes {
            match within {
                Some(intervals) => {
                    intervals.split(progression, self.length, |piece| {
                        folds.take_progression(piece)
                    });
                }
                None => folds.take_progression(progression),
            }
        }
    }

    fn finish(&mut self, pattern: Pattern, entry: &mut Vec<u64>) {
        for Scope { folds, .. } in &mut self.scopes {
            folds.finish(pattern, |family, words| {
                entry.push(words.is_none().into());
                match words {
                    Some(words) => entry.extend_from_slice(words),
                    None => entry.resize(entry.len() + family.words, 0),
                }
            });
        }
    }
}
