//! Rows of statistics, as tab-separated values or JSON Lines.

use std::io::Write;

use sufstat::{Breakdown, Index, NamedRow, Stat, Strands, Value, escape};

use crate::failure::Outcome;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Tsv,
    Jsonl,
}

/// What a row has before its statistics, if the table has those columns.
pub struct Labels<'a> {
    pub query: &'a [u8],
    /// The name of a record or a file.
    pub unit: &'a [u8],
    pub strand: &'a [u8],
    pub mismatches: u32,
}

pub struct Table {
    format: Format,
    has_unit: bool,
    has_strand: bool,
    has_mismatches: bool,
    headings: Vec<String>,
}

/// Holds the header back until the first answers, so that an early fault leaves no half table.
pub struct Printer<W> {
    header: Vec<u8>,
    out: W,
}

impl<W: Write> Printer<W> {
    pub fn new(table: &Table, out: W) -> Self {
        let header = table.header();
        Self { header, out }
    }

    pub fn print(&mut self, rows: &[u8]) -> Outcome {
        self.out.write_all(&std::mem::take(&mut self.header))?;
        self.out.write_all(rows)?;
        Ok(self.out.flush()?)
    }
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
    pub fn new(format: Format, breakdown: Breakdown, strands: Strands, stats: &[Stat]) -> Self {
        let labels = breakdown.headings(strands).into_iter();
        let mut headings: Vec<String> = labels.map(String::from).collect();
        headings.extend(stats.iter().map(Stat::to_string));
        Self {
            format,
            has_unit: breakdown.is_per_record() || breakdown.is_per_file(),
            has_strand: strands == Strands::Both,
            has_mismatches: breakdown.is_per_distance(),
            headings,
        }
    }

    #[inline]
    pub fn push_named(&self, out: &mut Vec<u8>, row: NamedRow, index: &Index) {
        let labels = Labels {
            query: row.query,
            unit: row.record.or(row.file).unwrap_or_default(),
            strand: row.strand.sign().as_bytes(),
            mismatches: row.mismatches.unwrap_or(0),
        };
        self.push_row(out, &labels, row.values, |record| index.record_name(record));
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
            self.has_unit.then_some(labels.unit),
            self.has_strand.then_some(labels.strand),
        ];
        let mut column = 0;
        for text in texts.into_iter().flatten() {
            self.start_cell(out, column);
            self.push_text(out, text);
            column += 1;
        }
        if self.has_mismatches {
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
