//! Mismatches, codes and strands against brute force, by branching and by reading.

use std::collections::BTreeMap;

use fastrand::Rng;
use proptest::prelude::*;

use super::case::Case;
use super::oracle::check;
use super::texts::{Text, noise};
use super::{counting_locates, seeded};
use crate::alphabet::iupac_set;
use crate::forced::force;
use crate::motif::Patience;
use crate::{
    Alphabet, Breakdown, Builder, Event, Index, Matches, Matching, Pattern, Region, Request,
    Source, Stat, Strands, reverse_complement,
};

/// The mismatches at each record and start.
type Places = BTreeMap<(u64, u64), u32>;

const BRANCHING: Patience = Patience {
    steps: u64::MAX,
    places: u64::MAX,
};
const READING: Patience = Patience {
    steps: 0,
    places: 0,
};
const GIVING_UP: Patience = Patience {
    steps: 300,
    places: 20,
};

fn places_on_strand(text: &Text, pattern: &[u8], matching: &Matching, is_reverse: bool) -> Places {
    let mut places = Places::new();
    if !matching.iupac && pattern.iter().any(|&letter| text.is_gap(letter)) {
        return places;
    }
    let first_exact = pattern.len().saturating_sub(matching.exact_end as usize);
    for (record, letters) in (0..).zip(&text.records) {
        for (start, window) in (0..).zip(letters.windows(pattern.len())) {
            let read = if is_reverse {
                reverse_complement(window)
            } else {
                window.to_vec()
            };
            let differs = |&offset: &usize| match matching.iupac {
                true => iupac_set(pattern[offset]) & iupac_set(read[offset]) == 0,
                false => pattern[offset] != read[offset],
            };
            let differing: Vec<usize> = (0..pattern.len())
                .filter(differs)
                .take(matching.mismatches as usize + 1)
                .collect();
            if differing.len() <= matching.mismatches as usize
                && differing.iter().all(|&offset| offset < first_exact)
                && !window.iter().any(|&letter| text.is_gap(letter))
            {
                places.insert((record, start), differing.len() as u32);
            }
        }
    }
    places
}

/// One for each result of the search.
fn places(text: &Text, pattern: &[u8], matching: &Matching) -> Vec<Places> {
    let mut forward = places_on_strand(text, pattern, matching, false);
    if matching.strands == Strands::Forward {
        return vec![forward];
    }
    let reverse = places_on_strand(text, pattern, matching, true);
    if matching.strands == Strands::Both {
        return vec![forward, reverse];
    }
    for (place, mismatches) in reverse {
        let fewest = forward.entry(place).or_insert(mismatches);
        *fewest = mismatches.min(*fewest);
    }
    vec![forward]
}

fn regions(places: &Places, length: u64, only: Option<u32>) -> Vec<Region> {
    let mut regions = Vec::new();
    for (&(record, start), &mismatches) in places {
        if only.is_none_or(|only| only == mismatches) {
            regions.push(Region {
                record,
                start,
                end: start + length,
            });
        }
    }
    regions
}

fn random_matching(rng: &mut Rng, alphabet: Alphabet) -> Matching {
    let mut matching = Matching::new()
        .mismatches(rng.choice([0, 0, 1, 2, 3, 5, 26]).unwrap())
        .exact_end(rng.choice([0, 0, 1, 3, 20]).unwrap());
    if alphabet == Alphabet::Dna {
        let strands = [
            Strands::Forward,
            Strands::Both,
            Strands::Merged,
            Strands::Merged,
        ];
        matching = matching
            .iupac(rng.bool())
            .strands(rng.choice(strands).unwrap());
    }
    matching
}

/// Pieces of the text, with some letters changed or widened to codes.
fn random_patterns(case: &mut Case, iupac: bool) -> Vec<Vec<u8>> {
    let mut patterns = case.text.patterns(&mut case.rng, 6);
    for letter in patterns.iter_mut().flatten() {
        match case.rng.u8(..40) {
            0 => *letter = case.rng.choice(*b"ACGT").unwrap(),
            1..8 if iupac => *letter = case.rng.choice(*b"RYSWKMBDHVNNNNNNNNNN").unwrap(),
            _ => {}
        }
    }
    patterns
}

fn check_distances(
    case: &Case,
    index: &Index,
    searched: &[Matches],
    expected: &[Places],
    most: u32,
) {
    let query = index.prepare(&Request::new([])).unwrap();
    let located = query.locate(searched).map(|hit| hit.unwrap().mismatches);
    assert!(located.eq(expected.iter().flat_map(|places| places.values().copied())));
    let by_record = Breakdown::new().per_distance().per_record();
    let asked = [
        (Request::new([Stat::COUNT]), Breakdown::new().per_distance()),
        (Request::new([Stat::COUNT]), by_record),
        (Request::all(), Breakdown::new().per_distance()),
    ];
    for (request, breakdown) in asked {
        let query = index.prepare(&request).unwrap();
        let mut rows = 0;
        let mut counted = 0;
        let visit = |row: crate::Row| {
            assert_eq!(row.mismatches, Some(rows % (most + 1)));
            let mut found = regions(
                &expected[row.pattern],
                searched[row.pattern].pattern_len(),
                row.mismatches,
            );
            found.retain(|found| row.record.is_none_or(|record| record == found.record));
            check(query.stats(), row.values, &found, &case.gap, &case.weights);
            rows += 1;
            counted += found.len();
        };
        query.for_each_row(searched, breakdown, visit).unwrap();
        assert_eq!(counted, expected.iter().map(Places::len).sum::<usize>());
        assert!(breakdown == by_record || rows == searched.len() as u32 * (most + 1));
    }
}

