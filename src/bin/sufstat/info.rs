use std::io::Write;

use crate::console::{Console, output};
use crate::failure::Outcome;
use crate::options::IndexArg;

const EXAMPLES: &str = "\
Examples:
  sufstat info genome.sfs
  sufstat info genome.sfs --json";

/// Print what an index holds, the size of each section, and the files that it was built from
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, console: &Console) -> Outcome {
    let report = args.index.open(console)?.report()?;
    let mut out = output()?;
    if args.json {
        writeln!(out, "{}", report.to_json())?;
    } else {
        writeln!(out, "{report}")?;
    }
    Ok(out.flush()?)
}
