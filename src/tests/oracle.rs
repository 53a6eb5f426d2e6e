//! The statistics straight from their definitions, by brute force.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use super::texts::Text;
use crate::{Region, Stat, Value};

pub fn places(text: &Text, length: usize, matches: impl Fn(&[u8]) -> bool) -> Vec<Region> {
    let mut found = Vec::new();
    for (record, letters) in (0..).zip(&text.records) {
        let windows = (0..).zip(letters.windows(length)).filter(|(_, window)| {
            matches(window) && !window.iter().any(|&letter| text.is_gap(letter))
        });
        found.extend(windows.map(|(start, _)| Region {
            record,
            start,
            end: start + length as u64,
        }));
    }
    found
}

pub fn occurrences(text: &Text, pattern: &[u8]) -> Vec<Region> {
    places(text, pattern.len(), |window| window == pattern)
}

pub fn inside(found: &[Region], intervals: &[Region]) -> Vec<Region> {
    let holds = |outer: &Region, inner: &Region| {
        outer.record == inner.record && outer.start <= inner.start && inner.end <= outer.end
    };
    found
        .iter()
        .copied()
        .filter(|found| intervals.iter().any(|interval| holds(interval, found)))
        .collect()
}

fn overlap(earlier: &Region, later: &Region) -> bool {
    earlier.record == later.record && later.start < earlier.end
}

pub fn greedy(found: &[Region]) -> Vec<Region> {
    found.iter().fold(Vec::new(), |mut kept, next| {
        kept.extend(
            kept.last()
                .is_none_or(|last| !overlap(last, next))
                .then_some(*next),
        );
        kept
    })
}

/// The occurrences of each substring that `stored` admits by length and count.
pub fn substrings(text: &Text, stored: impl Fn(u64, u64) -> bool) -> HashMap<&[u8], u64> {
    let mut all = HashMap::new();
    for length in 1.. {
        let mut level: HashMap<&[u8], u64> = HashMap::new();
        for window in text
            .records
            .iter()
            .flat_map(|record| record.windows(length))
        {
            *level.entry(window).or_default() += 1;
        }
        level.retain(|window, count| {
            stored(length as u64, *count) && !window.iter().any(|&letter| text.is_gap(letter))
        });
        if level.is_empty() {
            break;
        }
        all.extend(level);
    }
    all
}

pub fn window<'w>(weights: &'w [Vec<f64>], region: &Region) -> &'w [f64] {
    &weights[region.record as usize][region.start as usize..region.end as usize]
}

/// Checks `values` against the occurrences `found`. Floats may be off by 1e-9 of their terms.
#[track_caller]
pub fn check(
    stats: &[Stat],
    values: &[Value],
    found: &[Region],
    gap: &RangeInclusive<u64>,
    weights: &[Vec<f64>],
) {
    assert_eq!(stats.len(), values.len());
    let in_gap =
        |a: &Region, b: &Region| a.record == b.record && gap.contains(&(b.start - a.start));
    let later = |at: usize| found[at + 1..].iter();
    let sums: Vec<f64> = found
        .iter()
        .filter(|_| !weights.is_empty())
        .map(|found| window(weights, found).iter().sum())
        .collect();
    let size = |found| {
        window(weights, found)
            .iter()
            .map(|weight| weight.abs())
            .sum::<f64>()
    };
    let largest = found.iter().take(sums.len()).map(size).fold(0.0, f64::max);
    let count = found.len() as f64;
    let mean = sums.iter().sum::<f64>() / count;
    let heaviest = sums.iter().copied().fold(f64::MIN, f64::max);
    for (stat, &value) in stats.iter().zip(values) {
        let int = |expected: usize| {
            assert_eq!(
                value,
                Value::Int(expected as u64),
                "{stat} of {:?}",
                found.first()
            );
        };
        let near = |expected: f64, scale: f64| {
            assert!(
                (value.as_float().unwrap() - expected).abs() <= 1e-9 * scale,
                "{stat} is {value:?}, not {expected}"
            );
        };
        match stat.to_string().as_str() {
            "count" => int(found.len()),
            "nonoverlapping" => int(greedy(found).len()),
            "covered" => int(found
                .iter()
                .flat_map(|found| (found.start..found.end).map(|at| (found.record, at)))
                .collect::<HashSet<_, rustc_hash::FxBuildHasher>>()
                .len()),
            "mutual" => int((0..found.len())
                .map(|at| {
                    1 + later(at)
                        .take_while(|next| overlap(&found[at], next))
                        .count()
                })
                .max()
                .unwrap_or(0)),
            "chained" => int(found.chunk_by(overlap).map(<[_]>::len).max().unwrap_or(0)),
            "consecutive" => int(found
                .windows(2)
                .filter(|pair| in_gap(&pair[0], &pair[1]))
                .count()),
            "gapped" => int((0..found.len())
                .map(|at| later(at).filter(|next| in_gap(&found[at], next)).count())
                .sum()),
            "records" => int(found.chunk_by(|a, b| a.record == b.record).count()),
            "utility" => near(sums.iter().sum(), count * largest),
            moment if moment.starts_with("moment") => near(
                sums.iter().map(|sum| sum.powi(stat.power as i32)).sum(),
                count * largest.powi(stat.power as i32),
            ),
            _ if found.is_empty() => assert_eq!(value, Value::Missing, "{stat}"),
            "first" => assert_eq!(value, Value::Region(found[0])),
            "last" => assert_eq!(value, Value::Region(found[found.len() - 1])),
            "mean" => near(mean, largest),
            "variance" => {
                let variance = sums.iter().map(|sum| (sum - mean).powi(2)).sum::<f64>() / count;
                near(variance, variance + 1e-6 * largest * largest);
            }
            "heaviest" => near(heaviest, largest),
            "heaviest_at" => {
                // The plain sums here round, so only equal windows are sure to tie.
                let at = found
                    .iter()
                    .position(|&found| Some(found) == value.as_region())
                    .expect("an occurrence");
                assert!(heaviest - sums[at] <= 1e-12 * largest);
                let exact = sums.iter().all(|sum| sum.fract() == 0.0 && sum.abs() < 1e9)
                    && window(weights, &found[at])
                        .iter()
                        .all(|weight| weight.fract() == 0.0);
                assert!((0..at).all(|before| window(weights, &found[before])
                    != window(weights, &found[at])
                    && !(exact && sums[before] > sums[at])));
            }
            other => panic!("the oracle lacks {other}"),
        }
    }
}
