use std::io::Write;

use serde_json::{Value, json};
use sufstat::{Index, Request, Stat, escape};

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
    let index = args.index.open(console)?;
    let info = index.info();
    let mut all = Request::all();
    if let Some(gap) = info.gaps.first() {
        all = all.gap(gap.clone());
    }
    let bits_a_letter =
        |bytes: u64| (8000.0 * bytes as f64 / info.letters.max(1) as f64).round() / 1000.0;
    let mut fields = vec![
        ("format_version", json!(info.format_version)),
        ("alphabet", json!(info.alphabet.to_string())),
        ("records", json!(info.records)),
        ("letters", json!(info.letters)),
        ("tau", json!(info.tau)),
        ("sample", json!(info.sample)),
        ("frequent", json!(info.frequent)),
        ("left_out", json!(index.answers_left_out())),
        ("lcp", json!(info.lcp)),
        ("keep_text", json!(info.keep_text)),
        (
            "gaps",
            info.gaps
                .iter()
                .map(|gap| format!("{}:{}", gap.start(), gap.end()))
                .collect(),
        ),
        ("moments", json!(info.moments)),
        (
            "within",
            info.within
                .iter()
                .map(|name| escape(name.as_bytes()))
                .collect(),
        ),
        ("z", json!(info.z)),
        (
            "stats",
            index
                .prepare(&all)?
                .stats()
                .iter()
                .map(Stat::to_string)
                .collect(),
        ),
        ("shards", json!(info.shards)),
        ("bytes", json!(info.bytes)),
        ("bits_per_letter", json!(bits_a_letter(info.bytes))),
    ];
    fields.extend(info.runs.map(|runs| ("runs", json!(runs))));
    let files = (0..info.files).map(|file| File::of(&index, file));
    let mut out = output()?;
    if args.json {
        let object: Value = fields
            .into_iter()
            .chain([
                ("sections", json!(info.sections)),
                ("files", files.map(|file| file.to_json()).collect()),
            ])
            .collect();
        writeln!(out, "{object:#}")?;
    } else {
        for (name, value) in fields {
            writeln!(out, "{name:<17}{}", plain(&value))?;
        }
        writeln!(out, "\n{:<17}{:>14}  bits a letter", "section", "bytes")?;
        for (name, &bytes) in &info.sections {
            writeln!(
                out,
                "{:<17}{bytes:>14}  {:.3}",
                escape(name.as_bytes()),
                bits_a_letter(bytes)
            )?;
        }
        writeln!(out, "\n{:>10}{:>16}  file", "records", "letters")?;
        for File {
            name,
            records,
            letters,
        } in files
        {
            writeln!(out, "{records:>10}{letters:>16}  {name}")?;
        }
    }
    Ok(out.flush()?)
}

/// One input of the build.
struct File {
    name: String,
    records: u64,
    letters: u64,
}

impl File {
    fn of(index: &Index, file: u64) -> Self {
        let records = index.file_records(file).unwrap_or_default();
        Self {
            name: escape(index.file_name(file).unwrap_or_default()).into_owned(),
            records: records.end.saturating_sub(records.start),
            letters: records.filter_map(|record| index.record_len(record)).sum(),
        }
    }

    fn to_json(&self) -> Value {
        json!({ "name": self.name, "records": self.records, "letters": self.letters })
    }
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) if !items.is_empty() => {
            items.iter().map(plain).collect::<Vec<_>>().join(",")
        }
        Value::Array(_) | Value::Null => "none".into(),
        other => other.to_string(),
    }
}
