use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use rayon::prelude::*;

use sufstat::{Breakdown, PartWriter};

use crate::console::{Console, output};
use crate::failure::{Failure, Outcome};
use crate::options::{IndexArg, StatArgs};
use crate::queries::{Chunk, Given, PatternArgs, Reader, placed};
use crate::searcher::{MatchArgs, Searcher};
use crate::table::{Columns, Labels, Table};

const EXAMPLES: &str = "\
Examples:
  sufstat count genome.sfs GATC ATATATAT
  sufstat count genome.sfs -f primers.fa --both-strands --stats count,first
  sufstat count genome.sfs GANTC --iupac --per-record
  sufstat count genome.sfs GAGTCCGAGCAGAAGAAGAANGG --iupac --mismatches 4 --exact-end 3 \\
      --merge-strands --per-distance --stats count
  sufstat count strains.sfs -f probes.fa --per-file --stats count,records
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
    /// Print a row for each input file of the index with an occurrence
    #[arg(long, conflicts_with = "per_record")]
    per_file: bool,
    /// Print this shard's share of the answers, as a part for `sufstat merge`
    #[arg(long, conflicts_with = "format")]
    partial: bool,
    /// Print a row for each number of mismatches, from 0 to K
    #[arg(long)]
    per_distance: bool,
    #[command(flatten)]
    matching: MatchArgs,
    #[command(flatten)]
    stats: StatArgs,
}

impl Args {
    fn breakdown(&self) -> Breakdown {
        let mut breakdown = Breakdown::new();
        if self.per_record {
            breakdown = breakdown.per_record();
        }
        if self.per_file {
            breakdown = breakdown.per_file();
        }
        if self.per_distance {
            breakdown = breakdown.per_distance();
        }
        breakdown
    }

    /// A loose query takes long, and one by record or file can have many rows, so few go together.
    fn chunk_len(&self) -> usize {
        if self.per_record || self.per_file || self.matching.is_loose() {
            16
        } else {
            1024
        }
    }
}

pub fn run(args: Args, words: &clap::ArgMatches, console: &Console) -> Outcome {
    if args.partial && !(args.at.is_empty() && args.at_file.is_empty()) {
        let why = "--partial takes no --at or --at-file, since only one shard has a region's letters; \
            get them with `sufstat extract`, and give that file to -f";
        return Err(Failure::Usage(why.into()));
    }
    let mut regions = placed(words, "at", &args.at, Given::Region);
    regions.extend(placed(words, "at_file", &args.at_file, Given::RegionFile));
    let given = args
        .patterns
        .given(words, regions, args.index.is_standard_input())?;
    let index = args.stats.open(&args.index, console)?;
    let query = args.stats.prepare(&index, console)?;
    let searcher = Searcher::new(&index, &args.matching, console)?;
    let reader = Reader::new(&index, given, console)?;
    if args.partial {
        let part = PartWriter::new(&query, &searcher.matching, args.breakdown(), output()?)?;
        return write_part(part, reader, &searcher, args.chunk_len(), console);
    }
    let columns = Columns::of(args.breakdown(), args.matching.both_strands);
    let table = Table::new(args.stats.format, columns, query.stats());
    let answer = |chunk: &Chunk| -> Outcome<Vec<u8>> {
        let mut out = Vec::new();
        let found = searcher.search(chunk)?;
        query.for_each_row(&found, args.breakdown(), |row| {
            let origin = searcher.origin(row.pattern);
            let record = row.record.and_then(|record| index.record_name(record));
            let file = row.file.and_then(|file| index.file_name(file));
            let labels = Labels {
                query: chunk.label(origin.query),
                unit: record.or(file).unwrap_or_default(),
                strand: origin.strand,
                mismatches: row.mismatches.unwrap_or(0),
            };
            table.push_row(&mut out, &labels, row.values, |record| {
                index.record_name(record)
            });
        })?;
        Ok(out)
    };
    stream(reader, args.chunk_len(), table.header(), console, answer)
}

fn write_part(
    mut part: PartWriter<impl Write>,
    mut reader: Reader,
    searcher: &Searcher,
    chunk_len: usize,
    console: &Console,
) -> Outcome {
    // The library shares a large chunk out among the threads.
    let chunk_len = chunk_len * 8 * rayon::current_num_threads();
    let mut queries = 0;
    while let Some(chunk) = reader.next_chunk(chunk_len)? {
        searcher.warn_of_codes(&chunk);
        let labels = (0..chunk.len()).map(|query| chunk.label(query));
        part.answer(labels.zip(chunk.patterns()))?;
        queries += chunk.len();
        console.answered(queries);
    }
    part.finish()?;
    Ok(())
}

/// Answers one wave of chunks on all threads, while the last is written and the next is read.
fn stream(
    mut reader: Reader,
    chunk_len: usize,
    header: Vec<u8>,
    console: &Console,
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
    let mut queries = 0;
    while !wave.is_empty() {
        let answer_wave = || {
            wave.par_iter()
                .with_max_len(1)
                .map(&answer)
                .collect::<Vec<_>>()
        };
        let (next, rows) = rayon::join(|| write(&answered).map(|()| read()), answer_wave);
        let next = next?;
        queries += wave.iter().map(Chunk::len).sum::<usize>();
        console.answered(queries);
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
