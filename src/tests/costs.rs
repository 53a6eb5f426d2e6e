//! Each row of the table of costs in `docs/commands.md`, by counting the occurrences located.

use fastrand::Rng;

use super::counting_locates;
use super::texts::noise;
use crate::annotation::run_budget::RunSteps;
use crate::forced::force;
use crate::{Breakdown, Builder, Index, Matches, Matching, Request, Source, Stat, Strands};

const TAU: u64 = 4;

/// Two files of two records each.
fn build(letters: &[u8], steps: Option<u64>) -> Index {
    let folder = tempfile::tempdir().unwrap();
    let mut paths = Vec::new();
    for (file, half) in letters.chunks(letters.len() / 2).enumerate() {
        let (first, second) = half.split_at(half.len() / 2);
        paths.push(folder.path().join(format!("f{file}.fa")));
        std::fs::write(&paths[file], [b">a\n", first, b"\n>b\n", second].concat()).unwrap();
    }
    let set = folder.path().join("set.bed");
    std::fs::write(&set, "f0#a\t10\t1900\n").unwrap();
    let weights: Vec<f64> = (0..letters.len())
        .map(|position| (position % 13) as f64)
        .collect();
    let builder = Builder::new()
        .tau(TAU)
        .gap(1..=9)
        .weights(weights)
        .qualify_names(true)
        .within("set", set);
    let _steps = steps.map(RunSteps).map(force);
    builder.build(paths).unwrap()
}

fn located(index: &Index, request: Request, breakdown: Breakdown, matches: &Matches) -> u64 {
    let query = index.prepare(&request).unwrap();
    counting_locates(|| {
        query
            .for_each_row(std::slice::from_ref(matches), breakdown, |_| {})
            .unwrap()
    })
    .1
}

/// Calls `check` on a run and on ordinary text, with the text, its index and a pattern of it.
fn for_each_pattern(check: impl Fn(&[u8], &Index, &[u8])) {
    for letters in [
        b"ACG".repeat(4000),
        noise(&mut Rng::with_seed(1), b"ACGT", 12_000),
    ] {
        let index = build(&letters, None);
        for length in [1, 3, 5, 8, 30, 120, 1100] {
            check(&letters, &index, &letters[7..7 + length]);
        }
    }
}

fn count() -> Request {
    Request::new([Stat::COUNT])
}

const WHOLE: Breakdown = Breakdown {
    unit: None,
    per_distance: false,
};

#[test]
fn the_count_of_any_pattern_locates_none() {
    let exact = Matching::new();
    let loose = Matching::new().mismatches(2).iupac(true);
    for_each_pattern(|_, index, pattern| {
        for matching in [&exact, &loose] {
            for strands in [Strands::Forward, Strands::Merged] {
                let matches = &index
                    .search_with([pattern], &matching.clone().strands(strands))
                    .unwrap()[0];
                assert_eq!(located(index, count(), WHOLE, matches), 0);
                assert_eq!(located(index, count(), WHOLE.per_distance(), matches), 0);
            }
        }
    });
}

#[test]
fn a_stored_statistic_locates_none_if_frequent_and_at_most_m_tau_otherwise() {
    for_each_pattern(|_, index, pattern| {
        let matches = index.search(pattern);
        let threshold = pattern.len() as u64 * TAU;
        let most = if matches.count().unwrap() > threshold {
            0
        } else {
            threshold
        };
        for request in [Request::all(), Request::new([Stat::RECORDS, Stat::FILES])] {
            assert!(located(index, request.clone(), WHOLE, &matches) <= most);
            assert!(located(index, request.within("set"), WHOLE, &matches) <= most);
        }
    });
}

#[test]
fn what_is_not_stored_locates_all() {
    for_each_pattern(|_, index, pattern| {
        let matches = index.search(pattern);
        let all = matches.count().unwrap();
        let other_gap = Request::new([Stat::GAPPED]).gap(2..=50);
        assert_eq!(
            located(index, other_gap, WHOLE, &matches),
            if all > 1 { all } else { 0 }
        );
        assert_eq!(
            located(index, Request::new([Stat::moment(5)]), WHOLE, &matches),
            all
        );
    });
    let index = build(&b"ACG".repeat(4000), Some(0));
    let matches = index.search(b"ACG".repeat(10));
    assert_eq!(
        located(&index, Request::new([Stat::HEAVIEST]), WHOLE, &matches),
        matches.count().unwrap()
    );
}

#[test]
fn rows_by_record_or_file_locate_all_unless_there_is_just_one() {
    for_each_pattern(|letters, index, pattern| {
        let single = Builder::new()
            .tau(TAU)
            .build([Source::record("r", letters)])
            .unwrap();
        let matches = index.search(pattern);
        for breakdown in [WHOLE.per_record(), WHOLE.per_file()] {
            assert_eq!(
                located(index, count(), breakdown, &matches),
                matches.count().unwrap()
            );
            assert!(
                located(&single, Request::all(), breakdown, &single.search(pattern))
                    <= pattern.len() as u64 * TAU
            );
        }
    });
}

#[test]
fn other_statistics_of_a_loose_pattern_and_locating_take_at_most_all() {
    let merged = Matching::new().strands(Strands::Merged);
    for_each_pattern(|_, index, pattern| {
        for matching in [
            Matching::new(),
            merged.clone(),
            merged.clone().mismatches(1),
        ] {
            let matches = &index.search_with([pattern], &matching).unwrap()[0];
            let all = matches.count().unwrap();
            assert!(located(index, Request::all(), WHOLE, matches) <= all);
            assert!(located(index, count().within("set"), WHOLE, matches) <= all);
            let (found, located) = counting_locates(|| matches.locate().unwrap());
            assert!(located <= all && found.len() as u64 == all);
        }
    });
}
