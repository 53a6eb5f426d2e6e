use std::io::Write;

use sufstat::{NamedHit, Request, Strand, escape};

use crate::console::{Console, output};
use crate::failure::Outcome;
use crate::matching::MatchArgs;
use crate::options::{IndexArg, ThreadArg};
use crate::queries::PatternArgs;
use crate::table::push_int;

const EXAMPLES: &str = "\
Examples:
  sufstat locate genome.sfs GAATTC > ecori.bed
  sufstat locate genome.sfs TTAGGG --both-strands --nonoverlapping
  sufstat locate genome.sfs -f guides.txt --mismatches 3 --both-strands
  sufstat locate genome.sfs GTGYCAGCMGCCGCGGTAA,GGACTACNVGGGTWTCTAAT --iupac --amplicons 200:400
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
    args.patterns.add_all(&mut patterns, given)?;
    if args.nonoverlapping {
        patterns = patterns.nonoverlapping();
    }
    let mut out = output()?;
    let mut row = Vec::new();
    let mut texts = Texts::default();
    patterns.locate(|hit| -> Outcome {
        texts.update(&hit);
        texts.make_row(&mut row, &hit);
        Ok(out.write_all(&row)?)
    })?;
    Ok(out.flush()?)
}

/// The cells of a row that are no numbers, with their tabs. Neighbouring rows mostly share them.
#[derive(Default)]
struct Texts {
    record_number: Option<u64>,
    record: Vec<u8>,
    result: Option<(usize, Strand)>,
    query: Vec<u8>,
    strand: Vec<u8>,
}

impl Texts {
    fn update(&mut self, hit: &NamedHit) {
        let fill = |text: &mut Vec<u8>, pieces: &[&str]| {
            text.clear();
            for piece in pieces {
                text.extend_from_slice(piece.as_bytes());
            }
        };
        if self.record_number != Some(hit.region.record) {
            self.record_number = Some(hit.region.record);
            fill(&mut self.record, &[&escape(hit.record), "\t"]);
        }
        if self.result != Some((hit.pattern, hit.strand)) {
            self.result = Some((hit.pattern, hit.strand));
            fill(&mut self.query, &["\t", &escape(hit.query), "\t"]);
            fill(&mut self.strand, &["\t", hit.strand.sign(), "\n"]);
        }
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
