//! Rows of answers, gathered as Arrow's columns.

use std::sync::Arc;

use arrow_array::ArrayRef;
use arrow_array::builder::{ArrayBuilder, Float64Builder, Int64Builder, LargeStringBuilder};
use sufstat::{Index, NamedHit, NamedRow, Stat, Value, ValueKind, escape};

use crate::column::Column;
use crate::errors::{Error, Outcome};

enum Cells {
    Int(Int64Builder),
    Float(Float64Builder),
    Text(LargeStringBuilder),
}

impl Cells {
    fn of_kind(kind: ValueKind) -> Self {
        match kind {
            ValueKind::Int => Self::Int(Int64Builder::new()),
            ValueKind::Float => Self::Float(Float64Builder::new()),
            _ => Self::Text(LargeStringBuilder::with_capacity(1024, 32 << 10)),
        }
    }

    #[inline]
    fn push_text(&mut self, text: &[u8]) {
        if let Self::Text(cells) = self {
            cells.append_value(escape(text));
        }
    }

    #[inline]
    fn push_int(&mut self, number: u64) {
        if let Self::Int(cells) = self {
            cells.append_value(number.cast_signed());
        }
    }

    #[inline]
    fn push_value(&mut self, value: Value, index: &Index) {
        match (value, self) {
            (Value::Int(count), cells) => cells.push_int(count),
            (Value::Float(number), Self::Float(cells)) => cells.append_value(number),
            (Value::Region(region), cells) => {
                let record = index.record_name(region.record).unwrap_or_default();
                cells.push_text(&region.to_text(record));
            }
            (_, Self::Int(cells)) => cells.append_null(),
            (_, Self::Float(cells)) => cells.append_null(),
            (_, Self::Text(cells)) => cells.append_null(),
        }
    }

    fn append(&mut self, later: Self) -> Outcome {
        match (self, later) {
            (Self::Int(cells), Self::Int(mut later)) => {
                if later.values_slice().iter().any(|&count| count < 0) {
                    return Err(Error::new_err("a count does not fit 63 bits").into());
                }
                cells.append_array(&later.finish());
            }
            (Self::Float(cells), Self::Float(mut later)) => cells.append_array(&later.finish()),
            (Self::Text(cells), Self::Text(mut later)) => {
                let appended = cells.append_array(&later.finish());
                appended.map_err(|cause| Error::new_err(cause.to_string()))?;
            }
            _ => unreachable!("the batches of a table have the same columns"),
        }
        Ok(())
    }

    fn finish(self) -> ArrayRef {
        match self {
            Self::Int(mut cells) => Arc::new(cells.finish()),
            Self::Float(mut cells) => Arc::new(cells.finish()),
            Self::Text(mut cells) => Arc::new(cells.finish()),
        }
    }
}

/// The names and types of a table's columns. A region is text, so all text has its kind.
pub struct Header(Vec<(String, ValueKind)>);

impl Header {
    pub fn new(labels: &[&str], stats: &[Stat]) -> Self {
        let mut columns = Vec::new();
        for &label in labels {
            let kind = match label {
                "start" | "end" | "mismatches" => ValueKind::Int,
                _ => ValueKind::Region,
            };
            columns.push((label.to_owned(), kind));
        }
        columns.extend(stats.iter().map(|stat| (stat.to_string(), stat.kind())));
        Self(columns)
    }

    pub fn of_hits() -> Self {
        Self::new(
            &["record", "start", "end", "query", "mismatches", "strand"],
            &[],
        )
    }
}

/// It gets its columns with its first row.
#[derive(Default)]
pub struct Rows {
    columns: Vec<Cells>,
}

impl Rows {
    #[inline]
    fn columns(&mut self, header: &Header) -> &mut [Cells] {
        if self.columns.is_empty() {
            self.columns = header
                .0
                .iter()
                .map(|&(_, kind)| Cells::of_kind(kind))
                .collect();
        }
        &mut self.columns
    }

    pub fn len(&self) -> usize {
        match self.columns.first() {
            Some(Cells::Text(cells)) => cells.len(),
            _ => 0,
        }
    }

    #[inline]
    pub fn push_row(&mut self, header: &Header, row: NamedRow, index: &Index) {
        let columns = self.columns(header);
        let (labels, values) = columns.split_at_mut(columns.len() - row.values.len());
        labels[0].push_text(row.query);
        for (cells, (name, _)) in labels.iter_mut().zip(&header.0).skip(1) {
            match name.as_str() {
                "strand" => cells.push_text(row.strand.sign().as_bytes()),
                "mismatches" => cells.push_int(row.mismatches.unwrap_or(0).into()),
                _ => cells.push_text(row.record.or(row.file).unwrap_or_default()),
            }
        }
        for (cells, &value) in values.iter_mut().zip(row.values) {
            cells.push_value(value, index);
        }
    }

    #[inline]
    pub fn push_hit(&mut self, header: &Header, hit: NamedHit) {
        if let [record, start, end, query, mismatches, strand] = self.columns(header) {
            record.push_text(hit.record);
            start.push_int(hit.region.start);
            end.push_int(hit.region.end);
            query.push_text(hit.query);
            mismatches.push_int(hit.mismatches.into());
            strand.push_text(hit.strand.sign().as_bytes());
        }
    }

    pub fn append(&mut self, header: &Header, later: Self) -> Outcome {
        let mut pairs = self.columns(header).iter_mut().zip(later.columns);
        pairs.try_for_each(|(cells, later)| cells.append(later))
    }

    pub fn finish(mut self, header: &Header) -> Vec<Column> {
        self.columns(header);
        let named = header.0.iter().zip(self.columns);
        named
            .map(|((name, _), cells)| Column::of(name, cells.finish()))
            .collect()
    }
}
