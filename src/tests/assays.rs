//! Exact starts, circles and the products of primer pairs, against brute force.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use fastrand::Rng;
use proptest::prelude::*;

use super::texts::{Text, mutated, noise};
use super::{counting_locates, seeded};
use crate::alphabet::iupac_set;
use crate::{
    Breakdown, Builder, ErrorKind, Index, Matches, Matching, Pattern, Region, Request, Source,
    Stat, Strand, Strands, reverse_complement,
};

const STATS: [Stat; 3] = [Stat::COUNT, Stat::RECORDS, Stat::FILES];

/// An occurrence or a product, in the order of `locate`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    is_reverse_product: bool,
    region: Region,
    mismatches: u32,
}

/// Each record is a file of its own, but for the first two.
fn file_of(record: u64) -> u64 {
    record.saturating_sub(1)
}

fn build(records: &[Vec<u8>], rng: &mut Rng) -> Index {
    let sources = records.iter().enumerate().map(|(number, letters)| {
        let source = Source::record(number.to_string(), letters.clone());
        match number {
            0 | 1 => source,
            _ => source.named(number.to_string()),
        }
    });
    let builder = Builder::new().alphabet(crate::Alphabet::Dna).threads(1);
    let builder = builder.tau(rng.u64(1..4)).repetitive(rng.bool());
    builder.build(sources).unwrap()
}

fn records(rng: &mut Rng) -> Vec<Vec<u8>> {
    let letters: &[u8] = if rng.bool() { b"ACGT" } else { b"AT" };
    let core = noise(rng, letters, 90);
    let mut records = vec![b"AT".repeat(rng.usize(1..30))];
    for _ in 0..5 {
        let mut record = mutated(rng, &core, b"ACGTN", 30);
        let turn = rng.usize(..record.len());
        record.rotate_left(turn);
        if rng.bool() {
            record.truncate(rng.usize(..40));
        }
        records.push(record);
    }
    records
}

/// Some letters from a record, often over its origin or more than once round it.
fn piece(records: &[Vec<u8>], most: usize, rng: &mut Rng) -> Vec<u8> {
    let record = &records[rng.usize(..records.len())];
    let record = if record.is_empty() {
        &records[0]
    } else {
        record
    };
    let len = rng.usize(1..=most);
    let start = record.len().saturating_sub(rng.usize(..2 * len));
    let letters = record.iter().cycle().skip(start).take(len);
    letters
        .map(|&letter| if letter == b'N' { b'A' } else { letter })
        .collect()
}

fn any_matching(rng: &mut Rng) -> Matching {
    Matching::new()
        .mismatches(rng.u32(..3))
        .exact_start(rng.u64(..3))
        .exact_end(rng.u64(..3))
        .iupac(rng.bool())
        .circular(rng.u8(..4) > 0)
}

fn mismatches(read: &[u8], pattern: &[u8], matching: &Matching) -> Option<u32> {
    let loose = matching.exact_start..(pattern.len() as u64).saturating_sub(matching.exact_end);
    let mut mismatches = 0;
    for (offset, (&letter, &wanted)) in (0..).zip(read.iter().zip(pattern)) {
        let differs = iupac_set(letter) & iupac_set(wanted) == 0;
        if letter == b'N' || (differs && !loose.contains(&offset)) {
            return None;
        }
        mismatches += u32::from(differs);
    }
    (mismatches <= matching.mismatches).then_some(mismatches)
}

/// The stretches of these lengths in which `judge` finds a match: whether on strand `-`, and its mismatches.
fn places(
    records: &[Vec<u8>],
    lengths: RangeInclusive<usize>,
    is_circular: bool,
    judge: impl Fn(&[u8]) -> Option<(u32, bool)>,
) -> Vec<Place> {
    let mut places = Vec::new();
    for (record, letters) in (0..).zip(records) {
        let twice = letters.repeat(1 + usize::from(is_circular));
        for start in 0..letters.len() {
            for len in *lengths.start()..=letters.len().min(*lengths.end()) {
                let stretch = twice.get(start..start + len);
                if let Some((mismatches, is_reverse_product)) = stretch.and_then(&judge) {
                    let (start, end) = (start as u64, (start + len) as u64);
                    let region = Region { record, start, end };
                    places.push(Place {
                        is_reverse_product,
                        region,
                        mismatches,
                    });
                }
            }
        }
    }
    places.sort();
    places
}

