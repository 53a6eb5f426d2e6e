use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use rayon::prelude::*;
use sufstat::Value;

use crate::console::{Console, output};
use crate::failure::Outcome;
use crate::options::{IndexArg, StatArgs};
use crate::queries::{Chunk, Given, PatternArgs, Reader, Searcher, placed};
use crate::table::Table;

const EXAMPLES: &str = "\
Examples:
  sufstat count genome.sfs GATC ATATATAT
  sufstat count genome.sfs -f primers.fa --both-strands --stats count,first
  sufstat count genome.sfs GANTC --iupac --per-record
  sufstat count genome.sfs CACGTG --stats consecutive,gapped --gap 10:100
  sufstat count genome.sfs --at chr1:1,000,001-1,000,050";

/// Print statistics over the occurrences of patterns, a row for each
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    #[command(flatten)]
    patterns: PatternArgs,
    /// Take a pattern from the text, at name:start-end, counted from 1; may be repeated
    #[arg(long, value_name = "REGION")]
    at: Vec<OsString>,
    /// Take a pattern from the text at each row of a BED file
    #[arg(long, value_name = "FILE.bed")]
    at_file: Vec<PathBuf>,
    /// Print a row for each record with an occurrence
    #[arg(long)]
    per_record: bool,
    #[command(flatten)]
    stats: StatArgs,
}

pub fn run(args: Args, words: &clap::ArgMatches, console: &Console) -> Outcome {
    let mut regions = placed(words, "at", &args.at, Given::Region);
    regions.extend(placed(words, "at_file", &args.at_file, Given::RegionFile));
    let given = args
        .patterns
        .given(words, regions, args.index.is_standard_input())?;
    let index = args.stats.open(&args.index, console)?;
    let query = args.stats.prepare(&index, console)?;
    let searcher = Searcher::new(&index, &args.patterns, console)?;
    let labels = [
        Some("query"),
        args.per_record.then_some("record"),
        args.patterns.both_strands.then_some("strand"),
    ];
    let table = Table::new(
        &index,
        args.stats.format,
        &labels.into_iter().flatten().collect::<Vec<_>>(),
        query.stats(),
    );

    let answer = |chunk: &Chunk| -> Outcome<Vec<u8>> {
        let found = searcher.search(chunk)?;
        let mut out = Vec::new();
        let mut push_row = |number: usize, record: Option<u64>, values: &[Value]| {
            let (query, strand) = searcher.origin(number);
            let label = chunk.label(query);
            let stranded = usize::from(args.patterns.both_strands);
            match record.and_then(|record| index.record_name(record)) {
                Some(name) => {
                    table.push_row(&mut out, &[label, name, strand][..2 + stranded], values);
                }
                None => table.push_row(&mut out, &[label, strand][..1 + stranded], values),
            }
        };
        if args.per_record {
            for (number, matches) in found.iter().enumerate() {
                for (record, values) in &query.answer_per_record(matches)? {
                    push_row(number, Some(*record), values);
                }
            }
        } else {
            let values = query.answer_many(&found)?;
            for (number, values) in values.chunks(query.stats().len()).enumerate() {
                push_row(number, None, values);
            }
        }
        Ok(out)
    };
    // A query of these kinds can hold many ranges or rows, so few are in memory at once.
    let chunk_len = if args.per_record || args.patterns.iupac {
        4
    } else {
        1024
    };
    stream(
        Reader::new(&index, given, console)?,
        chunk_len,
        table.header(),
        answer,
    )
}

/// Answers one wave of chunks on all threads, while the last is written and the next is read.
fn stream(
    mut reader: Reader,
    chunk_len: usize,
    header: Vec<u8>,
    answer: impl Fn(&Chunk) -> Outcome<Vec<u8>> + Sync,
) -> Outcome {
    let threads = rayon::current_num_threads();
    let wave_len = if threads == 1 { 1 } else { 16 * threads };
    let mut read = || {
        (0..wave_len)
            .map_while(|_| reader.next_chunk(chunk_len).transpose())
            .collect::<Outcome<Vec<_>>>()
    };
    let mut out = output()?;
    let mut header = Some(header);
    let mut wave = read()?;
    let mut answered = Vec::<Vec<u8>>::new();
    let mut write = |answered: &[Vec<u8>]| -> Outcome {
        for rows in answered {
            out.write_all(rows)?;
        }
        Ok(out.flush()?)
    };
    while !wave.is_empty() {
        let answer_wave = || {
            wave.par_iter()
                .with_max_len(1)
                .map(&answer)
                .collect::<Vec<_>>()
        };
        let (next, rows) = rayon::join(|| write(&answered).map(|()| read()), answer_wave);
        let next = next?;
        // The header waits for the first answers, so that an early fault leaves no half table.
        answered = header
            .take()
            .map(Ok)
            .into_iter()
            .chain(rows)
            .collect::<Outcome<_>>()?;
        wave = next.or_else(|fault| write(&answered).and(Err(fault)))?;
    }
    answered.extend(header);
    write(&answered)
}
