//! The statistics of weights that have no closed form, in long runs and under their budget.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::channel;

use fastrand::Rng;
use proptest::prelude::*;

use super::bounds::periodic_texts;
use super::oracle::{check, inside, occurrences};
use super::texts::{Text, noise};
use super::{counting_locates, seeded};
use crate::annotation::Annotations;
use crate::annotation::run_budget::RunBudget;
use crate::annotation::run_budget::RunSteps;
use crate::forced::force;
use crate::stats::Measure;
use crate::table::{EveryScope, Walk, WalkPlan};
use crate::text::buckets::{Buckets, LongestStripe};
use crate::{Alphabet, Builder, Event, Index, Request, Source, Stat};

const WALKED: [Stat; 5] = [
    Stat::VARIANCE,
    Stat::HEAVIEST,
    Stat::HEAVIEST_AT,
    Stat::moment(2),
    Stat::moment(3),
];

/// Makes the index's table anew as a build does, and counts the steps that have no closed form.
pub fn steps_of_table(index: &Index, budget: u64) -> u64 {
    let shard = &index.shards[0];
    let annotations = Annotations::load(&shard.file, &shard.meta)
        .unwrap()
        .for_building(RunBudget::new(budget));
    let budget = annotations.run_budget.as_ref().unwrap();
    let text = shard.unpack().unwrap();
    let buckets = Buckets::new(&text, LongestStripe::USUAL).unwrap();
    let measures = Measure::stored(&shard.meta, None);
    let new_fold = || EveryScope::default().with(&annotations, None, &measures);
    let walk = || {
        Walk::run(
            &buckets,
            shard.table.rule,
            WalkPlan::roomy(text.len),
            new_fold,
            |_, _| Ok(()),
        )
        .unwrap()
    };
    walk();
    if budget.cut_if_overrun().is_some() {
        walk();
    }
    budget.taken.load(Relaxed)
}

/// A few long runs of one unit, cut off anywhere.
fn arrays(rng: &mut Rng) -> Text {
    let period = rng.choice([1, 2, 3, 7, 19]).unwrap();
    let unit = noise(rng, b"ACGT", period);
    let mut records = vec![Vec::new(); 2];
    for _ in 0..rng.usize(1..4) {
        let len = period * rng.usize(70..300) + rng.usize(..period);
        let record = &mut records[rng.usize(..2)];
        record.extend(unit.iter().cycle().skip(rng.usize(..period)).take(len));
        let between = rng.usize(..3);
        record.extend(noise(rng, b"ACGTN", between));
    }
    Text {
        alphabet: Alphabet::Dna,
        records,
    }
}

fn check_arrays(seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let text = arrays(&mut rng);
    let weights = text.weights(&mut rng);
    let (intervals, bed) = text.intervals(&mut rng);
    let set = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&set, bed).unwrap();
    let index = text.build(
        Builder::new()
            .tau(1)
            .moments(3)
            .weights(weights.concat())
            .within("set", &set),
    );
    let everywhere = index.prepare(&Request::new(WALKED)).unwrap();
    let within = index.prepare(&Request::new(WALKED).within("set")).unwrap();
    let mut frequent: Vec<_> = everywhere.frequent(24.., usize::MAX).unwrap().collect();
    assert!(!frequent.is_empty());
    rng.shuffle(&mut frequent);
    for matches in frequent.iter().take(25) {
        let found = occurrences(&text, &matches.letters().unwrap());
        for (query, found) in [(&within, inside(&found, &intervals)), (&everywhere, found)] {
            let (values, located) = counting_locates(|| query.answer(matches).unwrap());
            assert_eq!(located, 0);
            check(&WALKED, &values, &found, &(0..=0), &weights);
        }
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn every_frequent_substring_of_a_run_has_its_answers_stored(seed: u64) {
        check_arrays(seed);
    }
}

#[test]
fn past_the_budget_the_longest_are_left_out_and_still_exact() {
    let text = Text::dna(
        [
            &b"AC".repeat(3000)[..],
            b"G",
            &b"CA".repeat(2000),
            &b"T".repeat(900),
        ]
        .concat(),
    );
    let weights = vec![
        (0..10_901)
            .map(|position| f64::from(position * 7919 % 101) / 7.0)
            .collect::<Vec<_>>(),
    ];
    let (sender, notes) = channel();
    let builder = Builder::new()
        .tau(1)
        .moments(3)
        .weights(weights.concat())
        .on_event(move |event| {
            if let Event::Note(note) = event {
                sender.send(note.to_owned()).unwrap();
            }
        });
    let _steps = force(RunSteps(1_000_000));
    let index = text.build(builder.clone().threads(1));
    assert_eq!(
        index.shards[0].file.identity,
        text.build(builder.threads(3)).shards[0].file.identity
    );
    // About 10,000 steps a length, from 24 on.
    let note = format!(
        "left out {} answer(s) for patterns of 116 or more",
        index.answers_left_out()
    );
    let notes: Vec<String> = notes.try_iter().collect();
    assert!(
        notes.iter().any(|said| said.starts_with(&note)),
        "{notes:?}"
    );
    for length in [30, 115, 116, 1200] {
        let pattern = &text.records[0][..length];
        for stat in [Stat::UTILITY].into_iter().chain(WALKED) {
            let (value, located) = counting_locates(|| index.search(pattern).stat(stat).unwrap());
            assert_eq!(
                located == 0,
                length < 116 || stat == Stat::UTILITY,
                "{stat} at length {length}"
            );
            check(
                &[stat],
                &[value],
                &occurrences(&text, pattern),
                &(0..=0),
                &weights,
            );
        }
    }
}

#[test]
fn the_steps_stay_within_a_few_times_the_budget_on_any_text() {
    for n in [4000usize, 32_000] {
        let budget = (n * n.isqrt()) as u64;
        for (name, text) in periodic_texts(n, 7) {
            let builder = Builder::new()
                .tau(1)
                .weights(vec![1.5; text.records[0].len()]);
            let _steps = force(RunSteps(0));
            let steps = steps_of_table(&text.build(builder), budget);
            // The table may be made twice, and each time lanes are worked out that are never used.
            assert!(steps <= 6 * budget, "{name}: {steps} steps at n = {n}");
            assert!(steps >= budget / 2 || !name.contains('^'), "{name}");
        }
    }
}

#[test]
fn joined_shards_keep_the_digits_of_a_variance_beside_a_large_mean() {
    let mut rng = Rng::with_seed(1);
    let folder = tempfile::tempdir().unwrap();
    let mut shards = Vec::new();
    let mut ones = 0.0;
    for shard in 0..4 {
        let excesses: Vec<f64> = (0..301).map(|_| f64::from(rng.u8(..5) <= shard)).collect();
        ones += excesses.iter().sum::<f64>();
        let weights: Vec<f64> = excesses.iter().map(|excess| 1e15 + excess).collect();
        shards.push(folder.path().join(format!("{shard}.sfs")));
        let builder = Builder::new()
            .weights(weights)
            .tau(if shard == 0 { 1000 } else { 1 });
        builder
            .build_file(
                [Source::record("r", "A".repeat(301))],
                &shards[usize::from(shard)],
            )
            .unwrap();
    }
    let joined = Index::join(&shards, folder.path().join("all.sfs")).unwrap();
    let share = ones / 1204.0;
    let variance = joined
        .search("A")
        .stat(Stat::VARIANCE)
        .unwrap()
        .as_float()
        .unwrap();
    assert!((variance / (share * (1.0 - share)) - 1.0).abs() < 1e-12);
}
