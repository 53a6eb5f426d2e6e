//! The file does not depend on how the build was cut up. Tiny sizes here cross the edges that
//! only huge texts reach otherwise: stripes of 2^32, long words, split buckets, spilled lists.

use fastrand::Rng;
use proptest::prelude::*;

use super::oracle::occurrences;
use super::seeded;
use super::texts::{Text, fibonacci, in_any_kind, mutated, noise};
use crate::build::plan::Plan;
use crate::forced::force;
use crate::sort::{Parse, SortPlan, Sorter, Suffix};
use crate::sys::spool::Scratch;
use crate::table::WalkPlan;
use crate::text::buckets::{Buckets, LongestStripe};
use crate::text::lists::{ListWriter, Store};
use crate::text::packed::PackedText;
use crate::text::progression::Progression;
use crate::{Alphabet, Builder, Result};

fn tiny_plan(rng: &mut Rng) -> Plan {
    let together = rng.bool();
    let least_word = rng.choice([4, 8, 16, 32, 128]).unwrap();
    let most_cuts = rng.choice([0, 60, 100_000, 100_000, 100_000]).unwrap();
    let mut size = || rng.choice([7, 64, 500, 100_000]).unwrap();
    Plan {
        together,
        gathered: size(),
        sort: SortPlan {
            wave: size(),
            list_bytes: size(),
            least_word,
            most_cuts,
        },
        walk: WalkPlan {
            wave: size(),
            list_bytes: size(),
        },
        reorder_bytes: size(),
    }
}

fn stripe_len(rng: &mut Rng) -> LongestStripe {
    LongestStripe(rng.choice([57, 550, 100_000]).unwrap())
}

/// Near copies as often as any other text.
fn any_text(rng: &mut Rng, scale: usize) -> Text {
    if rng.bool() {
        Text::family(rng, scale.min(1500))
    } else {
        Text::random(rng, scale)
    }
}

#[derive(PartialEq)]
struct Sorted {
    position: u64,
    before: u32,
    lcp: u64,
}

/// The suffixes that start at a letter, by plain comparisons.
fn sorted_naively(text: &PackedText) -> Vec<Sorted> {
    let codes: Vec<u32> = (0..text.len).map(|position| text.code(position)).collect();
    let mut suffixes = Vec::new();
    for segment in text.segments() {
        let end = segment.end as usize;
        suffixes.extend(segment.map(|start| (&codes[start as usize..end], start)));
    }
    suffixes.sort_unstable();
    let mut sorted = Vec::new();
    let mut latest = &codes[..0];
    for (letters, position) in suffixes {
        let shared = letters.iter().zip(latest).take_while(|(a, b)| a == b);
        sorted.push(Sorted {
            position,
            before: position.checked_sub(1).map_or(0, |at| codes[at as usize]),
            lcp: shared.count() as u64,
        });
        latest = letters;
    }
    sorted
}

fn sorted_under(plan: Plan, buckets: &Buckets) -> Result<Vec<Sorted>> {
    let mut sorted = Vec::new();
    let mut sink = |suffixes: &[Suffix]| {
        sorted.extend(suffixes.iter().map(|suffix| Sorted {
            position: suffix.position(),
            before: suffix.before(),
            lcp: suffix.lcp(),
        }));
        Ok(())
    };
    let mut sorter = Sorter::new(buckets, plan.sort, &Scratch::default())?;
    buckets.for_each_pass(plan.gathered, |pass| sorter.sort_pass(pass, &mut sink))?;
    sorter.finish(&mut sink)?;
    Ok(sorted)
}

fn packed(text: &Text) -> PackedText {
    let index = text.build(Builder::new().tau(1 << 20));
    index.shards[0].unpack().unwrap()
}

#[test]
fn near_copies_are_sorted_about_once() {
    let mut rng = Rng::with_seed(1);
    let genome = noise(&mut rng, b"ACGT", 20_000);
    let records = (0..40).map(|_| mutated(&mut rng, &genome, b"ACGT", 10_000));
    let text = packed(&Text {
        alphabet: Alphabet::Dna,
        records: records.collect(),
    });
    let parse = Parse::new(&text, &SortPlan::roomy(text.len)).unwrap();
    let sorted = (0..text.len).filter(|&at| !parse.is_copy(at)).count();
    assert!(sorted < 5 * genome.len(), "{sorted}");
}

#[test]
fn no_text_has_too_many_cuts_or_too_few() {
    let mut rng = Rng::with_seed(1);
    let mut texts = vec![fibonacci(60_000), noise(&mut rng, b"ACGT", 60_000)];
    for period in [1, 2, 42, 43, 64, 171] {
        texts.push(noise(&mut rng, b"ACGT", period).repeat(60_000 / period));
    }
    for letters in texts {
        let text = packed(&Text::dna(letters));
        let plan = SortPlan::roomy(text.len);
        let cuts = Parse::new(&text, &plan).unwrap().cuts;
        assert!(cuts.len as u64 <= plan.most_cuts && cuts.word <= 256);
        for start in 0..text.len - 3 * cuts.word {
            let has_cut = cuts.reach(start) <= 3 * cuts.word;
            assert!(has_cut || cuts.tandems.holding(start + 1, 2 * cuts.word).is_some());
        }
    }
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
    fn every_plan_sorts_as_plain_comparisons_do(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let scale = rng.choice([30, 500, 2000]).unwrap();
        let text = packed(&any_text(&mut rng, scale));
        let buckets = Buckets::new(&text, stripe_len(&mut rng)).unwrap();
        let expected = sorted_naively(&text);
        for _ in 0..3 {
            let plan = tiny_plan(&mut rng);
            assert!(sorted_under(plan, &buckets).unwrap() == expected, "{plan:?}");
        }
    }

    #[test]
    fn every_plan_writes_the_same_file(seed: u64) {
let mut rng = Rng::with_seed(seed);
let folder = tempfile::tempdir().unwrap();
        let scale = rng.choice([30, 500, 6000]).unwrap();
        let text = any_text(&mut rng, scale);
        std::fs::write(folder.path().join("set.bed"), text.intervals(&mut rng).1).unwrap();
        let mut builder = Builder::new().tau(rng.u64(1..9)).sample(rng.u64(1..40)).gap(2..=30);
        if scale < 6000 {
            builder = builder.weights(text.weights(&mut rng).concat()).within("set", folder.path().join("set.bed"));
        }
        let (builder, _forms) = in_any_kind(&mut rng, builder, text.alphabet);
        let whole = text.build(builder.clone());
        let plan = tiny_plan(&mut rng);
        let _plan = force(plan);
        let _stripe = force(stripe_len(&mut rng));
        let pieces = text.build(builder.clone().threads(rng.usize(1..4)).temp_dir(folder.path()));
        assert_eq!(pieces.shards[0].file.identity, whole.shards[0].file.identity, "{plan:?}");
        for pattern in text.patterns(&mut rng, 10) {
            assert_eq!(pieces.search(&pattern).locate().unwrap(), occurrences(&text, &pattern));
        }
    }
}
