//! Rows of statistics, as tab-separated values or JSON Lines.

use std::io::Write;

use sufstat::{Breakdown, Stat, Value, escape};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Tsv,
    Jsonl,
}

/// The columns that stand between the query and the statistics.
#[derive(Clone, Copy, Default)]
pub struct Columns {
    /// The heading of the one that names a record or a file.
    unit: Option<&'static str>,
    strand: bool,
    mismatches: bool,
}

impl Columns {
    pub fn of(breakdown: Breakdown, both_strands: bool) -> Self {
        let record = breakdown.is_per_record().then_some("record");
        let file = breakdown.is_per_file().then_some("file");
        Self {
            unit: record.or(file),
            strand: both_strands,
            mismatches: breakdown.is_per_distance(),
        }
    }
}

/// What a row has in those columns, if the table has them.
#[derive(Default)]
pub struct Labels<'a> {
    pub query: &'a [u8],
    pub unit: &'a [u8],
    pub strand: &'a [u8],
    pub mismatches: u32,
}

pub struct Table {
    format: Format,
    columns: Columns,
    headings: Vec<String>,
}

pub fn push_int(out: &mut Vec<u8>, number: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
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

impl Table {
    pub fn new(format: Format, columns: Columns, stats: &[Stat]) -> Self {
        let mut labels = vec!["query"];
        labels.extend(columns.unit);
        labels.extend(columns.strand.then_some("strand"));
        labels.extend(columns.mismatches.then_some("mismatches"));
        let mut headings: Vec<String> = labels.into_iter().map(String::from).collect();
        headings.extend(stats.iter().map(Stat::to_string));
        Self {
            format,
            columns,
            headings,
        }
    }

    pub fn header(&self) -> Vec<u8> {
        if self.format == Format::Tsv {
            (self.headings.join("\t") + "\n").into()
        } else {
            Vec::new()
        }
    }

    #[inline]
    pub fn push_row<'n>(
        &self,
        out: &mut Vec<u8>,
        labels: &Labels,
        values: &[Value],
        record_name: impl Fn(u64) -> Option<&'n [u8]>,
    ) {
        let json = self.format == Format::Jsonl;
        let first_value = self.push_labels(out, labels);
        for (column, value) in (first_value..).zip(values) {
            self.start_cell(out, column);
            match *value {
                Value::Int(count) => push_int(out, count),
                Value::Float(number) => push_float(out, number),
                Value::Region(region) => {
                    let name = record_name(region.record).unwrap_or_default();
                    self.push_text(out, &region.to_text(name));
                }
                _ => out.extend_from_slice(if json { b"null" } else { b"NA" }),
            }
        }
        out.extend(json.then_some(b'}'));
        out.push(b'\n');
    }

    /// Gives the number of columns.
    #[inline]
    fn push_labels(&self, out: &mut Vec<u8>, labels: &Labels) -> usize {
        let texts = [
            Some(labels.query),
            self.columns.unit.map(|_| labels.unit),
            self.columns.strand.then_some(labels.strand),
        ];
        let mut column = 0;
        for text in texts.into_iter().flatten() {
            self.start_cell(out, column);
            self.push_text(out, text);
            column += 1;
        }
        if self.columns.mismatches {
            self.start_cell(out, column);
            push_int(out, labels.mismatches.into());
            column += 1;
        }
        column
    }

    #[inline]
    fn start_cell(&self, out: &mut Vec<u8>, column: usize) {
        match self.format {
            Format::Tsv => out.extend((column > 0).then_some(b'\t')),
            Format::Jsonl => {
                out.extend_from_slice(if column == 0 { b"{\"" } else { b",\"" });
                out.extend_from_slice(self.headings[column].as_bytes());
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
