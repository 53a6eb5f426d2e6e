//! What an index holds, written out for people and as JSON.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::{Value, json};

use crate::{Index, Request, Result, Stat, escape};

/// An index's settings, the sizes of its sections, and its files. It prints as `sufstat info` does.
#[derive(Debug)]
pub struct Report {
    fields: Vec<(&'static str, Value)>,
    letters: u64,
    sections: BTreeMap<String, u64>,
    files: Vec<File>,
}

impl Index {
    /// All there is to tell a user about the index. Unlike [`info`](Self::info), this reads the table.
    pub fn report(&self) -> Result<Report> {
        let info = self.info();
        let mut all = Request::all();
        if let Some(gap) = info.gaps.first() {
            all = all.gap(gap.clone());
        }
        let mut fields = vec![
            ("format_version", json!(info.format_version)),
            ("alphabet", json!(info.alphabet.to_string())),
            ("records", json!(info.records)),
            ("letters", json!(info.letters)),
            ("tau", json!(info.tau)),
            ("sample", json!(info.sample)),
            ("frequent", json!(info.frequent)),
            ("left_out", json!(self.answers_left_out())),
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
                self.prepare(&all)?
                    .stats()
                    .iter()
                    .map(Stat::to_string)
                    .collect(),
            ),
            ("shards", json!(info.shards)),
            ("bytes", json!(info.bytes)),
            (
                "bits_per_letter",
                json!(bits_a_letter(info.bytes, info.letters)),
            ),
        ];
        fields.extend(info.runs.map(|runs| ("runs", json!(runs))));
        Ok(Report {
            fields,
            letters: info.letters,
            sections: info.sections,
            files: (0..info.files).map(|file| File::of(self, file)).collect(),
        })
    }
}

impl Report {
    /// One JSON object, as `sufstat info --json` prints it.
    pub fn to_json(&self) -> String {
        let mut fields = self.fields.clone();
        fields.push(("sections", json!(self.sections)));
        fields.push(("files", self.files.iter().map(File::to_json).collect()));
        format!("{:#}", Value::from_iter(fields))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, value) in &self.fields {
            writeln!(f, "{name:<17}{}", plain(value))?;
        }
        writeln!(f, "\n{:<17}{:>14}  bits a letter", "section", "bytes")?;
        for (name, &bytes) in &self.sections {
            let name = escape(name.as_bytes());
            let bits = bits_a_letter(bytes, self.letters);
            writeln!(f, "{name:<17}{bytes:>14}  {bits:.3}")?;
        }
        write!(f, "\n{:>10}{:>16}  file", "records", "letters")?;
        for file in &self.files {
            write!(
                f,
                "\n{:>10}{:>16}  {}",
                file.records, file.letters, file.name
            )?;
        }
        Ok(())
    }
}

/// To three places.
fn bits_a_letter(bytes: u64, letters: u64) -> f64 {
    (8000.0 * bytes as f64 / letters.max(1) as f64).round() / 1000.0
}

/// One input of the build.
#[derive(Debug)]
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
