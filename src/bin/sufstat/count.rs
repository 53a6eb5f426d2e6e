use std::ffi::OsString;
use std::path::PathBuf;

use sufstat::Breakdown;

use crate::console::{Console, output};
use crate::failure::{Failure, Outcome};
use crate::matching::MatchArgs;
use crate::options::{IndexArg, StatArgs};
use crate::queries::{Given, PatternArgs, placed};
use crate::table::{Printer, Table};

const EXAMPLES: &str = "\
Examples:
  sufstat count genome.sfs GATC ATATATAT
  sufstat count genome.sfs -f primers.fa --both-strands --stats count,first
  sufstat count genome.sfs GANTC --iupac --per-record
  sufstat count genome.sfs GAGTCCGAGCAGAAGAAGAANGG --iupac --mismatches 4 --exact-end 3 \\
      --merge-strands --per-distance --stats count
  sufstat count strains.sfs -f probes.fa --per-file --stats count,records
  sufstat count strains.sfs -f assays.tsv --amplicons 70:300 --mismatches 2 --exact-end 3
  sufstat count plasmids.sfs GAATTC --circular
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
    let request = args.stats.request()?;
    let index = args.stats.open(&args.index, console)?;
    let matching = args.matching.matching(console);
    let query = index.prepare_for(&request, &matching)?;
    let mut patterns = query.patterns(&matching)?;
    args.patterns.add_all(&mut patterns, given)?;
    let out = output()?;
    if args.partial {
        patterns.write_part(args.breakdown(), out)?;
        return Ok(());
    }
    let strands = args.matching.strands();
    let table = Table::new(args.stats.format, args.breakdown(), strands, query.stats());
    let mut printer = Printer::new(&table, out);
    patterns.count(
        args.breakdown(),
        |text, row| table.push_named(text, row, &index),
        |text| printer.print(&text),
    )?;
    printer.print(&[])
}
