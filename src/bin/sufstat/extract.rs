use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};

use sufstat::{Alphabet, Index, Region, Regions, escape};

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
    letters_of(&index, nothing, args.stranded)?;
    let mut out = output()?;
    for (text, region) in args.regions.iter().zip(regions) {
        let label = escape(text.as_encoded_bytes());
        print(&mut out, &index, label.as_bytes(), region, false)?;
    }
    if let Some(rows) = rows {
        let rows = rows.circular(args.circular);
        print_rows(&mut out, &index, rows, args.stranded, console)?;
    }
    Ok(out.flush()?)
}

fn print_rows(
    out: &mut impl Write,
    index: &Index,
    mut rows: Regions,
    stranded: bool,
    console: &Console,
) -> Outcome {
    let mut without_strand = 0;
    while let Some(region) = rows.next().transpose()? {
        let label = region.to_text(index.record_name(region.record).unwrap_or_default());
        let mut label = escape(&label).into_owned();
        let mut is_reverse = false;
        if stranded {
            let strand = rows.is_reverse()?;
            without_strand += u64::from(strand.is_none());
            is_reverse = strand == Some(true);
            label.push_str(if is_reverse { "(-)" } else { "(+)" });
        }
        print(out, index, label.as_bytes(), region, is_reverse)?;
    }
    if let Some(warning) = rows.warning() {
        console.warn(warning);
    }
    if without_strand > 0 {
        console.warn(format_args!(
            "{without_strand} row(s) have no sixth column, and were taken as strand +"
        ));
    }
    Ok(())
}

fn letters_of(index: &Index, region: Region, is_reverse: bool) -> sufstat::Result<Vec<u8>> {
    let [before, after] = region.split_at_origin(index.record_len(region.record).unwrap_or(0));
    let mut letters;
    if is_reverse {
        letters = index.extract_reverse_complement(after)?;
        letters.extend(index.extract_reverse_complement(before)?);
    } else {
        letters = index.extract(before)?;
        letters.extend(index.extract(after)?);
    }
    Ok(letters)
}

fn print(
    out: &mut impl Write,
    index: &Index,
    label: &[u8],
    region: Region,
    is_reverse: bool,
) -> Outcome {
    const BLOCK: usize = LINE << 12;
    let line_end: &[u8] = if index.alphabet() == Alphabet::Bytes {
        b""
    } else {
        b"\n"
    };
    if !line_end.is_empty() {
        out.write_all(&[b">", label, line_end].concat())?;
    }
    let len = region.end - region.start;
    for done in (0..len).step_by(BLOCK) {
        let block_len = (len - done).min(BLOCK as u64);
        let start = if is_reverse {
            region.end - done - block_len
        } else {
            region.start + done
        };
        let block = Region {
            start,
            end: start + block_len,
            ..region
        };
        for line in letters_of(index, block, is_reverse)?.chunks(LINE) {
            out.write_all(line)?;
            out.write_all(line_end)?;
        }
    }
    Ok(())
}
