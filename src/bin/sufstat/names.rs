use std::io::Write;
use std::path::PathBuf;

use sufstat::{Source, escape};

use crate::console::output;
use crate::failure::Outcome;

/// Print the name that each listed input would have as a file of one index, a line for each
#[derive(clap::Args)]
pub struct Args {
    /// A list as for build --input-list; - is standard input
    #[arg(value_name = "LIST")]
    list: PathBuf,
}

pub fn run(args: Args) -> Outcome {
    let mut out = output()?;
    for name in Source::file_names(&Source::list(args.list)?) {
        writeln!(out, "{}", escape(&name))?;
    }
    Ok(out.flush()?)
}
