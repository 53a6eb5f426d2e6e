//! Synthetic texts of any size, and a check of an index against a plain scan of its FASTA.
//!
//!     cargo bench -p benches --bench genome -- generate REAL.fa LETTERS SEED OUT.fa
//!     cargo bench -p benches --bench genome -- fibonacci LETTERS OUT.fa
//!     cargo bench -p benches --bench genome -- check INDEX FASTA

mod common;

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufWriter, Write};

use fastrand::Rng;
use sufstat::{Index, Region, Request, Value};

use common::{Text, scan};

const LONGEST_RECORD: usize = 240_000_000;

/// Appends `source` with a substitution, insertion or deletion about every `spacing` letters.
fn mutated(rng: &mut Rng, mut source: &[u8], spacing: usize, out: &mut Vec<u8>) {
    while let Some(kept) = Some(rng.usize(..2 * spacing))
        .filter(|&len| len < source.len())
        .and_then(|len| source.split_off(..len))
    {
        out.extend_from_slice(kept);
        let change = rng.u8(..10);
        out.extend((change > 0).then(|| b"ACGT"[rng.usize(..4)]));
        source = &source[usize::from(change != 1)..];
    }
    out.extend_from_slice(source);
}

/// Mostly far-mutated real sequence; then families of interspersed repeats, microsatellites,
/// satellite arrays, recent duplications and gaps.
fn record(rng: &mut Rng, real: &[u8], families: &[&[u8]], len: usize) -> Vec<u8> {
    let mut out = vec![b'N'; (len / 1000).min(10_000)];
    let piece = |rng: &mut Rng, len: usize| {
        &real[rng.usize(..=real.len() - len.min(real.len()))..][..len.min(real.len())]
    };
    while out.len() < len {
        let size = rng.usize(1..=1000);
        match rng.u32(..100_000) {
            0 => out.resize(out.len() + 1000 * size, b'N'),
            1..5 => piece(rng, 171)
                .repeat(1 + size % 12)
                .repeat(size / 2)
                .chunks(50_000)
                .for_each(|array| mutated(rng, array, 500, &mut out)),
            5..20 => {
                let copy = out[rng.usize(..=out.len())..]
                    .iter()
                    .take(200 * size)
                    .copied()
                    .collect::<Vec<_>>();
                let spacing = [100, 1000, 100_000][size % 3];
                mutated(rng, &copy, spacing, &mut out);
            }
            20..5000 => out.extend(piece(rng, 1 + size % 6).iter().cycle().take(12 + size / 12)),
            5000..45_000 => {
                let family = families[rng.usize(..families.len()).min(rng.usize(..families.len()))];
                mutated(
                    rng,
                    &family[size * family.len() / 1500..],
                    5 + size % 40,
                    &mut out,
                );
            }
            _ => {
                let source = piece(rng, 3 * size);
                mutated(rng, source, 5, &mut out);
            }
        }
    }
    out.truncate(len);
    out
}

fn write_record(out: &mut impl Write, name: &str, letters: &[u8]) -> std::io::Result<()> {
    writeln!(out, ">{name} synthetic")?;
    letters
        .chunks(60)
        .try_for_each(|line| out.write_all(line).and_then(|()| out.write_all(b"\n")))
}

fn generate(
    real: &str,
    mut letters: usize,
    seed: u64,
    out: &mut impl Write,
) -> std::io::Result<()> {
    let text = Text::read(real.as_ref());
    let mut rng = Rng::with_seed(seed);
    let real: Vec<u8> = text
        .letters
        .iter()
        .copied()
        .filter(|&letter| text.is_letter(letter))
        .collect();
    let families: Vec<&[u8]> = [300, 300, 300, 300, 1500, 6000]
        .iter()
        .map(|&len| &real[rng.usize(..real.len() - len)..][..len])
        .collect();
    for number in (1..).take(letters.div_ceil(LONGEST_RECORD)) {
        let len = letters.min(LONGEST_RECORD);
        write_record(
            out,
            &format!("chr{number}"),
            &record(&mut rng, &real, &families, len),
        )?;
        letters -= len;
    }
    Ok(())
}

fn fibonacci(letters: usize) -> Vec<u8> {
    let mut word = b"AC".to_vec();
    let mut before = 1;
    while word.len() < letters {
        word.extend_from_within(..std::mem::replace(&mut before, word.len()));
    }
    word[..letters].to_vec()
}

fn for_each_record(fasta: &str, mut visit: impl FnMut(u64, &[u8])) {
    let mut reader = needletail::parse_fastx_file(fasta).unwrap();
    let mut number = 0;
    while let Some(record) = reader.next() {
        visit(number, &record.unwrap().seq().to_ascii_uppercase());
        number += 1;
    }
}

