//! Weighted sequences against products of probabilities.

use fastrand::Rng;
use proptest::prelude::*;

use super::seeded;
use super::texts::in_any_form;
use crate::{Alphabet, Builder, Index, Request, Value};

fn build(rows: &[[f64; 4]], builder: Builder) -> Index {
    let file = tempfile::NamedTempFile::new().unwrap();
    let lines = rows.iter().map(|[a, c, g, t]| format!("{a} {c} {g} {t}\n"));
    std::fs::write(
        &file,
        format!("{}\nACGT\n{}", rows.len(), lines.collect::<String>()),
    )
    .unwrap();
    builder.build([file.path()]).unwrap()
}

/// Each start where the pattern is probable enough, and its probability.
fn probable(rows: &[[f64; 4]], pattern: &[usize], z: f64) -> Vec<(u64, f64)> {
    let products = rows.windows(pattern.len()).map(|rows| {
        rows.iter()
            .zip(pattern)
            .map(|(row, &letter)| row[letter])
            .product::<f64>()
    });
    (0..)
        .zip(products)
        .filter(|(_, probability)| probability * z >= 1.0 - 1e-9)
        .collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_probable_string_is_found_once_at_each_position(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let shapes = [[1.0, 0.0, 0.0, 0.0], [0.5, 0.5, 0.0, 0.0], [0.75, 0.25, 0.0, 0.0], [0.25; 4], [0.9, 0.1, 0.0, 0.0], [0.6, 0.3, 0.1, 0.0], [0.99, 0.01, 0.0, 0.0]];
        let mut rows = Vec::new();
        for _ in 0..rng.usize(1..25) {
            let mut row = rng.choice(shapes).unwrap();
            rng.shuffle(&mut row);
            rows.extend(std::iter::repeat_n(row, rng.choice([1, 1, 1, 2, 20]).unwrap()));
        }
        let z = rng.choice([1.0, 2.0, 4.0, 7.5, 10.0, 33.3]).unwrap();
        let builder = Builder::new().z(z).tau(rng.choice([1, 4, 1000]).unwrap()).sample(4);
        let index = build(&rows, in_any_form(&mut rng, builder, Alphabet::Dna));
        let mut query = index.prepare(&Request::all()).unwrap();
        query.most_sorted = rng.choice([30, query.most_sorted]).unwrap();
        // Every string that occurs, and each one letter longer that does not.
        let mut pending: Vec<Vec<usize>> = (0..4).map(|letter| vec![letter]).collect();
        while let Some(pattern) = pending.pop() {
            let found = probable(&rows, &pattern, z);
            let matches = index.search(pattern.iter().map(|&letter| b"ACGT"[letter]).collect::<Vec<_>>());
            let values = query.answer(&matches).unwrap();
            assert!(query.locate(&[matches]).map(|hit| hit.unwrap().region.start).eq(found.iter().map(|found| found.0)));
            if found.is_empty() {
                assert_eq!(values, [Value::Int(0), Value::Missing, Value::Missing]);
                continue;
            }
            let probabilities = found.iter().map(|found| found.1);
            assert_eq!(values[..2], [Value::Int(found.len() as u64), Value::Float(probabilities.clone().fold(0.0, f64::max))]);
            assert!((values[2].as_float().unwrap() - probabilities.sum::<f64>() / found.len() as f64).abs() < 1e-12);
            pending.extend((0..4).filter(|_| pattern.len() < 12 || rng.u8(..3) > 0).map(|letter| [&pattern[..], &[letter]].concat()));
        }
    }
}

#[test]
fn a_position_in_many_strings_counts_once() {
    let index = build(
        &[[0.75, 0.25, 0.0, 0.0], [0.25, 0.75, 0.0, 0.0]],
        Builder::new().z(4.0).tau(1),
    );
    let values = index
        .prepare(&Request::all())
        .unwrap()
        .answer(&index.search("A"))
        .unwrap();
    assert_eq!(
        values,
        [Value::Int(2), Value::Float(0.75), Value::Float(0.5)]
    );
}

#[test]
fn a_long_run_is_answered_although_its_entries_are_left_out() {
    let index = build(
        &vec![[0.9999, 0.0001, 0.0, 0.0]; 3000],
        Builder::new().z(3.0).tau(1),
    );
    assert_eq!(
        index.count_many(&[vec![b'A'; 1000], vec![b'C']]).unwrap(),
        [2001, 0]
    );
}
