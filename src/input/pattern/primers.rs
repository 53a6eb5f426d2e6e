//! A table of DNA patterns with their names. Its first rows tell which column is which.

use std::io::Cursor;

use super::columns::{Choice, Columns, Row, Sample, is_iupac, is_plainly_dna, no_sequences};
use super::order_sheet::is_one_sequence;
use crate::input::bytes::stream::Stream;
use crate::input::table::cells::Cells;
use crate::input::table::fields::{bare, words};
use crate::input::table::lines::{Lines, content_lines, whole_lines_of_head};
use crate::{Result, limits};

const SEQUENCE_HEADINGS: [&str; 8] = [
    "pattern", "patterns", "query", "motif", "motifs", "sequence", "seq", "kmer",
];

/// Splits lines into cells: at a separator, or else at white space.
struct Rows {
    cells: Option<Cells>,
    semicolon_starts_comment: bool,
}

impl Rows {
    fn new(separator: Option<u8>) -> Self {
        Self {
            cells: separator.map(Cells::new),
            semicolon_starts_comment: separator != Some(b';'),
        }
    }

    fn next(&mut self, lines: &mut Lines) -> Result<Option<Row>> {
        // The bytes so far of a row whose quoted cell goes on.
        let mut open = 0;
        while let Some(line) = lines.next(limits::ROW_BYTES.saturating_sub(open))? {
            let trimmed = line.trim_ascii();
            let is_remark = trimmed.starts_with(b"#")
                || trimmed.starts_with(b"sep=")
                || (self.semicolon_starts_comment && trimmed.starts_with(b";"));
            if trimmed.is_empty() || (is_remark && open == 0) {
                continue;
            }
            let Some(cells) = &mut self.cells else {
                return Ok(Some(words(line).map(|word| bare(word).to_vec()).collect()));
            };
            if !cells.take(line) {
                open += line.len();
                continue;
            }
            open = 0;
            if cells.row.iter().any(|cell| !cell.is_empty()) {
                return Ok(Some(std::mem::take(&mut cells.row)));
            }
        }
        if open > 0 {
            return Err(lines.error("the file ends inside a quoted cell"));
        }
        Ok(None)
    }
}

pub struct PrimerTable {
    rows: Rows,
    /// Titles and the header, which are still to be passed over.
    rows_above: usize,
    header: Row,
    columns: Columns,
    /// The cells of each row, where white space is all that separates them.
    width: Option<usize>,
}

pub struct Primer {
    pub name: Option<Vec<u8>>,
    /// A cell for each column of sequences.
    pub typed: Vec<Vec<u8>>,
}

impl PrimerTable {
    /// `None` if the stream has just a pattern a line.
    pub fn detect(stream: &Stream, choice: &Choice) -> Result<Option<Self>> {
        let head = whole_lines_of_head(stream);
        let lines: Vec<&[u8]> = content_lines(&head).take(1000).collect();
        let holding = |separator: &u8| lines.iter().filter(|line| line.contains(separator)).count();
        let separator = [b',', b';', b'\t']
            .into_iter()
            .max_by_key(holding)
            .filter(|separator| 2 * holding(separator) > lines.len());
        let spaced = lines
            .iter()
            .filter(|line| line.contains(&b' ') && !is_one_sequence(bare(line)))
            .count();
        if separator.is_none() && 2 * spaced <= lines.len() {
            return Ok(None);
        }
        let mut sample = Lines::new(Stream::exact(
            stream.label.clone(),
            Box::new(Cursor::new(&head)),
        )?);
        let mut reader = Rows::new(separator);
        // The head may end inside a quoted cell; a real fault is met again when the rows are read.
        let rows: Vec<Row> = std::iter::from_fn(|| reader.next(&mut sample).ok()?)
            .take(1000)
            .collect();
        let table = Self::laid_out(&rows, separator, choice)
            .map_err(|error| error.at(format_args!("{}:1", stream.label)))?;
        Ok(Some(table))
    }

    fn laid_out(rows: &[Row], separator: Option<u8>, choice: &Choice) -> Result<Self> {
        let first_with = |is_sequence: fn(&[u8]) -> bool| {
            rows.iter()
                .position(|row| row.iter().any(|cell| is_sequence(cell)) && !is_header(row))
        };
        let Some(rows_above) = first_with(is_plainly_dna).or_else(|| first_with(is_iupac)) else {
            return Err(no_sequences());
        };
        // A row under a clear header is data, whatever it holds.
        let clear_header = rows[..rows_above]
            .iter()
            .position(|row| is_header(row) && row.iter().any(|cell| mentions_sequences(cell)));
        let rows_above = clear_header.map_or(rows_above, |header| header + 1);
        let sample = |rows_above: usize| Sample {
            header: rows[..rows_above].last().map_or(&[], |header| header),
            rows: &rows[rows_above..],
        };
        let sequences = sample(rows_above).sequences(choice)?;
        // Rows of short or degenerate patterns may stand before the first plain one.
        let is_data = |row: &&Row| {
            let has_sequence = |&column: &usize| row.get(column).is_some_and(|cell| is_iupac(cell));
            sequences.iter().all(has_sequence) && !is_header(row)
        };
        let rows_above = rows_above - rows[..rows_above].iter().rev().take_while(is_data).count();
        let sample = sample(rows_above);
        let name = sample.name(choice, &sequences)?;
        Ok(Self {
            rows: Rows::new(separator),
            rows_above,
            columns: Columns { sequences, name },
            header: sample.header.to_vec(),
            width: separator.is_none().then(|| rows[rows_above].len()),
        })
    }

    /// Whether each row holds two primers.
    pub fn has_pairs(&self) -> bool {
        self.columns.sequences.len() == 2
    }

    pub fn read(&mut self, lines: &mut Lines) -> Result<Option<Primer>> {
        while let Some(row) = self.rows.next(lines)? {
            if self.rows_above > 0 || row == self.header {
                self.rows_above = self.rows_above.saturating_sub(1);
                continue;
            }
            if self.width.is_some_and(|width| width != row.len()) {
                return Err(lines.error(
                    "the rows have different numbers of columns; separate them with tabs or commas",
                ));
            }
            let cell = |column: usize| row.get(column).filter(|cell| !cell.is_empty()).cloned();
            let name = self.columns.name.and_then(cell);
            let mut typed = Vec::new();
            for &column in &self.columns.sequences {
                let Some(sequence) = cell(column) else {
                    return Err(lines.error(format_args!(
                        "the row has no sequence in column {}",
                        column + 1
                    )));
                };
                typed.push(sequence);
            }
            return Ok(Some(Primer { name, typed }));
        }
        Ok(None)
    }
}

pub fn heads_sequences(cell: &[u8]) -> bool {
    SEQUENCE_HEADINGS
        .iter()
        .any(|heading| cell.eq_ignore_ascii_case(heading.as_bytes()))
}

fn mentions_sequences(cell: &[u8]) -> bool {
    heads_sequences(cell) || cell.to_ascii_lowercase().starts_with(b"seq")
}

/// For a row that might pass for data, as one with the heading "tag" does.
fn is_header(row: &Row) -> bool {
    let has_heading = row.iter().any(|cell| {
        heads_sequences(cell)
            || cell.eq_ignore_ascii_case(b"name")
            || cell.eq_ignore_ascii_case(b"id")
    });
    has_heading
        && !row.iter().any(|cell| {
            is_plainly_dna(cell) && (cell.len() > 4 || cell.iter().all(u8::is_ascii_uppercase))
        })
}