/// Draws patterns from every record, then finds them all in one more pass over the file.
fn check(index: &Index, fasta: &str) {
    const KEY: usize = 7;
    let mut rng = Rng::with_seed(1);
    let mut drawn = Vec::<(Vec<u8>, Region)>::new();
    let mut record_starts = vec![0];
    for_each_record(fasta, |record, letters| {
        record_starts.push(record_starts[record as usize] + letters.len() as u64 + 1);
        for len in [7, 9, 12, 14, 16, 20, 32, 100, 5000]
            .repeat(1 + 24 / index.record_count() as usize)
            .into_iter()
            .filter(|&len| len <= letters.len())
        {
            // Half come from the record's far end, where positions are largest.
            let start = if rng.bool() {
                rng.usize(..=letters.len() - len)
            } else {
                (letters.len() - len).saturating_sub(rng.usize(..100_000))
            };
            let pattern = &letters[start..start + len];
            let region = Region {
                record,
                start: start as u64,
                end: (start + len) as u64,
            };
            assert_eq!(index.extract(region).unwrap(), pattern);
            drawn.extend(
                pattern
                    .iter()
                    .all(|letter| b"ACGT".contains(letter))
                    .then(|| (pattern.to_vec(), region)),
            );
        }
    });
    let code =
        |key: usize, letter: &u8| (key << 2 | usize::from(letter >> 1 & 3)) % (1 << (2 * KEY));
    let mut by_key: HashMap<usize, Vec<usize>> = HashMap::new();
    for (number, (pattern, _)) in drawn.iter().enumerate() {
        by_key
            .entry(pattern[..KEY].iter().fold(0, code))
            .or_default()
            .push(number);
    }
    let by_key: Vec<Vec<usize>> = (0..1 << (2 * KEY))
        .map(|key| by_key.remove(&key).unwrap_or_default())
        .collect();
    let mut starts = vec![Vec::new(); drawn.len()];
    for_each_record(fasta, |record, letters| {
        let mut key = 0;
        for (end, letter) in letters.iter().enumerate() {
            key = code(key, letter);
            for &number in by_key[key].iter().filter(|&&number| {
                end + 1 >= KEY && letters[end + 1 - KEY..].starts_with(&drawn[number].0)
            }) {
                starts[number].push(record_starts[record as usize] + (end + 1 - KEY) as u64);
            }
        }
    });

    let query = index.prepare(&Request::all()).unwrap();
    let global = |region: Region| record_starts[region.record as usize] + region.start;
    for ((pattern, region), starts) in drawn.iter().zip(&starts) {
        for matches in [index.search(pattern), index.search_region(*region).unwrap()] {
            let values = query
                .answer(&matches)
                .unwrap()
                .into_iter()
                .map(|value: Value| value.as_int().or(value.as_region().map(global)).unwrap());
            assert_eq!(
                values.take(7).collect::<Vec<_>>(),
                scan(starts, pattern.len() as u64),
                "{region:?}"
            );
        }
        assert!(
            index
                .search(pattern)
                .locate()
                .unwrap()
                .into_iter()
                .map(global)
                .eq(starts.iter().copied()),
            "{region:?}"
        );
    }
    let [all, far] = [0, 1 << 32].map(|least| {
        starts
            .iter()
            .flatten()
            .filter(|&&start| start >= least)
            .count()
    });
    println!(
        "{} patterns agree with a plain scan: {all} occurrences, {far} of them past 2^32",
        drawn.len()
    );
}

fn main() -> std::io::Result<()> {
    let number = |text: &str| text.parse::<f64>().expect("a number, such as 3.1e9") as usize;
    let create =
        |path: &str| File::create(path).map(|file| BufWriter::with_capacity(1 << 20, file));
    match common::arguments()
        .iter()
        .map(String::as_str)
        .collect::<Vec<_>>()[..]
    {
        ["generate", real, letters, seed, out] => create(out).and_then(|mut out| {
            generate(real, number(letters), number(seed) as u64, &mut out)
                .and_then(|()| out.flush())
        })?,
        ["fibonacci", letters, out] => create(out).and_then(|mut out| {
            write_record(&mut out, "fibonacci", &fibonacci(number(letters)))
                .and_then(|()| out.flush())
        })?,
        ["check", index, fasta] => check(&Index::open(index).unwrap(), fasta),
        _ => println!("the top of benches/genome.rs says how to call this"),
    }
    Ok(())
}
