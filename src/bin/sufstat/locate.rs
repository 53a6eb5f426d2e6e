use std::io::Write;

use sufstat::{Hit, Request, escape};

use crate::console::{Console, output};
use crate::failure::Outcome;
use crate::options::{IndexArg, ThreadArg};
use crate::queries::{PatternArgs, Reader};
use crate::searcher::{MatchArgs, Searcher};
use crate::table::push_int;

const EXAMPLES: &str = "\
Examples:
  sufstat locate genome.sfs GAATTC > ecori.bed
  sufstat locate genome.sfs TTAGGG --both-strands --nonoverlapping
  sufstat locate genome.sfs -f guides.txt --mismatches 3 --both-strands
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
    #[command(flatten)]
    threads: ThreadArg,
    #[command(flatten)]
    matching: MatchArgs,
}

pub fn run(args: Args, words: &clap::ArgMatches, console: &Console) -> Outcome {
    let given = args
        .patterns
        .given(words, Vec::new(), args.index.is_standard_input())?;
    args.threads.start()?;
    let index = args.index.open(console)?;
    let mut request = Request::new([]);
    if let Some(set) = args.within {
        request = request.within(set);
    }
    let query = index.prepare(&request)?;
    let searcher = Searcher::new(&index, &args.matching, console)?;
    let mut reader = Reader::new(&index, given, console)?;
    let mut out = output()?;
    let mut row = Vec::new();
    let chunk_len = if args.matching.is_loose() { 64 } else { 1024 };
    let mut queries = 0;
    while let Some(chunk) = reader.next_chunk(chunk_len)? {
        let found = searcher.search(&chunk)?;
        let hits = if args.nonoverlapping {
            query.locate(&found).nonoverlapping()
        } else {
            query.locate(&found)
        };
        // The texts of a row change only with the pattern or the record.
        let mut latest = None;
        let mut texts = Texts::default();
        for hit in hits {
            let hit = hit?;
            let key = Some((hit.pattern, hit.region.record));
            if latest != key {
                latest = key;
                let origin = searcher.origin(hit.pattern);
                let record = index.record_name(hit.region.record).unwrap_or_default();
                texts.set(record, chunk.label(origin.query), origin.strand);
            }
            texts.make_row(&mut row, &hit);
            out.write_all(&row)?;
        }
        queries += chunk.len();
        console.answered(queries);
    }
    Ok(out.flush()?)
}

/// The cells of a row that are no numbers, with their tabs.
#[derive(Default)]
struct Texts {
    record: Vec<u8>,
    query: Vec<u8>,
    strand: Vec<u8>,
}

impl Texts {
    fn set(&mut self, record: &[u8], query: &[u8], strand: &[u8]) {
        self.record = [escape(record).as_bytes(), b"\t"].concat();
        self.query = [b"\t", escape(query).as_bytes(), b"\t"].concat();
        self.strand = [b"\t", strand, b"\n"].concat();
    }

    fn make_row(&self, row: &mut Vec<u8>, hit: &Hit) {
        row.clone_from(&self.record);
        push_int(row, hit.region.start);
        row.push(b'\t');
        push_int(row, hit.region.end);
        row.extend_from_slice(&self.query);
        push_int(row, hit.mismatches.into());
        row.extend_from_slice(&self.strand);
    }
}
