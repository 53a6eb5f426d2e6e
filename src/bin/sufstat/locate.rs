use std::io::Write;

use sufstat::{NamedHit, Request, escape};

use crate::console::{Console, output};
use crate::failure::Outcome;
use crate::matching::MatchArgs;
use crate::options::{IndexArg, ThreadArg};
use crate::queries::{PatternArgs, add_all};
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
    let mut patterns = query.patterns(&args.matching.matching(console))?;
    add_all(&mut patterns, given, index.alphabet())?;
    if args.nonoverlapping {
        patterns = patterns.nonoverlapping();
    }
    let mut out = output()?;
    let mut row = Vec::new();
    // The texts of a row change only with the pattern, the strand or the record.
    let mut latest = None;
    let mut texts = Texts::default();
    patterns.locate(|hit| -> Outcome {
        let key = Some((hit.pattern, hit.strand, hit.region.record));
        if latest != key {
            latest = key;
            texts.set(&hit);
        }
        texts.make_row(&mut row, &hit);
        Ok(out.write_all(&row)?)
    })?;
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
    fn set(&mut self, hit: &NamedHit) {
        let fill = |text: &mut Vec<u8>, pieces: &[&str]| {
            text.clear();
            for piece in pieces {
                text.extend_from_slice(piece.as_bytes());
            }
        };
        fill(&mut self.record, &[&escape(hit.record), "\t"]);
        fill(&mut self.query, &["\t", &escape(hit.query), "\t"]);
        fill(&mut self.strand, &["\t", hit.strand.sign(), "\n"]);
    }

    fn make_row(&self, row: &mut Vec<u8>, hit: &NamedHit) {
        row.clone_from(&self.record);
        push_int(row, hit.region.start);
        row.push(b'\t');
        push_int(row, hit.region.end);
        row.extend_from_slice(&self.query);
        push_int(row, hit.mismatches.into());
        row.extend_from_slice(&self.strand);
    }
}
