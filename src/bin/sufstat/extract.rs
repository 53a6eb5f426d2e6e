use std::ffi::OsString;
use std::io::Write;

use sufstat::{Alphabet, Region, escape};

use crate::console::{Console, output};
use crate::failure::Outcome;
use crate::options::IndexArg;

const EXAMPLES: &str = "\
Examples:
  sufstat extract genome.sfs chr1:1,000,001-1,000,050
  sufstat extract genome.sfs chrM > mitochondrion.fa";

const LINE: usize = 60;

/// Print regions of the text as FASTA; for a bytes index, the bytes alone
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// name:start-end, counted from 1 with the end included, or a record's name
    #[arg(required = true, value_name = "REGION")]
    regions: Vec<OsString>,
}

pub fn run(args: Args, console: &Console) -> Outcome {
    let index = args.index.open(console)?;
    let regions = args
        .regions
        .iter()
        .map(|text| index.region(text.as_encoded_bytes()))
        .collect::<Result<Vec<_>, _>>()?;
    // An index that has no letters to give says so before anything is printed.
    index.extract(Region {
        end: regions[0].start,
        ..regions[0]
    })?;
    let mut out = output()?;
    let fasta = index.alphabet() != Alphabet::Bytes;
    for (text, region) in args.regions.iter().zip(regions) {
        if fasta {
            writeln!(out, ">{}", escape(text.as_encoded_bytes()))?;
        }
        for start in (region.start..region.end).step_by(LINE << 12) {
            let letters = index.extract(Region {
                start,
                end: region.end.min(start + (LINE << 12) as u64),
                ..region
            })?;
            for line in letters.chunks(LINE) {
                out.write_all(line)?;
                out.write_all(if fasta { b"\n" } else { b"" })?;
            }
        }
    }
    Ok(out.flush()?)
}
