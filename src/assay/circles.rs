//! The occurrences that run over a record's origin, which a search of the index itself misses.

use std::collections::BTreeMap;
use std::iter::Peekable;

use smallvec::{SmallVec, smallvec};

use super::junctions::{junctions_for, reach_of};
use crate::index::junctions::{Junctions, Reach};
use crate::locate::{Hit, LinearHits, Scope};
use crate::search::matches::occurrence_count;
use crate::{Index, Matches, Region, Result};

/// The occurrences with 0, 1, ... mismatches.
type Counts = SmallVec<[u64; 1]>;

/// How often a pattern crosses an origin, if it does.
pub struct Crossings {
    pub pattern: usize,
    pub counts: Counts,
}

/// Calls `visit` with some junctions, and the circular patterns that they serve, with their numbers.
fn for_each_reach(
    scope: &Scope,
    patterns: &[Matches],
    mut visit: impl FnMut(&Junctions, &[usize], &[&Matches]) -> Result<()>,
) -> Result<()> {
    let mut by_reach = BTreeMap::<Reach, Vec<usize>>::new();
    for (number, matches) in patterns.iter().enumerate() {
        if matches.is_circular
            && let Some(reach) = reach_of(scope.index, matches.length)
        {
            by_reach.entry(reach).or_default().push(number);
        }
    }
    for (reach, numbers) in by_reach {
        if let Some(junctions) = junctions_for(scope.index, reach, &scope.brake)? {
            let served: Vec<&Matches> = numbers.iter().map(|&number| &patterns[number]).collect();
            visit(&junctions, &numbers, &served)?;
        }
    }
    Ok(())
}

fn counts_in(index: &Index, patterns: &[&Matches], outer: &Scope) -> Result<Vec<Counts>> {
    let found = index.search_again(patterns);
    let motifs: Vec<_> = found.iter().filter_map(Matches::motif).collect();
    let scope = Scope::new(index, outer.brake.clone());
    let mut of_motifs = scope.seeker(0).count(&motifs)?.into_iter();
    let counts = found.iter().map(|matches| match matches.motif() {
        Some(_) => of_motifs.next().unwrap_or_default().into(),
        None => smallvec![occurrence_count(&matches.found)],
    });
    Ok(counts.collect())
}

fn has_any(counts: &Counts) -> bool {
    counts.iter().any(|&count| count > 0)
}

/// Locates nothing: the occurrences that cutting the junctions destroys are those over the origins.
pub fn count_crossings(scope: &Scope, patterns: &[Matches]) -> Result<Vec<Crossings>> {
    let mut all = Vec::new();
    for_each_reach(scope, patterns, |junctions, numbers, served| {
        let mut near = Vec::new();
        for (&pattern, counts) in numbers
            .iter()
            .zip(counts_in(&junctions.joined, served, scope)?)
        {
            if has_any(&counts) {
                near.push(Crossings { pattern, counts });
            }
        }
        let served: Vec<&Matches> = near.iter().map(|near| &patterns[near.pattern]).collect();
        let beside = counts_in(&junctions.cut, &served, scope)?;
        for (mut crossings, beside) in near.into_iter().zip(beside) {
            for (count, beside) in crossings.counts.iter_mut().zip(beside) {
                *count -= beside;
            }
            if has_any(&crossings.counts) {
                all.push(crossings);
            }
        }
        Ok(())
    })?;
    Ok(all)
}

/// By pattern, then in text order.
fn locate_crossings(scope: &Scope, patterns: &[Matches]) -> Result<Vec<Hit>> {
    let mut all = Vec::new();
    for_each_reach(scope, patterns, |junctions, numbers, served| {
        let found = junctions.joined.search_again(served);
        let inner = Scope::new(&junctions.joined, scope.brake.clone());
        for hit in LinearHits::new(&inner, &found, false) {
            let hit = hit?;
            let Region { start, end, .. } = hit.region;
            let passed = junctions
                .origins
                .partition_point(|origin| origin.at <= start);
            if let Some(origin) = junctions.origins.get(passed)
                && origin.at < end
            {
                all.push(Hit {
                    pattern: numbers[hit.pattern],
                    region: Region {
                        record: origin.record,
                        start: origin.record_len - (origin.at - start),
                        end: origin.record_len + (end - origin.at),
                    },
                    ..hit
                });
            }
        }
        Ok(())
    })?;
    all.sort_by_key(|hit| hit.pattern);
    Ok(all)
}

/// All hits of some patterns, circular or not: by pattern, then in text order.
pub struct AllHits<'a> {
    inside: Peekable<LinearHits<'a>>,
    crossing: Peekable<std::vec::IntoIter<Hit>>,
}

impl<'a> AllHits<'a> {
    /// `greedy` is for linear patterns only.
    pub fn new(scope: &'a Scope<'a>, patterns: &'a [Matches<'a>], greedy: bool) -> Result<Self> {
        Ok(Self {
            inside: LinearHits::new(scope, patterns, greedy).peekable(),
            crossing: locate_crossings(scope, patterns)?.into_iter().peekable(),
        })
    }
}

impl Iterator for AllHits<'_> {
    type Item = Result<Hit>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let Some(crossing) = self.crossing.peek() else {
            return self.inside.next();
        };
        let comes_first = |inside: &Result<Hit>| match inside {
            Ok(hit) => (hit.pattern, hit.region) < (crossing.pattern, crossing.region),
            Err(_) => true,
        };
        let inside = self.inside.next_if(comes_first);
        inside.or_else(|| self.crossing.next().map(Ok))
    }
}
