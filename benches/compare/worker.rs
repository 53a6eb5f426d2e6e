//! One contender's process. `sdsl.cpp` speaks the same protocol.
//!
//! It builds, and prints `bytes seconds peak_bytes`. Then for each line
//! `operation mode length file` it prints `digest mean_ns median_ns p99_ns`.

use std::path::Path;
use std::time::Instant;

use crate::contender::Operation;
use crate::contenders::{self, Built};

pub fn digest(answers: impl IntoIterator<Item = u64>) -> u64 {
    answers.into_iter().fold(0, |digest: u64, answer| {
        digest.wrapping_mul(1_000_003).wrapping_add(answer)
    })
}

pub fn serve(name: &str, path: &Path, scratch: &Path) {
    // Queries run on this thread alone; builds and `parallel` use a pool of two.
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()
        .unwrap();
    let Built {
        contender,
        seconds,
        peak_bytes,
    } = contenders::build(name, path, scratch);
    println!("{} {seconds} {peak_bytes}", contender.bytes());
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let [operation, mode, length, file] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            panic!("bad request {line}")
        };
        let operations = [
            Operation::Count,
            Operation::Nonoverlapping,
            Operation::All,
            Operation::Locate,
        ];
        let operation = operations
            .into_iter()
            .find(|known| known.name() == operation)
            .unwrap();
        let bytes = std::fs::read(file).unwrap();
        let patterns: Vec<&[u8]> = bytes
            .chunks(length.parse::<usize>().unwrap() + 1)
            .map(|line| &line[..line.len() - 1])
            .collect();
        let mut out = vec![1; 7 * patterns.len()];
        let mut latencies = Vec::with_capacity(patterns.len());
        out.clear();
        let started = Instant::now();
        match mode {
            "batch" => contender.batch(operation, &patterns, &mut out),
            "parallel" => contender.parallel(operation, &patterns, &mut out),
            _ => patterns.iter().for_each(|pattern| {
                let started = Instant::now();
                contender.single(operation, pattern, &mut out);
                latencies.push(started.elapsed().as_nanos());
            }),
        }
        let mean = started.elapsed().as_nanos() as f64 / patterns.len() as f64;
        latencies.sort_unstable();
        let [median, p99] = [50, 99].map(|percent| {
            latencies
                .get(latencies.len() * percent / 100)
                .copied()
                .unwrap_or(0)
        });
        println!("{} {mean} {median} {p99}", digest(out));
    }
}
