use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};

use sufstat::{Alphabet, Index, Region, Strand, escape};

use crate::console::{Console, output};
use crate::failure::{Failure, Outcome};
use crate::options::IndexArg;

const EXAMPLES: &str = "\
Examples:
  sufstat extract genome.sfs chr1:1,000,001-1,000,050
  sufstat extract genome.sfs chrM > mitochondrion.fa
  sufstat extract genome.sfs --at-file genes.bed --stranded";

const LINE: usize = 60;

/// Print regions of the text as FASTA; for a bytes index, the bytes alone
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
    /// name:start-end, counted from 1 with the end included, or a record's name
    #[arg(required_unless_present = "at_file", value_name = "REGION")]
    regions: Vec<OsString>,
    /// Also the regions of a BED file; - is standard input
    #[arg(long, value_name = "FILE.bed")]
    at_file: Option<PathBuf>,
    /// Print the reverse complement for the file's rows on strand -
    #[arg(long, requires = "at_file")]
    stranded: bool,
    /// Let a region run over its record's origin, as `locate --circular` prints it
    #[arg(long)]
    circular: bool,
}

pub fn run(args: Args, console: &Console) -> Outcome {
    let is_piped = args.at_file.as_deref() == Some(Path::new("-"));
    if is_piped && args.index.is_standard_input() {
        return Err(Failure::Usage(
            "standard input can be read only once".into(),
        ));
    }
    let index = args.index.open(console)?;
    let mut regions = Vec::new();
    for text in &args.regions {
        let text = text.as_encoded_bytes();
        regions.push(if args.circular {
            index.circular_region(text)?
        } else {
            index.region(text)?
        });
    }
    let rows = args
        .at_file
        .as_ref()
        .map(|path| index.read_regions(path))
        .transpose()?;
    // An index that has no letters, or no strands, says so before anything is printed.
    let nothing = Region {
        record: 0,
        start: 0,
        end: 0,
    };
    let strand = if args.stranded {
        Strand::Reverse
    } else {
        Strand::Forward
    };
    index.extract_on(nothing, strand)?;
    let mut out = output()?;
    for (text, region) in args.regions.iter().zip(regions) {
        print(
            &mut out,
            &index,
            text.as_encoded_bytes(),
            region,
            Strand::Forward,
        )?;
    }
    if let Some(rows) = rows {
        let mut rows = rows.circular(args.circular);
        while let Some(row) = rows.next_named(args.stranded)? {
            print(&mut out, &index, &row.name, row.region, row.strand)?;
        }
        if let Some(warning) = rows.warning() {
            console.warn(warning);
        }
    }
    Ok(out.flush()?)
}

fn print(
    out: &mut impl Write,
    index: &Index,
    name: &[u8],
    region: Region,
    strand: Strand,
) -> Outcome {
    const BLOCK: usize = LINE << 12;
    let line_end: &[u8] = if index.alphabet() == Alphabet::Bytes {
        b""
    } else {
        b"\n"
    };
    if !line_end.is_empty() {
        out.write_all(&[b">", escape(name).as_bytes(), line_end].concat())?;
    }
    let len = region.end - region.start;
    for done in (0..len).step_by(BLOCK) {
        let block_len = (len - done).min(BLOCK as u64);
        let start = if strand == Strand::Reverse {
            region.end - done - block_len
        } else {
            region.start + done
        };
        let block = Region {
            start,
            end: start + block_len,
            ..region
        };
        for line in index.extract_on(block, strand)?.chunks(LINE) {
            out.write_all(line)?;
            out.write_all(line_end)?;
        }
    }
    Ok(())
}
