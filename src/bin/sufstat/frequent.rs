use std::io::Write;

use rayon::prelude::*;
use sufstat::{Matches, Request, Stat};

use crate::console::{Console, output};
use crate::failure::{Failure, Outcome};
use crate::options::{IndexArg, StatArgs};
use crate::table::{Columns, Labels, Table};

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
    if lengths.is_empty() {
        return Err(Failure::Usage(
            "--min-length is greater than --max-length".into(),
        ));
    }
    let index = args.stats.open(&args.index, console)?;
    let query = args.stats.prepare(&index, console)?;
    let order = index.prepare(&args.stats.scoped(Request::new([args.by])))?;
    let mut listed = order.frequent(lengths, args.top.unwrap_or(usize::MAX))?;
    let table = Table::new(args.stats.format, Columns::default(), query.stats());
    let mut out = output()?;
    out.write_all(&table.header())?;
    while listed.len() > 0 {
        let (batch, mut rows): (Vec<_>, _) = (listed.by_ref().take(1024).collect(), Vec::new());
        let letters = batch
            .par_iter()
            .map(Matches::letters)
            .collect::<Result<Vec<_>, _>>()?;
        for (letters, values) in letters
            .iter()
            .zip(query.answer_many(&batch)?.chunks(query.stats().len()))
        {
            let labels = Labels {
                query: letters,
                ..Labels::default()
            };
            table.push_row(&mut rows, &labels, values, |record| {
                index.record_name(record)
            });
        }
        out.write_all(&rows)?;
    }
    Ok(out.flush()?)
}
