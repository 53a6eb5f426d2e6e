//! The hot operations under criterion, beside genedex, on one thread and with the same sampling.
//!
//! The text is chrX.fa from `datasets/fetch.sh` if it is there, and the shipped genome if not.

mod common;

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput};
use fastrand::Rng;
use genedex::{FmIndex, FmIndexConfig};
use sucds::bit_vectors::Rank9Sel;
use sucds::char_sequences::WaveletMatrix;
use sucds::int_vectors::CompactVector;
use sufstat::{Builder, Index, InternalUtility, Region, Request, Stat};

use common::Text;

/// Enough patterns that one pass over them leaves none in the cache for the next.
const BATCH: usize = 100_000;

fn text_named(name: &str) -> (std::path::PathBuf, Text) {
    let path = Some(common::data_folder().join(name))
        .filter(|path| path.exists())
        .unwrap_or_else(common::lambda);
    eprintln!("text: {}", path.display());
    (path.clone(), Text::read(&path))
}

fn build(builder: Builder, path: &std::path::Path) -> Index {
    builder
        .threads(2)
        .temp_dir(std::env::temp_dir())
        .build([path])
        .unwrap()
}

fn peer(text: &Text) -> FmIndex<i32> {
    FmIndexConfig::<i32>::new()
        .suffix_array_sampling_rate(32)
        .construct_index(text.records(), genedex::alphabet::ascii_dna_with_n())
}

fn searching(criterion: &mut Criterion, rng: &mut Rng) {
    let (path, text) = text_named("chrX.fa");
    let index = build(Builder::new(), &path);
    let peer = peer(&text);
    let mut group = criterion.benchmark_group("count");
    group.throughput(Throughput::Elements(BATCH as u64));
    let apart = index
        .prepare(&Request::new([Stat::NONOVERLAPPING]))
        .unwrap();
    for length in [16, 32, 100] {
        let bytes = text.sample(rng, length, BATCH).concat();
        let patterns: Vec<&[u8]> = bytes.chunks(length).collect();
        let theirs = || {
            peer.count_many(patterns.iter().copied())
                .map(|count| count as u64)
                .collect::<Vec<_>>()
        };
        assert_eq!(index.count_many(&patterns).unwrap(), theirs());
        group.bench_function(BenchmarkId::new("sufstat", length), |bencher| {
            bencher.iter(|| index.count_many(&patterns).unwrap());
        });
        group.bench_function(BenchmarkId::new("genedex", length), |bencher| {
            bencher.iter(theirs);
        });
        group.bench_function(
            BenchmarkId::new("sufstat nonoverlapping", length),
            |bencher| {
                bencher.iter(|| {
                    patterns.chunks(4096).for_each(|patterns| {
                        drop(black_box(apart.answer_many(&index.search_many(patterns))));
                    });
                });
            },
        );
    }
    group.finish();

    let patterns = text.sample(rng, 12, 500);
    let query = index.prepare(&Request::new([])).unwrap();
    let ours = || {
        query
            .locate(&index.search_many(&patterns))
            .map(|hit| hit.unwrap().region.start)
            .sum::<u64>()
    };
    let theirs = || {
        peer.locate_many(patterns.iter().copied())
            .flatten()
            .map(|hit| hit.position as u64)
            .sum::<u64>()
    };
    assert_eq!(ours(), theirs());
    let mut group = criterion.benchmark_group("locate");
    group.throughput(Throughput::Elements(
        index.count_many(&patterns).unwrap().iter().sum(),
    ));
    group.bench_function("sufstat", |bencher| bencher.iter(ours));
    group.bench_function("genedex", |bencher| bencher.iter(theirs));
    group.finish();
}

/// Synthetic weights: a random whole number from 0 to 63 at each position.
fn weighed(rng: &mut Rng, name: &str) -> (Text, Vec<Vec<u8>>, Index) {
    let (path, text) = text_named(name);
    let weights: Vec<Vec<u8>> = text
        .records()
        .map(|record| record.iter().map(|_| rng.u8(..64)).collect())
        .collect();
    let index = build(
        Builder::new().weights(
            weights
                .iter()
                .flatten()
                .map(|&weight| f64::from(weight))
                .collect::<Vec<_>>(),
        ),
        &path,
    );
    eprintln!(
        "with weights: {:.2} bits a letter",
        8.0 * index.info().bytes as f64 / index.info().letters as f64
    );
    (text, weights, index)
}

