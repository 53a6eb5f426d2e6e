//! The query times of a repetitive index beside those of the default one, on one thread and in batches.
//!
//!     cargo bench -p benches --bench kinds -- DEFAULT.sfs REPETITIVE.sfs
//!
//! Both are of one text. They get the same seeded pieces of it, must agree, and then take turns.

mod common;

use std::time::Instant;

use fastrand::Rng;
use sufstat::{Index, Matching, Region, Request, Stat, Value};

const ROUNDS: usize = 7;

type Pieces = Vec<Vec<u8>>;

/// What a workload found, to be compared, and the number of things that its time is divided by.
#[derive(Debug, PartialEq)]
struct Outcome {
    digest: u64,
    items: usize,
}

fn pieces(index: &Index, length: u64, count: usize) -> Pieces {
    let mut rng = Rng::with_seed(length);
    let mut pieces = Vec::new();
    while pieces.len() < count {
        let record = rng.u64(..index.record_count());
        let Some(last_start) = index.record_len(record).unwrap().checked_sub(length) else {
            continue;
        };
        let start = rng.u64(..=last_start);
        let end = start + length;
        pieces.push(index.extract(Region { record, start, end }).unwrap());
    }
    pieces
}

fn digest(numbers: impl Iterator<Item = u64>) -> u64 {
    numbers.fold(0, |digest, number| {
        digest.wrapping_mul(1_000_003).wrapping_add(number)
    })
}

fn count(index: &Index, pieces: &Pieces) -> Outcome {
    Outcome {
        digest: digest(index.count_many(pieces).unwrap().into_iter()),
        items: pieces.len(),
    }
}

fn answer(index: &Index, pieces: &Pieces, stats: &[Stat]) -> Outcome {
    let query = index.prepare(&Request::new(stats.to_vec())).unwrap();
    let number = |value: Value| {
        value
            .as_int()
            .or(value.as_region().map(|region| region.start))
    };
    let answer = |pieces| query.answer_many(&index.search_many(pieces)).unwrap();
    Outcome {
        digest: digest(pieces.chunks(1024).flat_map(answer).filter_map(number)),
        items: pieces.len(),
    }
}

/// Its items are the occurrences.
fn locate(index: &Index, pieces: &Pieces, mismatches: u32) -> Outcome {
    let query = index.prepare(&Request::new([])).unwrap();
    let matching = Matching::new().mismatches(mismatches);
    let found = index.search_with(pieces, &matching).unwrap();
    let mut items = 0;
    let starts = query.locate(&found).map(|hit| hit.unwrap().region.start);
    let digest = digest(starts.inspect(|_| items += 1));
    Outcome { digest, items }
}

/// Prints the median nanoseconds an item of each, and the median of their ratios.
fn race(name: &str, contenders: [&dyn Fn() -> Outcome; 2]) -> [Outcome; 2] {
    let outcomes = contenders.map(|work| work());
    let time = |side: usize| {
        let started = Instant::now();
        let items = contenders[side]().items;
        started.elapsed().as_nanos() as f64 / items as f64
    };
    let rounds: Vec<[f64; 2]> = (0..ROUNDS).map(|_| [time(0), time(1)]).collect();
    let median = |figure: fn(&[f64; 2]) -> f64| {
        let mut figures: Vec<f64> = rounds.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures[ROUNDS / 2]
    };
    let first = median(|round| round[0]);
    let second = median(|round| round[1]);
    let ratio = median(|round| round[1] / round[0]);
    println!("{name:<52}{first:>10.0}{second:>10.0}{ratio:>7.2}");
    outcomes
}

fn main() {
    let [default, repetitive] = &common::arguments()[..] else {
        return println!("give a default and a repetitive index of one text");
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1);
    pool.use_current_thread().build_global().unwrap();
    let default = Index::load(default).unwrap();
    let repetitive = Index::load(repetitive).unwrap();
    let compare = |name: &str, work: &dyn Fn(&Index) -> Outcome| {
        let [expected, outcome] = race(name, [&|| work(&default), &|| work(&repetitive)]);
        assert_eq!(outcome, expected, "{name}");
    };
    println!(
        "{:<52}{:>10}{:>10}{:>7}",
        "ns", "default", "repet.", "ratio"
    );
    for length in [16, 32, 100] {
        let pieces = pieces(&default, length, 200_000);
        compare(&format!("count, {length} letters"), &|index| {
            count(index, &pieces)
        });
    }
    let probes = pieces(&default, 32, 10_000);
    compare("locate 32 letters, an occurrence", &|index| {
        locate(index, &probes, 0)
    });
    compare("first and last, 32 letters", &|index| {
        answer(index, &probes, &[Stat::FIRST, Stat::LAST])
    });
    let guides = pieces(&default, 20, 200);
    compare("locate 20 letters with 3 mismatches, a pattern", &|index| {
        Outcome {
            items: guides.len(),
            ..locate(index, &guides, 3)
        }
    });

    let probes = pieces(&default, 25, 200_000);
    let units = [Stat::COUNT, Stat::RECORDS, Stat::FILES];
    let few = probes[..2000].to_vec();
    assert_eq!(
        answer(&repetitive, &few, &units),
        answer(&default, &few, &units)
    );
    race(
        "repetitive, 25 letters: count; with records, files",
        [&|| count(&repetitive, &probes), &|| {
            answer(&repetitive, &probes, &units)
        }],
    );
}
