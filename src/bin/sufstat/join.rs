use std::collections::HashSet;
use std::path::PathBuf;

use indicatif::HumanCount;
use sufstat::{Index, escape};

use crate::console::Console;
use crate::failure::Outcome;
use crate::options::{output_path, shown};

const EXAMPLES: &str = "\
Examples:
  sufstat join shards/*.sfs -o all.sfs
  sufstat join all.sfs shards/new.sfs -o all.sfs    add a shard";

/// Records whose names are compared. Past this many, a shared name is reported when it is used.
const NAMES_CHECKED: u64 = 1 << 20;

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
    if let Some(warning) = index.warning() {
        console.warn(warning);
    }
    let info = index.info();
    let mut seen = HashSet::new();
    let mut names =
        (0..info.records.min(NAMES_CHECKED)).filter_map(|record| index.record_name(record));
    if let Some(name) = names.find(|&name| !seen.insert(name)) {
        console.warn(format_args!(
            "several records are named \"{}\"; such a name cannot be used to look one up",
            escape(name)
        ));
    }
    let mut seen = HashSet::new();
    let mut names = (0..info.files).filter_map(|file| index.file_name(file));
    if let Some(name) = names.find(|&name| !seen.insert(name)) {
        console.warn(format_args!(
            "several files are named \"{}\"; each still counts as one. --input-list can name them.",
            escape(name)
        ));
    }
    let letters = HumanCount(info.letters);
    let records = HumanCount(info.records);
    console.note(format_args!(
        "wrote {}: {} shard(s), {letters} letters in {records} record(s)",
        shown(&args.output),
        info.shards
    ));
    Ok(())
}