fn utilities(criterion: &mut Criterion, rng: &mut Rng) {
    let (text, weights, index) = weighed(rng, "pfal.fa");
    let prefix_sums = |weights: &Vec<u8>| {
        [0].iter()
            .chain(weights)
            .scan(0, |sum, &weight| {
                Some(*sum + u64::from(weight)).inspect(|next| *sum = *next)
            })
            .collect()
    };
    let (sums, peer): (Vec<Vec<u64>>, _) = (weights.iter().map(prefix_sums).collect(), peer(&text));
    let patterns: Vec<&[u8]> = (8..=32)
        .flat_map(|length| text.sample(rng, length, 20))
        .collect();
    let query = index.prepare(&Request::new([Stat::UTILITY])).unwrap();
    let ours = || {
        query
            .answer_many(&index.search_many(&patterns))
            .unwrap()
            .iter()
            .map(|value| value.as_float().unwrap() as u64)
            .collect::<Vec<_>>()
    };
    let weigh = |hit: genedex::Hit, length: usize| {
        sums[hit.text_id][hit.position + length] - sums[hit.text_id][hit.position]
    };
    let theirs = || {
        peer.locate_many(patterns.iter().copied())
            .zip(&patterns)
            .map(|(hits, pattern)| hits.map(|hit| weigh(hit, pattern.len())).sum())
            .collect::<Vec<u64>>()
    };
    assert_eq!(ours(), theirs());
    let mut group = criterion.benchmark_group("utility");
    group.throughput(Throughput::Elements(patterns.len() as u64));
    group.bench_function("sufstat", |bencher| bencher.iter(ours));
    group.bench_function("genedex", |bencher| bencher.iter(theirs));
    group.finish();
}

fn internal_queries(criterion: &mut Criterion, rng: &mut Rng) {
    let (_, _, index) = weighed(rng, "ecoli.fa");
    let len = index.record_len(0).unwrap();
    let query = index.prepare(&Request::new([Stat::UTILITY])).unwrap();
    let workloads = [12, 100, 100_000.min(len / 2)].map(|length| {
        let region = |start| Region {
            record: 0,
            start,
            end: start + length,
        };
        (
            length,
            (0..10_000)
                .map(|_| region(rng.u64(..len - length)))
                .collect::<Vec<_>>(),
        )
    });
    let compact = |regions: &[Region]| {
        let found: Vec<_> = regions
            .iter()
            .map(|&region| index.search_region(region).unwrap())
            .collect();
        query
            .answer_many(&found)
            .unwrap()
            .iter()
            .map(|value| value.as_float().unwrap())
            .sum::<f64>()
    };
    let mut group = criterion.benchmark_group("internal");
    group.throughput(Throughput::Elements(10_000));
    for (length, regions) in &workloads {
        group.bench_function(BenchmarkId::new("compact", length), |bencher| {
            bencher.iter(|| compact(regions));
        });
    }
    for tau in [1, 4, 16] {
        let fast = InternalUtility::build(&index, tau, None).unwrap();
        eprintln!(
            "tau {tau}: {fast:?}, at most {} MiB",
            InternalUtility::memory_needed(&index, tau) >> 20
        );
        for (length, regions) in &workloads {
            let total = || {
                regions
                    .iter()
                    .map(|&region| fast.utility(region).unwrap())
                    .sum::<f64>()
            };
            assert_eq!(total(), compact(regions));
            group.bench_function(BenchmarkId::new(format!("tau {tau}"), length), |bencher| {
                bencher.iter(total);
            });
        }
    }
    group.finish();
}

/// Why the wavelet tree is our own: backward search on proteins, against the same over sucds.
fn wide_alphabets(criterion: &mut Criterion, rng: &mut Rng) {
    let (path, text) = text_named("proteins.fa");
    let index = build(Builder::new(), &path);
    let letters = &text.letters;
    let mut order = vec![0; letters.len()];
    assert_eq!(libsais_rs::libsais(letters, &mut order, 0, None), 0);
    let code = |letter: u8| u64::from(letter.saturating_sub(b'@'));
    let bwt: Vec<u64> = order
        .iter()
        .map(|&at| code(letters[(at as usize + letters.len() - 1) % letters.len()]))
        .collect();
    let first_rows: Vec<usize> = (0..32)
        .map(|letter| order.partition_point(|&at| code(letters[at as usize]) < letter))
        .collect();
    let matrix = WaveletMatrix::new(CompactVector::from_slice(&bwt), |bits| {
        Rank9Sel::new(bits).select0_hints().select1_hints()
    })
    .unwrap();
    let step = |rows: [usize; 2], &letter: &u8| {
        rows.map(|row| first_rows[code(letter) as usize] + matrix.rank(row, code(letter)).unwrap())
    };
    let patterns = text.sample(rng, 16, BATCH / 10);
    let theirs = || {
        patterns
            .iter()
            .map(|pattern| pattern.iter().rfold([0, bwt.len()], step))
            .map(|[start, end]| (end - start) as u64)
            .sum::<u64>()
    };
    let ours = || {
        patterns
            .iter()
            .map(|pattern| index.search(pattern).count().unwrap())
            .sum::<u64>()
    };
    assert_eq!(ours(), theirs());
    let mut group = criterion.benchmark_group("wavelet");
    group.throughput(Throughput::Elements(patterns.len() as u64));
    group.bench_function("sufstat", |bencher| bencher.iter(ours));
    group.bench_function("sucds", |bencher| bencher.iter(theirs));
    group.finish();
}

fn main() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()
        .unwrap();
    let criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = criterion.configure_from_args();
    let mut rng = Rng::with_seed(1);
    for benchmarks in [searching, utilities, internal_queries, wide_alphabets] {
        benchmarks(&mut criterion, &mut rng);
    }
    criterion.final_summary();
}
