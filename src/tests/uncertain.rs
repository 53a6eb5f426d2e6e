//! Weighted sequences against products of probabilities.

use fastrand::Rng;
use proptest::prelude::*;

use super::runs::steps_of_table;
use super::texts::{fibonacci, in_any_kind};
use super::{counting_locates, seeded};
use crate::annotation::run_budget::RunSteps;
use crate::forced::force;
use crate::{Alphabet, Builder, Index, Request, Stat, Value};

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
        let (builder, _forms) = in_any_kind(&mut rng, builder, Alphabet::Dna);
        let index = build(&rows, builder);
        let mut query = index.prepare(&Request::all()).unwrap();
        query.scope.most_sorted = rng.choice([30, query.scope.most_sorted]).unwrap();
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
fn long_runs_are_stored_or_left_out_and_exact_either_way() {
    let mut rng = Rng::with_seed(1);
    let mut rows = Vec::new();
    for position in 0..1500 {
        let doubt = rng.choice([0.0, 0.0002, 0.001, 0.004]).unwrap();
        let doubt = if position % 400 == 399 { 0.5 } else { doubt };
        let mut row = [0.0, 0.0, doubt, 0.0];
        row[position % 2] = 1.0 - doubt;
        rows.push(row);
    }
    for (z, steps) in [(1.5, None), (6.0, None), (6.0, Some(50_000))] {
        let builder = Builder::new().z(z).tau(1);
        let _steps = steps.map(RunSteps).map(force);
        let index = build(&rows, builder);
        assert_eq!(index.answers_left_out() > 0, steps.is_some());
        let query = index.prepare(&Request::all()).unwrap();
        for length in (20..420).step_by(7) {
            let pattern: Vec<usize> = (length..2 * length).map(|offset| offset % 2).collect();
            let found = probable(&rows, &pattern, z);
            let matches = index.search(
                pattern
                    .iter()
                    .map(|&letter| b"AC"[letter])
                    .collect::<Vec<_>>(),
            );
            let (values, located) = counting_locates(|| query.answer(&matches).unwrap());
            assert!(steps.is_some() || located <= length as u64);
            assert_eq!(values[0], Value::Int(found.len() as u64));
            let probabilities = found.iter().map(|found| found.1);
            let greatest = probabilities.clone().fold(0.0, f64::max);
            let mean = probabilities.sum::<f64>() / found.len().max(1) as f64;
            for (value, expected) in values[1..].iter().zip([greatest, mean]) {
                assert!(
                    (value.as_float().unwrap_or(0.0) - expected).abs() < 1e-12,
                    "{length}"
                );
            }
        }
    }
}

/// Nearly surely a Fibonacci word, which has long frequent substrings and no long progression.
fn fibonacci_rows(len: usize) -> Vec<[f64; 4]> {
    let row = |letter| {
        if letter == b'A' {
            [0.9999, 0.0001, 0.0, 0.0]
        } else {
            [0.0002, 0.9998, 0.0, 0.0]
        }
    };
    fibonacci(len).into_iter().map(row).collect()
}

#[test]
fn kept_products_have_the_bits_of_fresh_ones() {
    let rows = fibonacci_rows(3000);
    let index = build(&rows, Builder::new().z(2.0).tau(1));
    for length in 10..70 {
        let letters = &fibonacci(200)[length..2 * length];
        let pattern: Vec<usize> = letters
            .iter()
            .map(|&letter| usize::from(letter == b'C'))
            .collect();
        let greatest = probable(&rows, &pattern, 2.0)
            .iter()
            .fold(0.0, |most, found| found.1.max(most));
        assert_eq!(
            index.search(letters).stat(Stat::MAX_PROB).unwrap(),
            Value::Float(greatest)
        );
    }
}

#[test]
fn probabilities_take_n_root_n_steps() {
    let steps = |len| {
        steps_of_table(
            &build(&fibonacci_rows(len), Builder::new().z(2.0).tau(1)),
            u64::MAX,
        )
    };
    // Four times the text is 8 times n√n. Multiplying each product out would be 16 times.
    assert!(steps(16_000) < 9 * steps(4000));
}