fn totals<'p>(places: impl Iterator<Item = &'p Place>) -> Vec<u64> {
    let records: Vec<u64> = places.map(|place| place.region.record).collect();
    let distinct = |unit: fn(u64) -> u64| {
        let units: BTreeSet<u64> = records.iter().map(|&record| unit(record)).collect();
        units.len() as u64
    };
    vec![
        records.len() as u64,
        distinct(|record| record),
        distinct(file_of),
    ]
}

fn check_rows(index: &Index, found: &[Matches], wanted: &[Vec<Place>], breakdown: Breakdown) {
    let unit_of = |place: &Place| match (breakdown.is_per_record(), breakdown.is_per_file()) {
        (true, _) => Some(place.region.record),
        (_, true) => Some(file_of(place.region.record)),
        _ => None,
    };
    for stats in [&STATS[..1], &STATS[..]] {
        let mut seen = BTreeMap::<usize, u64>::new();
        let query = index.prepare(&Request::new(stats.iter().copied())).unwrap();
        let rows = query.for_each_row(found, breakdown, |row| {
            let is_in_row = |place: &&Place| {
                unit_of(place) == row.record.or(row.file)
                    && row.mismatches.is_none_or(|only| only == place.mismatches)
            };
            let values: Vec<u64> = row
                .values
                .iter()
                .filter_map(|value| value.as_int())
                .collect();
            let totals = totals(wanted[row.pattern].iter().filter(is_in_row));
            assert_eq!(values, totals[..stats.len()], "{row:?}");
            *seen.entry(row.pattern).or_default() += values[0];
        });
        rows.unwrap();
        for (pattern, places) in wanted.iter().enumerate() {
            assert_eq!(seen.get(&pattern).unwrap_or(&0), &(places.len() as u64));
        }
    }
}

