//! Rows of statistics, as tab-separated values or JSON Lines.

use std::io::Write;

use sufstat::{Index, Region, Stat, Value, escape};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Tsv,
    Jsonl,
}

pub struct Table<'a> {
    index: &'a Index,
    format: Format,
    columns: Vec<String>,
}

pub fn push_int(out: &mut Vec<u8>, number: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// `name:start-end`, counted from 1, and not yet escaped.
pub fn push_region(out: &mut Vec<u8>, index: &Index, region: Region) {
    out.extend_from_slice(index.record_name(region.record).unwrap_or_default());
    out.push(b':');
    push_int(out, region.start + 1);
    out.push(b'-');
    push_int(out, region.end);
}

/// The fewest digits that read back the same, with an exponent only for very large or small sizes.
fn push_float(out: &mut Vec<u8>, number: f64) {
    let plain = number == 0.0 || (1e-5..1e16).contains(&number.abs());
    let written = if plain {
        write!(out, "{}", number + 0.0)
    } else {
        write!(out, "{number:e}")
    };
    written.expect("writing to memory cannot fail");
}

impl<'a> Table<'a> {
    /// `labels` name the columns of text that come before the statistics.
    pub fn new(index: &'a Index, format: Format, labels: &[&str], stats: &[Stat]) -> Self {
        let columns = labels
            .iter()
            .map(|&label| label.to_owned())
            .chain(stats.iter().map(Stat::to_string));
        Self {
            index,
            format,
            columns: columns.collect(),
        }
    }

    pub fn header(&self) -> Vec<u8> {
        if self.format == Format::Tsv {
            (self.columns.join("\t") + "\n").into()
        } else {
            Vec::new()
        }
    }

    #[inline]
    pub fn push_row(&self, out: &mut Vec<u8>, labels: &[&[u8]], values: &[Value]) {
        let json = self.format == Format::Jsonl;
        for (column, label) in labels.iter().enumerate() {
            self.start_cell(out, column);
            self.push_text(out, label);
        }
        for (column, value) in (labels.len()..).zip(values) {
            self.start_cell(out, column);
            match *value {
                Value::Int(count) => push_int(out, count),
                Value::Float(number) => push_float(out, number),
                Value::Region(region) => {
                    let mut text = Vec::new();
                    push_region(&mut text, self.index, region);
                    self.push_text(out, &text);
                }
                _ => out.extend_from_slice(if json { b"null" } else { b"NA" }),
            }
        }
        out.extend(json.then_some(b'}'));
        out.push(b'\n');
    }

    #[inline]
    fn start_cell(&self, out: &mut Vec<u8>, column: usize) {
        match self.format {
            Format::Tsv => out.extend((column > 0).then_some(b'\t')),
            Format::Jsonl => {
                out.extend_from_slice(if column == 0 { b"{\"" } else { b",\"" });
                out.extend_from_slice(self.columns[column].as_bytes());
                out.extend_from_slice(b"\":");
            }
        }
    }

    /// JSON holds the same escaped text as a TSV cell, since it cannot hold every byte.
    #[inline]
    fn push_text(&self, out: &mut Vec<u8>, text: &[u8]) {
        match self.format {
            Format::Tsv => out.extend_from_slice(escape(text).as_bytes()),
            Format::Jsonl => {
                serde_json::to_writer(out, &escape(text)).expect("writing to memory cannot fail");
            }
        }
    }
}
