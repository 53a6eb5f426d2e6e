//! Records, files and parts against brute force.

use std::path::PathBuf;

use fastrand::Rng;
use proptest::prelude::*;

use super::case::Case;
use super::oracle::{check, inside, occurrences};
use super::texts::{Text, noise};
use super::{counting_locates, seeded};
use crate::{
    Alphabet, Breakdown, Builder, Index, Matching, Merge, PartWriter, Region, Request, Source,
    Stat, Strands, Value,
};

/// Writes the records as FASTA files; `file_of` gives each one's.
fn build_files(case: &Case, file_of: &[u64]) -> Index {
    let mut paths = Vec::new();
    let mut records = case.text.records.iter().enumerate();
    for (file, group) in file_of.chunk_by(|a, b| a == b).enumerate() {
        let mut fasta = Vec::new();
        for (record, letters) in records.by_ref().take(group.len()) {
            fasta.extend([format!(">r{record}\n").as_bytes(), letters, b"\n"].concat());
        }
        paths.push(case.folder.path().join(format!("f{file}.fa")));
        std::fs::write(&paths[file], fasta).unwrap();
    }
    case.builder
        .clone()
        .weights(case.weights.concat())
        .build(paths)
        .unwrap()
}

fn check_files(seed: u64) {
    let is_letters = |case: &Case| case.text.alphabet != Alphabet::Bytes;
    let mut case = (seed..).map(Case::new).find(is_letters).unwrap();
    let mut file_of = vec![0];
    while file_of.len() < case.text.records.len() {
        file_of.push(file_of[file_of.len() - 1] + case.rng.u64(..2));
    }
    let index = build_files(&case, &file_of);
    let patterns = case.text.patterns(&mut case.rng, 24);
    let searched = index.search_many(&patterns);
    let file = |found: &Region| file_of[found.record as usize];
    for within in [false, true] {
        let mut request = Request::new([
            Stat::FILES,
            Stat::RECORDS,
            Stat::COVERED,
            Stat::LAST,
            Stat::VARIANCE,
        ]);
        let mut expected: Vec<_> = patterns
            .iter()
            .map(|pattern| occurrences(&case.text, pattern))
            .collect();
        if within {
            request = request.within("set");
            expected = expected
                .iter()
                .map(|found| inside(found, &case.intervals))
                .collect();
        }
        let query = index.prepare(&request).unwrap();
        assert!(query.unstored().is_empty());
        let check_row = |values: &[Value], found: &[Region]| {
            assert_eq!(
                values[0],
                Value::Int(found.chunk_by(|a, b| file(a) == file(b)).count() as u64)
            );
            check(
                &query.stats()[1..],
                &values[1..],
                found,
                &case.gap,
                &case.weights,
            );
        };
        for (values, found) in query
            .answer_many(&searched)
            .unwrap()
            .chunks(5)
            .zip(&expected)
        {
            check_row(values, found);
        }
        let mut by_file = expected
            .iter()
            .flat_map(|found| found.chunk_by(|a, b| file(a) == file(b)));
        let visit = |row: crate::Row| {
            let found = by_file.next().unwrap();
            assert_eq!(row.file, Some(file(&found[0])));
            assert!(
                index
                    .file_records(file(&found[0]))
                    .unwrap()
                    .contains(&found[0].record)
            );
            check_row(row.values, found);
        };
        query
            .for_each_row(&searched, Breakdown::new().per_file(), visit)
            .unwrap();
        assert!(by_file.next().is_none());
    }
}

/// The shards that `Case::build_joined` has left, in order.
fn shards_of(case: &Case) -> Vec<PathBuf> {
    let paths =
        (1..=case.text.records.len()).map(|end| case.folder.path().join(format!("{end}.sfs")));
    paths.filter(|path| path.exists()).collect()
}

