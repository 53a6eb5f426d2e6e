//! What only a repetitive index does. The tests of every statistic build one half of the time, too.

use std::collections::BTreeSet;

use fastrand::Rng;
use proptest::prelude::*;

use super::oracle::occurrences;
use super::texts::{Text, mutated, noise};
use super::{counting_locates, seeded};
use crate::{Alphabet, Builder, Index, Position, Question, Request, Source, Stat, Value};

/// Each `per_file` records are a file.
fn build_in_files(text: &Text, per_file: usize, builder: Builder) -> Index {
    let folder = tempfile::tempdir().unwrap();
    let mut sources = Vec::new();
    for (file, records) in text.records.chunks(per_file).enumerate() {
        let mut fasta = Vec::new();
        for (record, letters) in records.iter().enumerate() {
            fasta.extend([format!(">{file}.{record}\n").as_bytes(), letters, b"\n"].concat());
        }
        let path = folder.path().join(format!("{file}.fa"));
        std::fs::write(&path, fasta).unwrap();
        sources.push(Source::from(path));
    }
    let builder = builder.alphabet(Alphabet::Dna).repetitive(true);
    builder.build(sources).unwrap()
}

/// Checks `records` and `files`, and says how many occurrences that located.
fn located_for_units(index: &Index, text: &Text, per_file: usize, pattern: &[u8]) -> u64 {
    let found = occurrences(text, pattern);
    let distinct = |per_unit: usize| {
        let units = found.iter().map(|region| region.record / per_unit as u64);
        Value::Int(units.collect::<BTreeSet<_>>().len() as u64)
    };
    let query = index
        .prepare(&Request::new([Stat::RECORDS, Stat::FILES]))
        .unwrap();
    let (values, located) = counting_locates(|| query.answer(&index.search(pattern)).unwrap());
    assert_eq!(
        values,
        [distinct(1), distinct(per_file)],
        "{}",
        pattern.escape_ascii()
    );
    located
}

/// Descendants of one genome, so that some variants are common and some rare.
fn haplotypes(count: usize, len: usize) -> Text {
    let mut rng = Rng::with_seed(1);
    let mut records = vec![noise(&mut rng, b"ACGT", len)];
    while records.len() < count {
        let parent = &records[rng.usize(..records.len())];
        records.push(mutated(&mut rng, parent, b"ACGT", 4 * len));
    }
    Text {
        alphabet: Alphabet::Dna,
        records,
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn records_and_files_are_exact_at_every_length(seed: u64, per_file in 1..4usize) {
        let mut rng = Rng::with_seed(seed);
        let text = Text::family_of(&mut rng, Alphabet::Dna, b"ACGT", 400);
        let index = build_in_files(&text, per_file, Builder::new().tau(1 << 20));
        let all = text.records.concat();
        for length in [15, 16, 17, 30, 127, 128, 129, 200] {
            for _ in 0..12 {
                let rest = &all[rng.usize(..all.len())..];
                located_for_units(&index, &text, per_file, &rest[..length.min(rest.len())]);
            }
        }
    }

    #[test]
    fn every_row_has_its_position(seed: u64, sample in 1..40u64) {
        let text = Text::family_of(&mut Rng::with_seed(seed), Alphabet::Dna, b"ACGT", 150);
        let default = text.build(Builder::new());
        let repetitive = text.build(Builder::new().repetitive(true).sample(sample));
        let [expected, tree] = [&default, &repetitive].map(|index| index.suffix_tree().unwrap());
        for rank in 0..tree.suffixes() {
            assert_eq!(tree.sa(rank).unwrap(), expected.sa(rank).unwrap());
        }
        let first = Position { record: 0, offset: 0 };
        assert_eq!(tree.isa(first).unwrap(), expected.isa(first).unwrap());
        assert!(tree.lcp(1).unwrap_err().to_string().contains("repetitive"));
    }
}

#[test]
fn a_probe_in_haplotypes_has_its_records_and_files_without_locating() {
    let text = haplotypes(60, 6000);
    let index = build_in_files(&text, 2, Builder::new());
    for letters in text.records.iter().step_by(20) {
        for (start, length) in (0..5500).step_by(97).zip([16, 25, 128].into_iter().cycle()) {
            let probe = &letters[start..start + length];
            // Inside a tandem repeat, locating is allowed.
            if occurrences(&text, &probe[..16]).len() <= 60 {
                assert_eq!(located_for_units(&index, &text, 2, probe), 0);
            }
        }
    }
    let alone = build_in_files(&text, 1, Builder::new());
    assert_eq!(
        located_for_units(&alone, &text, 1, &text.records[7][1000..1600]),
        0
    );
}

#[test]
fn ten_times_the_haplotypes_take_under_twice_the_space() {
    let bytes = |count| {
        haplotypes(count, 20_000)
            .build(Builder::new().repetitive(true))
            .info()
            .bytes
    };
    assert!(bytes(100) < 2 * bytes(10));
}

#[test]
fn a_question_of_ones_own_is_stored_too() {
    let text = haplotypes(20, 500);
    let index = text.build(Builder::new().repetitive(true));
    let middle = |found: &[crate::Region]| found.get(found.len() / 2).copied();
    let answers = Question::from_occurrences(&index, middle)
        .unwrap()
        .attach()
        .unwrap();
    assert!(index.info().frequent > 0);
    for pattern in text.patterns(&mut Rng::with_seed(1), 100) {
        let expected = middle(&occurrences(&text, &pattern));
        assert_eq!(answers.answer(&index.search(&pattern)).unwrap(), expected);
    }
}
