//! `timings INDEX FASTA [WORK...]`: nanoseconds for each kind of query, a line each.
//!
//! `benches/against.sh` compiles this against two commits, so it uses no other crate, and only what
//! the first release offers. The last column is a checksum of the answers.

use std::time::Instant;

use sufstat::{Index, Region, Request, Value};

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

struct Bench {
    index: Index,
    /// The first record's letters.
    letters: Vec<u8>,
    wanted: Vec<String>,
}

impl Bench {
    /// Regions that hold no gap.
    fn regions(&self, length: usize, count: usize) -> Vec<Region> {
        let mut draws = Draws {
            state: length as u64,
        };
        let mut regions = Vec::new();
        while regions.len() < count {
            let start = draws.below(self.letters.len() - length);
            if !self.letters[start..start + length].contains(&b'N') {
                regions.push(Region {
                    record: 0,
                    start: start as u64,
                    end: (start + length) as u64,
                });
            }
        }
        regions
    }

    /// Copies, end to end, as if read from a file.
    fn patterns(&self, length: usize, count: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        for region in self.regions(length, count) {
            bytes.extend(&self.letters[region.start as usize..region.end as usize]);
        }
        bytes
    }

    /// Prints the best of three runs of `work`, which handles `items`.
    fn time(&self, name: &str, items: usize, work: impl Fn() -> u64) {
        if !self.wanted.is_empty() && !self.wanted.iter().any(|word| name.contains(word)) {
            return;
        }
        let mut best = f64::MAX;
        let mut checksum = 0;
        for _ in 0..3 {
            let started = Instant::now();
            checksum = work();
            best = best.min(started.elapsed().as_secs_f64());
        }
        println!("{name}\t{:.2}\t{checksum}", best * 1e9 / items as f64);
    }

    fn counts(&self) {
        for length in [4, 16, 32, 100, 1000] {
            let count = 5_000_000 / length.max(25);
            let bytes = self.patterns(length, count);
            let patterns: Vec<&[u8]> = bytes.chunks(length).collect();
            self.time(&format!("batched count, m = {length}"), count, || {
                self.index.count_many(&patterns).unwrap().iter().sum()
            });
            if length == 100 {
                let one_count = |pattern| self.index.search(pattern).count().unwrap();
                self.time("one count, m = 100", count / 2, || {
                    patterns[..count / 2].iter().map(one_count).sum()
                });
            }
        }
    }

    fn statistics(&self) {
        let bytes = self.patterns(12, 20_000);
        let patterns: Vec<&[u8]> = bytes.chunks(12).collect();
        let query = self.index.prepare(&Request::all()).unwrap();
        self.time("all statistics, m = 12", patterns.len(), || {
            sum_of(
                &query
                    .answer_many(&self.index.search_many(&patterns))
                    .unwrap(),
            )
        });
        let few = &patterns[..2000];
        let occurrences: u64 = self.index.count_many(few).unwrap().iter().sum();
        self.time("locate, an occurrence", occurrences as usize, || {
            let searched = self.index.search_many(few);
            query
                .locate(&searched)
                .map(|hit| hit.unwrap().region.start)
                .sum()
        });
    }

    fn loci(&self) {
        let query = self.index.prepare(&Request::all()).unwrap();
        for length in [100, 100_000] {
            let regions = self.regions(length, 5000);
            self.time(&format!("region of {length}"), regions.len(), || {
                let search = |&region| self.index.search_region(region).unwrap();
                let searched: Vec<_> = regions.iter().map(search).collect();
                sum_of(&query.answer_many(&searched).unwrap())
            });
        }
        let whole = Region {
            record: 0,
            start: 0,
            end: self.letters.len() as u64,
        };
        self.time("extract, a letter", self.letters.len(), || {
            let letters = self.index.extract(whole).unwrap();
            letters
                .iter()
                .step_by(1009)
                .map(|&letter| u64::from(letter))
                .sum()
        });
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

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let [index, fasta, wanted @ ..] = &words[..] else {
        return println!("benches/against.sh runs this");
    };
    let bench = Bench {
        index: Index::open(index).unwrap(),
        letters: first_record(&std::fs::read(fasta).unwrap()),
        wanted: wanted.to_vec(),
    };
    bench.counts();
    bench.statistics();
    bench.loci();
}
