//! The method's bounds, by counting entries, locates and steps.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fastrand::Rng;
use proptest::prelude::*;

use super::oracle::{occurrences, substrings, window};
use super::texts::{Text, fibonacci, noise};
use super::{counting_locates, seeded};
use crate::table::{Fold, Rule, Walk, WalkPlan};
use crate::text::buckets::{Buckets, LongestStripe};
use crate::text::codes::Pattern;
use crate::text::progression::Progression;
use crate::{Alphabet, Builder, ErrorKind, InternalUtility, Operator, Question, Region, Request};

/// (a1 ... ar)^r.
fn tight_example(r: u8) -> Text {
    Text {
        alphabet: Alphabet::Bytes,
        records: vec![(0..r).collect::<Vec<_>>().repeat(r.into())],
    }
}

#[test]
fn the_tight_example_has_as_many_frequent_substrings_as_the_paper_says() {
    for r in [2, 3, 10, 64, 200] {
        let frequent = tight_example(r)
            .build(Builder::new().tau(1))
            .info()
            .frequent;
        assert_eq!(frequent, u64::from(r).pow(2) + 2 - 2 * u64::from(r));
    }
}

#[test]
fn the_default_tau_is_the_logarithm_of_the_letters_that_are_not_gaps() {
    for (letters, tau) in [(1, 1), (4, 1), (5, 2), (256, 4), (257, 5)] {
        assert_eq!(
            Text::dna([vec![b'N'; 5000], vec![b'A'; letters]].concat())
                .build(Builder::new())
                .info()
                .tau,
            tau
        );
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn at_most_n_over_tau_entries_and_m_tau_locates(seed: u64, tau in 1..12u64) {
        let mut rng = Rng::with_seed(seed);
        let text = Text::random(&mut rng, 600);
        let index = text.build(Builder::new().tau(tau).gap(1..=9));
        assert!(index.info().frequent <= index.info().letters / tau);
        let query = index.prepare(&Request::all()).unwrap();
        for pattern in text.patterns(&mut rng, 60) {
            let matches = index.search(&pattern);
            let threshold = pattern.len() as u64 * tau;
            let count = matches.count().unwrap();
            let located = counting_locates(|| query.answer(&matches).unwrap()).1;
            assert_eq!(located, if count > threshold { 0 } else { count });
        }
    }

    #[test]
    fn internal_utility_stores_n_tau_answers_and_adds_m_over_tau(seed: u64, tau in 1..20u64) {
        let mut rng = Rng::with_seed(seed);
        let text = Text::random(&mut rng, 60);
        let weights = text.weights(&mut rng);
        let index = text.build(Builder::new().weights(weights.concat()));
        let fast = InternalUtility::build(&index, tau, None).unwrap();
        assert_eq!(fast.stored.len(), substrings(&text, |length, count| length < tau * count).len());
        assert!(fast.stored.len() as u64 <= index.info().letters * tau);
        for (record, letters) in (0..).zip(&text.records).filter(|(_, letters)| !letters.is_empty()).flat_map(|entry| [entry; 20]) {
            let start = rng.usize(..letters.len());
            let end = rng.usize(start..letters.len()) + 1;
            let (utility, added) = counting_locates(|| fast.utility(Region { record, start: start as u64, end: end as u64 }).unwrap());
            assert!(added <= (end - start) as u64 / tau);
            let terms: Vec<f64> = occurrences(&text, &letters[start..end]).iter().flat_map(|found| window(&weights, found)).copied().collect();
            assert!((utility - terms.iter().sum::<f64>()).abs() <= 1e-9 * terms.iter().map(|term| term.abs()).sum::<f64>());
        }
    }
}

#[test]
fn internal_utility_refuses_what_will_not_fit() {
    let index = Text::dna(*b"ACGT").build(Builder::new().weights([1.0; 4]));
    let needed = InternalUtility::memory_needed(&index, 1000);
    assert_eq!(
        InternalUtility::build(&index, 1000, Some(needed - 1))
            .unwrap_err()
            .kind(),
        ErrorKind::Memory
    );
    assert_eq!(
        InternalUtility::build(&index, 1 << 36, None)
            .unwrap_err()
            .kind(),
        ErrorKind::Memory
    );
    assert_eq!(
        InternalUtility::build(&index, 1000, Some(needed))
            .unwrap()
            .utility(index.region("r0:2-3").unwrap())
            .unwrap(),
        2.0
    );
}

/// Texts of about `n` letters on which plain construction is quadratic, or nearly.
pub fn periodic_texts(n: usize, satellite_unit: usize) -> [(&'static str, Text); 5] {
    let mut rng = Rng::with_seed(1);
    let unit = noise(&mut rng, b"ACGT", satellite_unit);
    let arrays = (0..8).flat_map(|_| {
        [
            unit.repeat(n / satellite_unit / 8),
            noise(&mut rng, b"ACGT", 9),
        ]
        .concat()
    });
    [
        ("a^n", Text::dna(vec![b'A'; n])),
        ("(ab)^n", Text::dna(b"AC".repeat(n / 2))),
        ("Fibonacci", Text::dna(fibonacci(n))),
        ("tight", tight_example(n.isqrt() as u8)),
        ("satellites", Text::dna(arrays.collect::<Vec<_>>())),
    ]
}

/// Counts a step for each occurrence or progression that the walk handles.
struct Steps<'a>(&'a AtomicU64);

impl Fold for Steps<'_> {
    type Item = ();

    fn begin(&mut self, _: u64) {}

    fn take(&mut self, starts: &[u64]) {
        self.0.fetch_add(starts.len() as u64, Relaxed);
    }

    fn take_progression(&mut self, _: Progression) {
        self.0.fetch_add(1, Relaxed);
    }

    fn finish(&mut self, _: Pattern, items: &mut Vec<()>) {
        items.push(());
    }
}

