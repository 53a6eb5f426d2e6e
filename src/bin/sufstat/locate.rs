use std::io::Write;

use sufstat::{Hit, Request, escape};

use crate::console::{Console, output};
use crate::failure::Outcome;
use crate::options::IndexArg;
use crate::queries::{PatternArgs, Reader, Searcher};
use crate::table::push_int;

const EXAMPLES: &str = "\
Examples:
  sufstat locate genome.sfs GAATTC > ecori.bed
  sufstat locate genome.sfs TTAGGG --both-strands --nonoverlapping
  sufstat locate genome.sfs NNNNNNNNNNNNNNNNNNNNNGG --iupac --within exons";

/// Print the occurrences of patterns as BED6: by query, then strand, then in text order
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    #[command(flatten)]
    patterns: PatternArgs,
    /// Keep the greedy leftmost set of occurrences that do not overlap
    #[arg(long)]
    nonoverlapping: bool,
    /// Take only the occurrences inside one interval of this stored set
    #[arg(long, value_name = "NAME")]
    within: Option<String>,
}

pub fn run(args: Args, words: &clap::ArgMatches, console: &Console) -> Outcome {
    let given = args
        .patterns
        .given(words, Vec::new(), args.index.is_standard_input())?;
    let index = args.index.open(console)?;
    let mut request = Request::new([]);
    if let Some(set) = args.within {
        request = request.within(set);
    }
    let query = index.prepare(&request)?;
    let searcher = Searcher::new(&index, &args.patterns, console)?;
    let mut reader = Reader::new(&index, given, console)?;
    let mut out = output()?;
    let mut row = Vec::new();
    while let Some(chunk) = reader.next_chunk(if args.patterns.iupac { 1 } else { 1024 })? {
        let found = searcher.search(&chunk)?;
        let hits = if args.nonoverlapping {
            query.locate(&found).nonoverlapping()
        } else {
            query.locate(&found)
        };
        // What stands before and after the coordinates changes only with the pattern or the record.
        let mut latest = None;
        let mut name = Vec::new();
        let mut tail = Vec::new();
        for hit in hits {
            let Hit {
                pattern, region, ..
            } = hit?;
            if latest.replace((pattern, region.record)) != Some((pattern, region.record)) {
                let (query, strand) = searcher.origin(pattern);
                name = [
                    escape(index.record_name(region.record).unwrap_or_default()).as_bytes(),
                    b"\t",
                ]
                .concat();
                tail = [
                    b"\t",
                    escape(chunk.label(query)).as_bytes(),
                    b"\t0\t",
                    strand,
                    b"\n",
                ]
                .concat();
            }
            row.clone_from(&name);
            push_int(&mut row, region.start);
            row.push(b'\t');
            push_int(&mut row, region.end);
            row.extend_from_slice(&tail);
            out.write_all(&row)?;
        }
    }
    Ok(out.flush()?)
}