fn check_case(seed: u64) {
    let mut case = Case::new(seed);
    let index = if case.rng.u8(..4) == 0 {
        case.build_joined()
    } else {
        case.build()
    };
    let matching = random_matching(&mut case.rng, case.text.alphabet);
    let patiences = [
        None,
        Some(BRANCHING),
        Some(BRANCHING),
        Some(READING),
        Some(GIVING_UP),
    ];
    let _patience = case.rng.choice(patiences).unwrap().map(force);
    let patterns = random_patterns(&mut case, matching.iupac);
    let searched = index.search_with(&patterns, &matching).unwrap();
    let expected: Vec<Places> = patterns
        .iter()
        .flat_map(|pattern| places(&case.text, pattern, &matching))
        .collect();
    let mut found = Vec::new();
    for (matches, places) in searched.iter().zip(&expected) {
        assert_eq!(
            matches.count().unwrap(),
            places.len() as u64,
            "{matching:?}"
        );
        found.push(regions(places, matches.pattern_len(), None));
    }
    assert_eq!(searched.len(), expected.len());
    check_distances(&case, &index, &searched, &expected, matching.mismatches);
    case.check(&index, &searched, &found);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn loose_patterns_agree_with_brute_force(seed: u64) {
        check_case(seed);
    }
}

#[test]
fn reading_finds_the_places_across_the_edges_of_its_blocks() {
    let mut rng = Rng::with_seed(1);
    let text = Text::dna(noise(&mut rng, b"ACGT", 140_000));
    let matching = Matching::new().mismatches(9);
    let _patience = force(READING);
    for keep_text in [false, true] {
        let index = text.build(Builder::new().keep_text(keep_text));
        for start in [65_517, 65_535, 65_536, 139_980] {
            let pattern = &text.records[0][start..start + 20];
            let searched = index.search_with([pattern], &matching).unwrap();
            let expected = places_on_strand(&text, pattern, &matching, false);
            assert_eq!(searched[0].locate().unwrap(), regions(&expected, 20, None));
        }
    }
}

#[test]
fn the_count_alone_locates_nothing() {
    let text = Text::dna(noise(&mut Rng::with_seed(1), b"ACGT", 30_000));
    let index = text.build(Builder::new());
    let matching = Matching::new()
        .iupac(true)
        .mismatches(1)
        .strands(Strands::Merged);
    for pattern in ["GANTCA", "NNNNNNNNNNNNNNNNNNNNGGA"] {
        let searched = index.search_with([pattern], &matching).unwrap();
        let expected = places(&text, pattern.as_bytes(), &matching)[0].len() as u64;
        assert_eq!(
            counting_locates(|| searched[0].count().unwrap()),
            (expected, 0)
        );
    }
}

#[test]
fn merged_strands_mix_rows_with_positions_from_the_kept_text() {
    let unit = noise(&mut Rng::with_seed(1), b"ACGT", 100);
    let text = Text::dna([reverse_complement(&unit).repeat(9), unit.clone()].concat());
    let index = text.build(Builder::new().keep_text(true));
    let searched = index
        .search_with([&unit], &Matching::new().strands(Strands::Merged))
        .unwrap();
    assert!(searched[0].found[0].position().is_some() && searched[0].found[1].position().is_none());
    for most_sorted in [5, 100] {
        let mut query = index.prepare(&Request::new([])).unwrap();
        query.scope.most_sorted = most_sorted;
        assert!(
            query
                .locate(&searched)
                .map(|hit| hit.unwrap().region.start)
                .eq((0..1000).step_by(100))
        );
    }
}

#[test]
fn tokens_and_regions_take_mismatches() {
    let index = Builder::new()
        .build([Source::tokens("words", [7, 900, 8, 7, 901, 8, 7, 900, 9])])
        .unwrap();
    let region = index.region("words:1-3").unwrap();
    let patterns = [Pattern::Tokens(&[7, 5000, 8]), Pattern::At(region)];
    for forced in [BRANCHING, READING] {
        let matching = Matching::new().mismatches(1);
        let _patience = force(forced);
        let searched = index.search_with(patterns, &matching).unwrap();
        assert_eq!(
            [searched[0].count().unwrap(), searched[1].count().unwrap()],
            [2, 3]
        );
        assert_eq!(searched[1].tokens().unwrap(), [7, 900, 8]);
    }
}

#[test]
fn a_long_reading_reports_its_progress() {
    let letters = [vec![b'N'; 1 << 22], b"ACGT".to_vec()].concat();
    let index = Text::dna(letters).build(Builder::new());
    let (sender, reports) = std::sync::mpsc::channel();
    let matching = Matching::new().mismatches(2).on_event(move |event| {
        if let Event::Progress { overall, .. } = event {
            sender.send(overall).unwrap();
        }
    });
    assert_eq!(
        index.search_with(["ACC"], &matching).unwrap()[0]
            .count()
            .unwrap(),
        1
    );
    let reports: Vec<f64> = reports.try_iter().collect();
    assert!(reports.len() > 3 && reports.is_sorted() && reports.last() == Some(&1.0));
}
