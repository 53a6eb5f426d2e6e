//! The file does not depend on how the build was cut up. Tiny sizes here cross the edges that
//! only huge texts reach otherwise: stripes of 2^32, saturated LCPs, split buckets, spilled lists.

use fastrand::Rng;
use proptest::prelude::*;

use super::oracle::occurrences;
use super::seeded;
use super::texts::{Text, in_any_form};
use crate::build::plan::Plan;
use crate::sort::SortPlan;
use crate::sort::{Sorter, Suffix};
use crate::sys::spool::Scratch;
use crate::table::WalkPlan;
use crate::text::buckets::Buckets;
use crate::text::lists::{ListWriter, Store};
use crate::text::packed::PackedText;
use crate::text::progression::Progression;
use crate::{Builder, Result};

fn tiny_plan(rng: &mut Rng) -> Plan {
    let threads = rng.usize(1..4);
    let together = rng.bool();
    let period = 1 << rng.u32(4..=14);
    let mut size = || rng.choice([7, 64, 500, 100_000]).unwrap();
    Plan {
        threads,
        longest_stripe: size() + 50,
        together,
        gathered: size(),
        sort: SortPlan {
            wave: size(),
            list_bytes: size(),
            memo_bytes: size(),
            period,
            longest_stored_lcp: size() as u32,
        },
        walk: WalkPlan {
            wave: size(),
            list_bytes: size(),
        },
        reorder_bytes: size(),
    }
}

/// Each letter's position and LCP, in order, by libsais and a plain comparison.
fn sorted_by_libsais(text: &PackedText) -> Vec<(u64, u64)> {
    let codes: Vec<u32> = (0..text.len).map(|position| text.code(position)).collect();
    // Each break is a symbol of its own, in text order and below every letter.
    let len = codes.len() as i32;
    let symbol = |(position, &code): (i32, &u32)| {
        if code == 0 {
            position
        } else {
            len + code as i32
        }
    };
    let symbols: Vec<i32> = (0..).zip(&codes).map(symbol).collect();
    let mut order = vec![0; codes.len()];
    assert_eq!(
        libsais_rs::libsais_int(&mut symbols.clone(), &mut order, len + 300, 0),
        0
    );
    let mut sorted = Vec::new();
    for pair in order.windows(2) {
        let (before, suffix) = (&symbols[pair[0] as usize..], &symbols[pair[1] as usize..]);
        if suffix[0] >= len {
            sorted.push((
                pair[1] as u64,
                before
                    .iter()
                    .zip(suffix)
                    .take_while(|(a, b)| a == b)
                    .count() as u64,
            ));
        }
    }
    sorted
}

fn sorted_under(plan: Plan, text: &PackedText, scratch: &Scratch) -> Result<Vec<(u64, u64)>> {
    let buckets = Buckets::new(text, plan.longest_stripe)?;
    let mut sorted = Vec::new();
    let mut sink = |suffixes: &[Suffix]| {
        sorted.extend(
            suffixes
                .iter()
                .map(|suffix| (suffix.position(), suffix.lcp())),
        );
        Ok(())
    };
    let mut sorter = Sorter::new(&buckets, plan.sort, scratch)?;
    buckets.for_each_pass(plan.gathered, |pass| sorter.sort_pass(pass, &mut sink))?;
    sorter.finish(&mut sink)?;
    Ok(sorted)
}

#[test]
fn lists_that_spill_use_their_slots_again() {
    let scratch = Scratch::in_folder(&std::env::temp_dir(), 100).unwrap();
    let mut store = Store::new(&scratch, 0);
    let starts: Vec<u64> = (0..30_000).map(|number| number * number).collect();
    let mut sizes = Vec::new();
    for _ in 0..3 {
        let mut list = ListWriter::new(1);
        for &start in &starts {
            list.push(Progression::single(start), &mut store).unwrap();
        }
        let mut read = Vec::new();
        let list = list.finish(&mut store).unwrap();
        list.drain_each(&mut store, |start, _| {
            read.push(start);
            Ok(())
        })
        .unwrap();
        assert_eq!(read, starts);
        sizes.push(store.spilled_bytes());
    }
    assert!(sizes[0] > 0 && sizes[2] == sizes[0], "{sizes:?}");
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn every_plan_sorts_as_libsais_does(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let scale = rng.choice([30, 500, 4000]).unwrap();
        let index = Text::random(&mut rng, scale).build(Builder::new().tau(1 << 20));
        let text = index.parts[0].unpack().unwrap();
        let plan = tiny_plan(&mut rng);
        let sorted = sorted_under(plan, &text, &Scratch::default()).unwrap();
        assert!(sorted == sorted_by_libsais(&text), "{plan:?}");
    }

    #[test]
    fn every_plan_writes_the_same_file(seed: u64) {
let mut rng = Rng::with_seed(seed);
let folder = tempfile::tempdir().unwrap();
        let scale = rng.choice([30, 500, 6000]).unwrap();
        let text = Text::random(&mut rng, scale);
        std::fs::write(folder.path().join("set.bed"), text.intervals(&mut rng).1).unwrap();
        let mut builder = Builder::new().tau(rng.u64(1..9)).sample(rng.u64(1..40)).gap(2..=30);
        if scale < 6000 {
            builder = builder.weights(text.weights(&mut rng).concat()).within("set", folder.path().join("set.bed"));
        }
        builder = in_any_form(&mut rng, builder, text.alphabet);
        let whole = text.build(builder.clone());
        builder.forced_plan = Some(tiny_plan(&mut rng));
        let pieces = text.build(builder.clone().temp_dir(folder.path()));
        assert_eq!(pieces.parts[0].file.identity, whole.parts[0].file.identity, "{:?}", builder.forced_plan);
        for pattern in text.patterns(&mut rng, 10) {
            assert_eq!(pieces.search(&pattern).locate().unwrap(), occurrences(&text, &pattern));
        }
    }
}
