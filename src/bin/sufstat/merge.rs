use std::io::Write;
use std::path::{Path, PathBuf};

use sufstat::Merge;

use crate::console::{Console, output};
use crate::failure::{Failure, Outcome};
use crate::table::{Format, Labels, Table};

const EXAMPLES: &str = "\
Examples:
  sufstat count a.sfs -f probes.fa --stats count,files --partial > a.part
  sufstat count b.sfs -f probes.fa --stats count,files --partial > b.part
  sufstat merge a.part b.part";

/// Print what count would on some shards joined, from the parts that it printed on each
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What count --partial printed, in the order of the shards; compressed or not
    #[arg(required = true, value_name = "PART")]
    parts: Vec<PathBuf>,
    /// The form of the output
    #[arg(long, value_enum, default_value_t = Format::Tsv)]
    format: Format,
}

pub fn run(args: Args, console: &Console) -> Outcome {
    let standard_inputs = args.parts.iter().filter(|&part| part == Path::new("-"));
    if standard_inputs.count() > 1 {
        return Err(Failure::Usage(
            "standard input can be read only once".into(),
        ));
    }
    let mut merge = Merge::open(&args.parts)?;
    if let Some(warning) = merge.warning() {
        console.warn(warning);
    }
    let table = Table::new(
        args.format,
        merge.breakdown(),
        merge.strands(),
        merge.stats(),
    );
    let mut out = output()?;
    let mut rows = table.header();
    let mut goes_on = true;
    while goes_on {
        goes_on = merge.next_rows(|row| {
            let labels = Labels {
                query: row.query,
                unit: row.unit.unwrap_or_default(),
                strand: if row.is_reverse { b"-" } else { b"+" },
                mismatches: row.mismatches.unwrap_or(0),
            };
            table.push_row(&mut rows, &labels, row.values, |record| {
                row.record_name(record)
            });
        })?;
        out.write_all(&rows)?;
        rows.clear();
    }
    Ok(out.flush()?)
}