fn check_parts(seed: u64) {
    let mut case = Case::new(seed);
    let joined = case.build_joined();
    let rng = &mut case.rng;
    let patterns = case.text.patterns(rng, 10);
    let mut stats = joined.prepare(&Request::all()).unwrap().stats().to_vec();
    stats.extend([Stat::RECORDS, Stat::FILES]);
    rng.shuffle(&mut stats);
    stats.truncate(rng.usize(1..30));
    let mut request = Request::new(stats);
    if rng.bool() {
        request = request.within("set");
    }
    let mut matching = Matching::new().mismatches(rng.choice([0, 0, 1, 3]).unwrap());
    if case.text.alphabet == Alphabet::Dna {
        matching = matching.strands(
            rng.choice([Strands::Forward, Strands::Both, Strands::Merged])
                .unwrap(),
        );
    }
    let whole = Breakdown::new();
    let mut breakdown = rng
        .choice([whole, whole, whole.per_record(), whole.per_file()])
        .unwrap();
    breakdown.per_distance = rng.bool();

    let mut parts = Vec::new();
    for shard in shards_of(&case) {
        let index = Index::open(&shard).unwrap();
        let query = index.prepare(&request).unwrap();
        let mut part = PartWriter::new(&query, &matching, breakdown, Vec::new()).unwrap();
        for patterns in patterns.chunks(3) {
            part.answer(patterns.iter().zip(patterns)).unwrap();
        }
        parts.push(shard.with_extension("part"));
        std::fs::write(shard.with_extension("part"), part.finish().unwrap()).unwrap();
    }
    let mut merged = Vec::new();
    let mut merge = Merge::open(&parts).unwrap();
    let mut keep = |row: crate::MergedRow| {
        for region in row.values.iter().filter_map(|value| value.as_region()) {
            assert_eq!(
                row.record_name(region.record),
                joined.record_name(region.record)
            );
        }
        merged.push((
            row.query.to_vec(),
            row.unit.map(<[u8]>::to_vec),
            row.mismatches,
            row.values.to_vec(),
        ));
    };
    while merge.next_rows(&mut keep).unwrap() {}

    let searched = joined.search_with(&patterns, &matching).unwrap();
    let mut expected = Vec::new();
    let keep = |row: crate::Row| {
        let record = row.record.and_then(|record| joined.record_name(record));
        let unit = record.or(row.file.and_then(|file| joined.file_name(file)));
        let pattern = patterns[row.pattern * patterns.len() / searched.len()].clone();
        expected.push((
            pattern,
            unit.map(<[u8]>::to_vec),
            row.mismatches,
            row.values.to_vec(),
        ));
    };
    joined
        .prepare(&request)
        .unwrap()
        .for_each_row(&searched, breakdown, keep)
        .unwrap();
    assert_eq!(merged, expected);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn records_and_files_agree_with_brute_force(seed: u64) {
        check_files(seed);
    }

    #[test]
    fn merged_parts_are_exactly_the_answers_of_the_joined_index(seed: u64) {
        check_parts(seed);
    }
}

#[test]
fn records_long_enough_for_cells_are_counted_without_locating() {
    let mut rng = Rng::with_seed(1);
    let lengths = [30_000, 0, 5, 1, 511, 512, 513, 20_000, 1023, 3, 9000, 4095];
    let records = lengths.map(|len| noise(&mut rng, b"ACGT", len)).to_vec();
    let text = Text {
        alphabet: Alphabet::Dna,
        records,
    };
    let sources = text
        .sources()
        .enumerate()
        .map(|(number, source)| source.named(number.to_string()));
    let index = Builder::new().tau(1).build(sources).unwrap();
    let query = index
        .prepare(&Request::new([Stat::RECORDS, Stat::FILES]))
        .unwrap();
    for matches in query.frequent(..=5, usize::MAX).unwrap() {
        let found = occurrences(&text, &matches.letters().unwrap());
        let records = Value::Int(found.chunk_by(|a, b| a.record == b.record).count() as u64);
        assert_eq!(
            counting_locates(|| query.answer(&matches).unwrap()),
            (vec![records; 2], 0)
        );
    }
}

#[test]
fn one_record_or_one_file_is_answered_with_nothing_stored() {
    let letters = b"ACGT".repeat(100);
    for (records, stored) in [(1, false), (2, true)] {
        let index = Builder::new()
            .build(vec![Source::record("r", letters.clone()); records])
            .unwrap();
        let file = &index.shards[0].file;
        assert_eq!(
            [file.has("table.records"), file.has("table.files")],
            [stored, false]
        );
        let query = index
            .prepare(&Request::new([Stat::RECORDS, Stat::FILES]))
            .unwrap();
        let answer = counting_locates(|| query.answer(&index.search("AC")).unwrap());
        assert_eq!(answer, (vec![Value::Int(records as u64), Value::Int(1)], 0));
    }
}
