//! Each structure of `src/succinct` beside its equivalents in sucds, vers-vecs and bitvec, on
//! synthetic values at random places. Every contender's answers are checked against ours.
#![allow(
    unused,
    reason = "the lower layers are compiled in whole, since they are not public"
)]

#[path = "../src/alphabet.rs"]
mod alphabet;
#[path = "../src/bytewise.rs"]
mod bytewise;
#[path = "../src/error.rs"]
mod error;
#[path = "../src/escape.rs"]
mod escape;
#[path = "../src/format/mod.rs"]
mod format;
#[path = "../src/limits.rs"]
mod limits;
#[path = "../src/setting.rs"]
mod setting;
#[path = "../src/stop.rs"]
mod stop;
#[path = "../src/succinct/mod.rs"]
mod succinct;
#[path = "../src/sys/mod.rs"]
mod sys;

use std::time::Duration;

use bitvec::prelude::*;
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput};
use fastrand::Rng;
use sucds::Serializable;
use sucds::bit_vectors::{BitVector, Rank, Rank9Sel, Select};
use sucds::int_vectors::{Access, CompactVector, DacsOpt};
use sucds::mii_sequences::EliasFanoBuilder;
use vers_vecs::{EliasFanoVec, FastRmq, RsVec};

use alphabet::Alphabet;
use error::{Error, ErrorKind, Result};
use format::{Container, Kind, Writer};
use setting::Setting;
use succinct::*;
use sys::spool::Scratch;

const VALUES: usize = 1 << 22;
const QUERIES: usize = 10_000;

/// One operation, as several structures do it.
struct Contest<'a> {
    name: &'static str,
    group: BenchmarkGroup<'a, WallTime>,
    queries: Vec<u64>,
    expected: Option<u64>,
}

impl<'a> Contest<'a> {
    /// The queries are below `bound`.
    fn new(criterion: &'a mut Criterion, name: &'static str, bound: u64) -> Self {
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(QUERIES as u64));
        Self {
            name,
            group,
            queries: random(QUERIES, bound),
            expected: None,
        }
    }

    fn enter(&mut self, name: &str, bytes: usize, answer: impl Fn(u64) -> u64) {
        let total = || self.queries.iter().map(|&query| answer(query)).sum::<u64>();
        assert_eq!(total(), *self.expected.get_or_insert(total()), "{name}");
        println!(
            "{}/{name}: {:.2} bits a value",
            self.name,
            8.0 * bytes as f64 / VALUES as f64
        );
        self.group
            .bench_function(name, |bencher| bencher.iter(total));
    }
}

fn random(len: usize, bound: u64) -> Vec<u64> {
    let mut rng = Rng::with_seed(bound);
    (0..len).map(|_| rng.u64(..bound)).collect()
}

/// About one in sixteen of the numbers.
fn ascending() -> Vec<u64> {
    let mut values = random(VALUES, 31);
    for index in 1..VALUES {
        values[index] += values[index - 1] + 1;
    }
    values
}

fn written(write: impl FnOnce(&mut Writer) -> Result<()>) -> (Container, usize) {
    let mut out = Writer::to_memory(Scratch::default()).unwrap();
    write(&mut out).unwrap();
    let file = out.finish(Kind::Index).unwrap();
    let bytes = file.len() as usize;
    (file, bytes)
}

fn packed(criterion: &mut Criterion) {
    const WIDTH: usize = 27;
    let values = random(VALUES, 1 << WIDTH);
    let mut contest = Contest::new(criterion, "packed get", VALUES as u64);
    let (file, bytes) = written(|out| PackedWriter::write(out, "x", values.iter().copied()));
    let ours = Packed::load(&file, "x").unwrap();
    contest.enter("ours", bytes, |index| ours.get(index));
    let compact = CompactVector::from_slice(&values);
    contest.enter("sucds", compact.size_in_bytes(), |index| {
        compact.get_int(index as usize).unwrap()
    });
    let vers = vers_vecs::BitVec::pack_sequence_u64(&values, WIDTH);
    contest.enter("vers-vecs", vers.heap_size(), |index| {
        vers.unpack_element(index as usize, WIDTH).unwrap()
    });
    let mut bits = bitvec![u64, Lsb0; 0; VALUES * WIDTH];
    for (field, &value) in bits.chunks_mut(WIDTH).zip(&values) {
        field.store_le(value);
    }
    contest.enter("bitvec", bits.len() / 8, |index| {
        bits[index as usize * WIDTH..][..WIDTH].load_le()
    });
}

