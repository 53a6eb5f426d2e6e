use std::path::PathBuf;

use indicatif::HumanBytes;
use sufstat::Index;

use crate::console::Console;
use crate::failure::Outcome;
use crate::options::shown;

/// Check every byte of an index, and of its shards, against its checksums
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  sufstat verify genome.sfs")]
pub struct Args {
    /// The index
    #[arg(value_name = "INDEX")]
    path: PathBuf,
}

pub fn run(args: Args, console: &Console) -> Outcome {
    let index = Index::open(&args.path)?;
    index.verify()?;
    console.note(format_args!(
        "{} is whole ({} checked)",
        shown(&args.path),
        HumanBytes(index.info().bytes)
    ));
    Ok(())
}
