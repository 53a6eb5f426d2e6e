//! Query times of several programs as shares of the first one's; `benches/against.sh` runs this.
//!
//!     timings FASTA PROGRAM:INDEX...
//!
//! Each program is this one, compiled against some commit, so it uses no other crate and only what
//! the first release offers. They take turns for a few hundredths of a second each, which keeps a
//! busy host out of the ratios. `WORK=text` in the environment picks the rows that hold that text.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

use sufstat::{Index, Region, Request, Value};

const ROUNDS: usize = 21;

#[derive(Clone, Copy, Debug)]
enum Kind {
    BatchedCount,
    OneCount,
    AllStatistics,
    Locate,
    AtRegion,
    Extract,
}

/// What is asked, of how many patterns, of how many letters.
const WORKS: [(Kind, usize, usize); 14] = [
    (Kind::BatchedCount, 200_000, 4),
    (Kind::BatchedCount, 200_000, 16),
    (Kind::BatchedCount, 100_000, 32),
    (Kind::BatchedCount, 30_000, 100),
    (Kind::BatchedCount, 4000, 1000),
    (Kind::OneCount, 20_000, 4),
    (Kind::OneCount, 10_000, 16),
    (Kind::OneCount, 5000, 32),
    (Kind::OneCount, 3000, 100),
    (Kind::AllStatistics, 10_000, 12),
    (Kind::Locate, 500, 12),
    (Kind::AtRegion, 2000, 100),
    (Kind::AtRegion, 500, 100_000),
    (Kind::Extract, 1, 10_000_000),
];

/// A generator of its own, so that both programs draw the same patterns.
struct Draws {
    state: u64,
}

impl Draws {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.state >> 24) as usize % bound
    }
}

struct Worker {
    index: Index,
    /// The first record's letters.
    letters: Vec<u8>,
    draws: Draws,
}

impl Worker {
    /// Regions whose first thousand letters hold no gap.
    fn regions(&mut self, count: usize, length: usize) -> Vec<Region> {
        let mut regions = Vec::new();
        while regions.len() < count {
            let start = self.draws.below(self.letters.len() - length);
            if !self.letters[start..start + length.min(1000)].contains(&b'N') {
                regions.push(Region {
                    record: 0,
                    start: start as u64,
                    end: (start + length) as u64,
                });
            }
        }
        regions
    }

    /// Nanoseconds for each item of a work on fresh patterns, and a checksum of its answers.
    fn time(&mut self, kind: Kind, count: usize, length: usize) -> (f64, u64) {
        let regions = self.regions(count, length);
        // Copies, end to end, as if read from a file.
        let mut bytes = Vec::new();
        for region in &regions {
            bytes.extend(
                self.letters[region.start as usize..]
                    .iter()
                    .take(length.min(1000)),
            );
        }
        let patterns: Vec<&[u8]> = bytes.chunks(length).collect();
        let index = &self.index;
        let query = index.prepare(&Request::all()).unwrap();
        let items = match kind {
            Kind::Locate => index.count_many(&patterns).unwrap().iter().sum(),
            Kind::Extract => length as u64,
            _ => count as u64,
        };
        let started = Instant::now();
        let checksum = match kind {
            Kind::BatchedCount => index.count_many(&patterns).unwrap().iter().sum(),
            Kind::OneCount => patterns
                .iter()
                .map(|pattern| index.search(pattern).count().unwrap())
                .sum(),
            Kind::AllStatistics => {
                sum_of(&query.answer_many(&index.search_many(&patterns)).unwrap())
            }
            Kind::Locate => {
                let searched = index.search_many(&patterns);
                query
                    .locate(&searched)
                    .map(|hit| hit.unwrap().region.start)
                    .sum()
            }
            Kind::AtRegion => {
                let search = |&region| index.search_region(region).unwrap();
                let searched: Vec<_> = regions.iter().map(search).collect();
                sum_of(&query.answer_many(&searched).unwrap())
            }
            Kind::Extract => {
                let letters = index.extract(regions[0]).unwrap();
                letters
                    .iter()
                    .step_by(1009)
                    .map(|&letter| u64::from(letter))
                    .sum()
            }
        };
        (
            started.elapsed().as_secs_f64() * 1e9 / items as f64,
            checksum,
        )
    }
}

fn sum_of(values: &[Value]) -> u64 {
    values.iter().filter_map(|value| value.as_int()).sum()
}

fn first_record(fasta: &[u8]) -> Vec<u8> {
    let lines = fasta.split(|&byte| byte == b'\n').skip(1);
    let lines = lines.take_while(|line| !line.starts_with(b">"));
    lines.flatten().map(u8::to_ascii_uppercase).collect()
}

/// Answers each line, which is a work's number, with its time and checksum.
fn serve(fasta: &str, index: &str) {
    let mut worker = Worker {
        index: Index::open(index).unwrap(),
        letters: first_record(&std::fs::read(fasta).unwrap()),
        draws: Draws { state: 1 },
    };
    // Maps every page.
    worker.index.verify().unwrap();
    for line in std::io::stdin().lines() {
        let (kind, count, length) = WORKS[line.unwrap().parse::<usize>().unwrap()];
        let (time, checksum) = worker.time(kind, count, length);
        println!("{time} {checksum}");
    }
}

struct Contender {
    process: Child,
    replies: Lines<BufReader<ChildStdout>>,
}

impl Contender {
    fn start(fasta: &str, pair: &str) -> Self {
        let (program, index) = pair.split_once(':').expect("PROGRAM:INDEX");
        let mut process = Command::new(program)
            .args(["serve", fasta, index])
            .env("RAYON_NUM_THREADS", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap()).lines();
        Self { process, replies }
    }

    fn time(&mut self, work: usize) -> (f64, String) {
        writeln!(self.process.stdin.as_ref().unwrap(), "{work}").unwrap();
        let reply = self.replies.next().unwrap().unwrap();
        let (time, checksum) = reply.split_once(' ').unwrap();
        (time.parse().unwrap(), checksum.to_owned())
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn compare(fasta: &str, pairs: &[String]) {
    let mut contenders: Vec<_> = pairs
        .iter()
        .map(|pair| Contender::start(fasta, pair))
        .collect();
    println!(
        "ns of {}, and then shares of that: {}",
        pairs[0],
        pairs[1..].join(" ")
    );
    for (work, (kind, _, length)) in WORKS.iter().enumerate() {
        let name = format!("{kind:?} {length}");
        if !name.contains(&std::env::var("WORK").unwrap_or_default()) {
            continue;
        }
        let mut columns = vec![Vec::new(); pairs.len()];
        for _ in 0..ROUNDS {
            let (first_time, expected) = contenders[0].time(work);
            columns[0].push(first_time);
            for (contender, shares) in contenders.iter_mut().zip(&mut columns).skip(1) {
                let (time, checksum) = contender.time(work);
                assert_eq!(checksum, expected, "{name}");
                shares.push(time / first_time);
            }
        }
        print!("{name:<20}");
        for column in columns {
            print!("{:>10.2}", median(column));
        }
        println!();
    }
    for mut contender in contenders {
        contender.process.wait().unwrap();
    }
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    match &words[..] {
        [mode, fasta, index] if mode == "serve" => serve(fasta, index),
        [fasta, pairs @ ..] if !pairs.is_empty() => compare(fasta, pairs),
        _ => println!("benches/against.sh runs this"),
    }
}