#[test]
fn construction_takes_n_root_n_steps_on_periodic_texts() {
    for n in [4000, 64_000] {
        for (name, text) in periodic_texts(n, 31) {
            let text = text.build(Builder::new().tau(1 << 20)).shards[0]
                .unpack()
                .unwrap();
            let steps = AtomicU64::new(0);
            let buckets = Buckets::new(&text, LongestStripe::USUAL).unwrap();

            Walk::run(
                &buckets,
                Rule::Frequent(1),
                WalkPlan::roomy(text.len),
                || Steps(&steps),
                |_, _| Ok(()),
            )
            .unwrap();
            let each = steps.into_inner() as usize / n;
            assert!(
                each <= if name.contains('^') {
                    26
                } else {
                    24 + n.isqrt()
                },
                "{name}: {each} steps a letter at n = {n}"
            );
        }
    }
}

/// A sum with no inverse and no fast repeat, which counts its uses.
struct CountedSum<'a>(&'a AtomicU64);

impl Operator for CountedSum<'_> {
    type Value = u64;

    fn combine(&self, a: &u64, b: &u64) -> u64 {
        self.0.fetch_add(1, Relaxed);
        a + b
    }
}

#[test]
fn an_operator_over_letters_takes_n_root_n_polylog_steps() {
    let steps_of = |text: Text| {
        let index = text.build(Builder::new().tau(1));
        let steps = AtomicU64::new(0);
        Question::over_letters(&index, CountedSum(&steps), |position| position.offset)
            .unwrap()
            .attach()
            .unwrap();
        steps.into_inner() as f64
    };
    // Eight times the text is 22.6 times n√n and 64 times n². The satellites' unit is short, so
    // that even the small text has progressions long enough for the closed form.
    for ((name, small), (_, large)) in periodic_texts(3000, 3)
        .into_iter()
        .zip(periodic_texts(24_000, 3))
    {
        let growth = steps_of(large) / steps_of(small);
        assert!(
            growth < if name.contains('^') { 14.0 } else { 40.0 },
            "{name}: {growth} times the steps"
        );
    }
}