fn ranked(criterion: &mut Criterion) {
    let ones = ascending();
    let len = ones[VALUES - 1] as usize + 1;
    let (file, bytes) = written(|out| {
        let mut bits = RankedBitsWriter::new(&out.scratch, VALUES as u64);
        for &one in &ones {
            bits.set(one)?;
        }
        bits.finish(out, "x")
    });
    let ours = RankedBits::load(&file, "x").unwrap();
    let mut plain = BitVector::from_bit(false, len);
    let mut vers = vers_vecs::BitVec::from_zeros(len);
    for &one in &ones {
        plain.set_bit(one as usize, true).unwrap();
        vers.set(one as usize, 1).unwrap();
    }
    let rank9 = Rank9Sel::new(plain).select1_hints();
    let vers = RsVec::from_bit_vec(vers);

    let mut contest = Contest::new(criterion, "rank", VALUES as u64);
    for query in &mut contest.queries {
        *query = ones[*query as usize];
    }
    contest.enter("ours", bytes, |at| ours.rank_if_set(at).unwrap());
    contest.enter("sucds", rank9.size_in_bytes(), |at| {
        rank9.rank1(at as usize).unwrap() as u64
    });
    contest.enter("vers-vecs", vers.heap_size(), |at| {
        vers.rank1(at as usize) as u64
    });
    drop(contest);

    let mut contest = Contest::new(criterion, "select", VALUES as u64);
    contest.enter("ours", bytes, |rank| {
        ours.select_from(rank, 15 * rank).unwrap()
    });
    contest.enter("sucds", rank9.size_in_bytes(), |rank| {
        rank9.select1(rank as usize).unwrap() as u64
    });
    contest.enter("vers-vecs", vers.heap_size(), |rank| {
        vers.select1(rank as usize) as u64
    });
}

fn sorted(criterion: &mut Criterion) {
    let values = ascending();
    let last = values[VALUES - 1];
    let mut contest = Contest::new(criterion, "sorted rank", last);
    let (file, bytes) = written(|out| {
        let mut sorted = SortedWriter::new(&out.scratch);
        for &value in &values {
            sorted.push(value)?;
        }
        sorted.finish(out, "x")
    });
    let ours = Sorted::load(&file, "x").unwrap();
    contest.enter("ours", bytes, |bound| ours.count_up_to(bound));
    let (file, bytes) = written(|out| {
        let mut sorted = SortedWriter::new(&out.scratch);
        for &value in &values {
            sorted.push(value)?;
        }
        sorted.finish_sparse(out, "x")
    });
    let sparse = Sparse::load(&file, "x").unwrap();
    contest.enter("ours, sparse", bytes, |bound| sparse.count_up_to(bound));
    let mut builder = EliasFanoBuilder::new(last + 1, VALUES).unwrap();
    builder.extend(values.iter().copied()).unwrap();
    let sucds = builder.build().enable_rank();
    contest.enter("sucds", sucds.size_in_bytes(), |bound| {
        sucds.rank(bound + 1).unwrap() as u64
    });
    let vers = EliasFanoVec::from_slice(&values);
    contest.enter("vers-vecs", vers.heap_size(), |bound| vers.rank(bound + 1));
}

/// As the table's answers are: near their neighbours, and now and then far from the rest.
fn columns(criterion: &mut Criterion) {
    let mut values = random(VALUES, 64);
    for (block, values) in (0..).zip(values.chunks_mut(256)) {
        for value in values {
            *value += block % 7 * 1000;
        }
    }
    let mut contest = Contest::new(criterion, "columns get", VALUES as u64);
    let (file, bytes) = written(|out| {
        let mut columns = ColumnsWriter::new(&out.scratch, 1);
        for &value in &values {
            columns.push(&[value])?;
        }
        columns.finish(out, "x")
    });
    let ours = Columns::load(&file, "x").unwrap();
    contest.enter("ours", bytes, |row| ours.first_column(row).get(row));
    let dacs = DacsOpt::from_slice(&values, None).unwrap();
    contest.enter("sucds", dacs.size_in_bytes(), |row| {
        dacs.access(row as usize).unwrap()
    });
}

fn minima(criterion: &mut Criterion) {
    const RANGE: u64 = 1000;
    let values = random(VALUES, 1 << 12);
    let (file, bytes) = written(|out| {
        let mut minima = MinimaWriter::new(&out.scratch);
        for &value in &values {
            minima.push(value)?;
        }
        minima.finish(out, "x")
    });
    let ours = Minima::load(&file, "x").unwrap();
    let vers = FastRmq::from_vec(values);
    let least = |start: u64, end: u64| vers[vers.range_min(start as usize, end as usize - 1)];

    let mut contest = Contest::new(criterion, "range minimum", VALUES as u64 - RANGE);
    contest.enter("ours", bytes, |start| ours.min(start..start + RANGE));
    contest.enter("vers-vecs", vers.heap_size(), |start| {
        least(start, start + RANGE)
    });
    drop(contest);

    // It has no such search, so it gallops and then bisects over range minima.
    let next_below = |mut start: u64, bound: u64| {
        let mut len = 1;
        while least(start, start + len) >= bound {
            start += len;
            len *= 2;
        }
        while len > 1 {
            len /= 2;
            if least(start, start + len) >= bound {
                start += len;
            }
        }
        start
    };
    let mut contest = Contest::new(criterion, "next smaller", VALUES as u64 / 2);
    contest.enter("ours", bytes, |start| ours.next_below(start, 200).unwrap());
    contest.enter("vers-vecs", vers.heap_size(), |start| {
        next_below(start, 200)
    });
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(500))
        .configure_from_args();
    for contests in [packed, ranked, sorted, columns, minima] {
        contests(&mut criterion);
    }
    criterion.final_summary();
}
