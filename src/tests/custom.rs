//! Users' own statistics.

use fastrand::Rng;
use proptest::prelude::*;

use super::oracle::{occurrences, window};
use super::texts::Text;
use super::{counting_locates, seeded};
use crate::stats::tiles::Tiles;
use crate::text::progression::Progression;
use crate::{Builder, ErrorKind, Max, Min, Operator, Position, Question, Region, Sum};

/// Exact, and sensitive to how often each value is taken.
struct Wrapping;

impl Operator for Wrapping {
    type Value = u64;

    fn combine(&self, a: &u64, b: &u64) -> u64 {
        a.wrapping_add(*b)
    }
}

fn scrambled(record: u64, offset: u64) -> u64 {
    Rng::with_seed(record << 40 | offset).u64(..)
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_kind_of_question_agrees_with_brute_force(seed: u64, tau in 1..4u64) {
        let mut rng = Rng::with_seed(seed);
        let text = Text::random(&mut rng, 500);
        let weights = text.weights(&mut rng);
        let index = text.build(Builder::new().tau(tau).weights(weights.concat()));
        let middle = |found: &[Region]| found.get(found.len() / 2).copied();
        let function = Question::from_occurrences(&index, middle).unwrap().attach().unwrap();
        let reporter = Question::from_reporter(&index, |matches| matches.letters()).unwrap().attach().unwrap();
        let summary = Question::summary(&index, Wrapping, |found| scrambled(found.record, found.end)).unwrap().attach().unwrap();
        let letters = Question::over_letters(&index, Wrapping, |Position { record, offset }| scrambled(record, offset)).unwrap().attach().unwrap();
        let shipped = [Question::over_weights(&index, Min), Question::over_weights(&index, Max), Question::over_weights(&index, Sum)];
        let [least, greatest, sum] = shipped.map(|question| question.unwrap().attach().unwrap());
        for pattern in text.patterns(&mut rng, 40) {
let matches = index.search(&pattern);
let found = occurrences(&text, &pattern);
            let (answer, located) = counting_locates(|| function.answer(&matches).unwrap());
            assert_eq!(answer, middle(&found));
            assert!(located <= pattern.len() as u64 * tau);
            assert_eq!(reporter.answer(&matches).unwrap(), pattern);
            assert_eq!(summary.answer(&matches).unwrap(), found.iter().map(|found| scrambled(found.record, found.end)).reduce(u64::wrapping_add));
            let each_letter = found.iter().flat_map(|found| (found.start..found.end).map(|offset| scrambled(found.record, offset)));
            assert_eq!(letters.answer(&matches).unwrap(), each_letter.reduce(u64::wrapping_add));
            let terms = found.iter().flat_map(|found| window(&weights, found)).copied();
            assert_eq!(least.answer(&matches).unwrap(), terms.clone().reduce(f64::min));
            assert_eq!(greatest.answer(&matches).unwrap(), terms.clone().reduce(f64::max));
            let off = sum.answer(&matches).unwrap().unwrap_or(0.0) - terms.clone().sum::<f64>();
            assert!(off.abs() <= 1e-9 * terms.map(f64::abs).sum::<f64>());
        }
    }

    #[test]
    fn tiles_take_each_letter_as_often_as_it_is_covered(seed: u64) {
let mut rng = Rng::with_seed(seed);
let mut tiles = Tiles::new(0);
        // Positions are their own values, far past 2^32.
        let letters = |range: std::ops::Range<u64>| (range.start + range.end - 1) * (range.end - range.start) / 2;
        for _ in 0..40 {
            let occurrences = Progression { start: (1 << 35) + rng.u64(..5000), step: rng.choice([1, 2, 3, 17]).unwrap(), count: rng.u64(1..3000) };
            let length = rng.u64(occurrences.step..4000);
            let starts = (0..occurrences.count).map(|member| occurrences.start + member * occurrences.step);
            assert_eq!(tiles.fold(&Wrapping, &letters, occurrences, length), starts.map(|start| letters(start..start + length)).sum::<u64>());
        }
    }
}

#[test]
fn saved_answers_load_only_for_their_index_name_and_type() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("last.answers");
    let index_file = folder.path().join("x.sfs");
    let [index, other] = [b"ACGT", b"ACGA"].map(|unit| {
        Builder::new()
            .tau(1)
            .build_file(Text::dna(unit.repeat(50)).sources(), &index_file)
            .unwrap()
    });
    let question = |index| {
        Question::from_occurrences(index, |found| found.last().map(|last| last.start)).unwrap()
    };
    let answers = question(&index).attach().unwrap();
    answers.save(&saved, "last").unwrap();
    assert_eq!(
        answers.save(&index_file, "last").unwrap_err().kind(),
        ErrorKind::Usage
    );

    let loaded = question(&index).load(&saved, "last").unwrap();
    assert_eq!(
        counting_locates(|| loaded.answer(&index.search("GTA")).unwrap()),
        (Some(194), 0)
    );
    assert!(loaded.answer(&other.search("GA")).is_err());
    assert!(
        question(&other)
            .load(&saved, "last")
            .unwrap_err()
            .to_string()
            .contains("another index")
    );
    assert!(
        question(&index)
            .load(&saved, "first")
            .unwrap_err()
            .to_string()
            .contains("\"last\", not \"first\"")
    );
    assert!(
        Question::from_occurrences(&index, |_| 0.0)
            .unwrap()
            .load(&saved, "last")
            .unwrap_err()
            .to_string()
            .contains("another type")
    );
}