fn check(index: &Index, found: &[Matches], wanted: &[Vec<Place>]) {
    let mut located = vec![Vec::new(); found.len()];
    for hit in index.prepare(&Request::new([])).unwrap().locate(found) {
        let hit = hit.unwrap();
        located[hit.pattern].push(Place {
            is_reverse_product: hit.product_strand == Some(Strand::Reverse),
            region: hit.region,
            mismatches: hit.mismatches,
        });
    }
    assert_eq!(located, wanted);
    assert_eq!(found[0].count().unwrap(), wanted[0].len() as u64);
    let whole = Breakdown::new();
    for breakdown in [whole, whole.per_record(), whole.per_file()] {
        check_rows(index, found, wanted, breakdown);
        if found[0].pair().is_none() {
            check_rows(index, found, wanted, breakdown.per_distance());
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn occurrences_on_circles_are_those_of_brute_force(seed: u64) {
        check_circles(&mut Rng::with_seed(seed));
    }

    #[test]
    fn products_are_those_of_brute_force(seed: u64) {
        check_products(&mut Rng::with_seed(seed));
    }
}

fn check_circles(rng: &mut Rng) {
    let records = records(rng);
    let index = build(&records, rng);
    let strands = [Strands::Forward, Strands::Both, Strands::Merged][rng.usize(..3)];
    let matching = any_matching(rng).strands(strands);
    let mut patterns = vec![b"ATAT".to_vec()];
    patterns.extend([3, 8, 8, 20, 40, 100].map(|most| piece(&records, most, rng)));
    if matching.iupac {
        patterns.push(b"NRT".to_vec());
    }
    let mut wanted = Vec::new();
    for pattern in &patterns {
        for &strand in strands.of_results() {
            let judge = |read: &[u8]| {
                let forward = mismatches(read, pattern, &matching);
                let reverse = mismatches(&reverse_complement(read), pattern, &matching);
                let fewest = match strand {
                    Strand::Forward => forward,
                    Strand::Reverse => reverse,
                    Strand::Either => forward.into_iter().chain(reverse).min(),
                };
                Some((fewest?, false))
            };
            let len = pattern.len();
            wanted.push(places(&records, len..=len, matching.is_circular, judge));
        }
    }
    check(
        &index,
        &index.search_with(&patterns, &matching).unwrap(),
        &wanted,
    );
}

fn check_products(rng: &mut Rng) {
    let records = records(rng);
    let index = build(&records, rng);
    let lengths = rng.usize(..12)..=rng.usize(12..70);
    let asked = *lengths.start() as u64..=*lengths.end() as u64;
    let matching = any_matching(rng).amplicons(asked);
    let mut pairs = vec![
        [b"ATAT".to_vec(), b"ATAT".to_vec()],
        [b"TATATA".to_vec(), b"AT".to_vec()],
    ];
    for most in [4, 8, 16] {
        let reverse = reverse_complement(&piece(&records, most, rng));
        pairs.push([piece(&records, most, rng), reverse]);
    }
    let mut wanted = Vec::new();
    for [forward, reverse] in &pairs {
        let judge = |read: &[u8]| {
            let other = reverse_complement(read);
            let on_strand = |first: &[u8], second: &[u8], is_reverse| {
                let at_start = mismatches(read.get(..first.len())?, first, &matching)?;
                let at_end = mismatches(other.get(..second.len())?, second, &matching)?;
                Some((at_start + at_end, is_reverse))
            };
            let plus = on_strand(forward, reverse, false);
            plus.into_iter()
                .chain(on_strand(reverse, forward, true))
                .min()
        };
        wanted.push(places(
            &records,
            lengths.clone(),
            matching.is_circular,
            judge,
        ));
    }
    let typed: Vec<Vec<u8>> = pairs.iter().map(|pair| pair.join(&b',')).collect();
    check(
        &index,
        &index.search_with(&typed, &matching).unwrap(),
        &wanted,
    );
}

#[test]
fn a_count_on_circles_locates_nothing() {
    let plasmids = (0..50).map(|number| Source::record(number.to_string(), "TTCGGGGGGAA"));
    let index = Builder::new().build(plasmids).unwrap();
    let found = index.search_with(["GAATTC"], &Matching::new().circular(true));
    assert_eq!(
        counting_locates(|| found.unwrap()[0].count().unwrap()),
        (50, 0)
    );
}

#[test]
fn products_are_counted_without_being_listed() {
    let len = 100_000;
    let index = Text::dna(b"A".repeat(len)).build(Builder::new());
    let found = index.search_with(["A,T"], &Matching::new().amplicons(1..=u64::MAX));
    assert_eq!(
        found.unwrap()[0].count().unwrap(),
        (len * (len + 1) / 2) as u64
    );
}

#[test]
fn circles_may_be_of_any_alphabet() {
    let circular = Matching::new().circular(true);
    let over_origin = Region {
        record: 0,
        start: 3,
        end: 6,
    };
    for (source, pattern) in [
        (
            Source::tokens("r", [0, 900, 7, 7]),
            Pattern::Tokens(&[7, 0, 900]),
        ),
        (Source::record("r", *b"\0b, "), Pattern::Letters(b" \0b")),
        (Source::record("r", "MEEP"), Pattern::Letters(b"pme")),
        (Source::record("r", "ME-P"), Pattern::Letters(b"pme")),
    ] {
        let index = Builder::new().build([source]).unwrap();
        for found in index
            .search_with([pattern, over_origin.into()], &circular)
            .unwrap()
        {
            assert_eq!(found.locate().unwrap(), [over_origin]);
            assert_eq!(found.nonoverlapping().unwrap_err().kind(), ErrorKind::Usage);
        }
    }
}
