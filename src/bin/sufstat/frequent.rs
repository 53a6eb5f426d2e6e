use sufstat::{Breakdown, Stat, Strands};

use crate::console::{Console, output};
use crate::failure::Outcome;
use crate::options::{IndexArg, StatArgs};
use crate::table::{Printer, Table};

const EXAMPLES: &str = "\
Examples:
  sufstat frequent genome.sfs --top 20
  sufstat frequent genome.sfs --by covered --min-length 20 --top 10";

/// List the frequent substrings: those with more than tau occurrences for each of their letters
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// List the largest values of this statistic first
    #[arg(long, value_name = "STAT", default_value = "count")]
    by: Stat,
    /// List only this many
    #[arg(long, value_name = "K")]
    top: Option<usize>,
    /// The fewest letters
    #[arg(long, value_name = "N")]
    min_length: Option<u64>,
    /// The most letters
    #[arg(long, value_name = "N")]
    max_length: Option<u64>,
    #[command(flatten)]
    stats: StatArgs,
}

pub fn run(args: Args, console: &Console) -> Outcome {
    let lengths = args.min_length.unwrap_or(0)..=args.max_length.unwrap_or(u64::MAX);
    let request = args.stats.request()?;
    let index = args.stats.open(&args.index, console)?;
    let query = index.prepare_for(&request, &console.matching())?;
    let table = Table::new(
        args.stats.format,
        Breakdown::new(),
        Strands::Forward,
        query.stats(),
    );
    let mut printer = Printer::new(&table, output()?);
    query.frequent_rows(
        args.by,
        lengths,
        args.top.unwrap_or(usize::MAX),
        |text, row| table.push_named(text, row, &index),
        |text| printer.print(&text),
    )?;
    printer.print(&[])
}
