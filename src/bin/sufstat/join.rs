use std::path::PathBuf;

use indicatif::HumanCount;
use sufstat::Index;

use crate::console::Console;
use crate::failure::Outcome;
use crate::options::{output_path, shown};

const EXAMPLES: &str = "\
Examples:
  sufstat join shards/*.sfs -o all.sfs
  sufstat join all.sfs shards/new.sfs -o all.sfs    add a shard";

/// Make one index of several, without rebuilding or copying them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Indexes built with the same options; they must stay where they are, relative to the output
    #[arg(required = true, value_name = "SHARD")]
    shards: Vec<PathBuf>,
    /// The small file that lists them
    #[arg(short, long, value_name = "INDEX", value_parser = output_path())]
    output: PathBuf,
}

pub fn run(args: Args, console: &Console) -> Outcome {
    let index = Index::join(&args.shards, &args.output)?;
    for warning in index.warnings() {
        console.warn(warning);
    }
    let info = index.info();
    let letters = HumanCount(info.letters);
    let records = HumanCount(info.records);
    console.note(format_args!(
        "wrote {}: {} shard(s), {letters} letters in {records} record(s)",
        shown(&args.output),
        info.shards
    ));
    Ok(())
}
