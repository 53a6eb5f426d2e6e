//! A table of DNA patterns with their names. Its first rows tell which column is which.

use std::io::Cursor;

use super::columns::{
    Choice, Columns, Row, Sample, is_header, is_iupac, is_plainly_dna, mentions_sequences,
    no_sequences, resembles_dna,
};
use super::order_sheet::is_one_sequence;
use crate::input::bytes::stream::Stream;
use crate::input::detect::titles::skipped_titles;
use crate::input::table::cells::Cells;
use crate::input::table::fields::{bare, words};
use crate::input::table::lines::{Lines, content_lines, is_comment, lines_of, whole_lines_of_head};
use crate::{Result, limits};

const SEPARATORS: [u8; 3] = *b",;\t";

/// Splits lines into cells: at a separator, or else at white space.
struct Rows {
    cells: Option<Cells>,
    separator: Option<u8>,
    /// Whether a row may start with `#`.
    is_numbered: bool,
}

impl Rows {
    fn new(separator: Option<u8>, is_numbered: bool) -> Self {
        Self {
            cells: separator.map(Cells::new),
            separator,
            is_numbered,
        }
    }

    fn next(&mut self, lines: &mut Lines) -> Result<Option<Row>> {
        // The bytes so far of a row whose quoted cell goes on.
        let mut open = 0;
        while let Some(line) = lines.next(limits::ROW_BYTES.saturating_sub(open))? {
            let trimmed = line.trim_ascii();
            let has_cells = self
                .separator
                .is_some_and(|separator| trimmed.contains(&separator));
            let is_remark = (trimmed.starts_with(b"#") && !(self.is_numbered && has_cells))
                || trimmed.starts_with(b"sep=")
                || (self.separator != Some(b';') && trimmed.starts_with(b";"));
            if trimmed.is_empty() || (is_remark && open == 0) {
                continue;
            }
            let Some(cells) = &mut self.cells else {
                return Ok(Some(cells_of(line, None)));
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
    /// What was guessed, for a note.
    pub guesses: String,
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
        let separator = SEPARATORS
            .into_iter()
            .max_by_key(holding)
            .filter(|separator| 2 * holding(separator) > lines.len());
        let numbered = separator_after_number_sign(&head, choice);
        let separator = numbered.or(separator);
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
        let new_reader = || Rows::new(separator, numbered.is_some());
        let mut reader = new_reader();
        // The head may end inside a quoted cell; a real fault is met again when the rows are read.
        let rows: Vec<Row> = std::iter::from_fn(|| reader.next(&mut sample).ok()?)
            .take(1000)
            .collect();
        let in_comment = rows
            .first()
            .and_then(|first| header_in_comment(&head, separator, first));
        let table = Self::laid_out(&rows, in_comment.unwrap_or_default(), new_reader(), choice)
            .map_err(|error| error.at(format_args!("{}:1", stream.label)))?;
        Ok(Some(table))
    }

    /// `in_comment` is the header, unless one is among the rows.
    fn laid_out(rows: &[Row], in_comment: Row, reader: Rows, choice: &Choice) -> Result<Self> {
        let is_header = |row: &Row| is_header(row, choice);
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
            header: rows[..rows_above].last().unwrap_or(&in_comment),
            rows: &rows[rows_above..],
        };
        let sequences = sample(rows_above).sequences(choice)?;
        // Rows of short, degenerate or oddly written patterns may stand before the first plain one.
        let is_data = |row: &&Row| {
            let has_sequence =
                |&column: &usize| row.get(column).is_some_and(|cell| resembles_dna(cell));
            sequences.iter().all(has_sequence) && !is_header(row)
        };
        let rows_above = rows_above - rows[..rows_above].iter().rev().take_while(is_data).count();
        let sample = sample(rows_above);
        let name = sample.name(choice, &sequences)?;
        let columns = Columns { sequences, name };
        let mut guesses = sample.describe(&columns);
        let titles = rows[..rows_above].iter().filter(|row| !is_header(row));
        if let Some(skipped) = skipped_titles(titles.map(|row| row.join(&b' '))) {
            guesses = format!("{guesses}; {skipped}");
        }
        Ok(Self {
            width: reader.separator.is_none().then(|| rows[rows_above].len()),
            rows: reader,
            rows_above,
            columns,
            header: sample.header.to_vec(),
            guesses,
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

/// The header, without its `#`, if it stands as a comment right above the first row.
fn header_in_comment(head: &[u8], separator: Option<u8>, first: &Row) -> Option<Row> {
    let comment = lines_of(head).take_while(|line| is_comment(line)).last()?;
    let header = cells_of(comment.strip_prefix(b"#")?.trim_ascii(), separator);
    let fits = header.len() == first.len() && !header.iter().any(|cell| is_plainly_dna(cell));
    fits.then_some(header)
}

/// The separator, if a header's first cell is just `#`. The rows may then be numbered as `#1`.
fn separator_after_number_sign(head: &[u8], choice: &Choice) -> Option<u8> {
    lines_of(head).take(20).find_map(|line| {
        let separator = *line.strip_prefix(b"#")?.first()?;
        let header = cells_of(line, Some(separator));
        let is_it =
            is_header(&header, choice) || header.iter().any(|cell| mentions_sequences(cell));
        (SEPARATORS.contains(&separator) && is_it).then_some(separator)
    })
}

fn cells_of(line: &[u8], separator: Option<u8>) -> Row {
    let Some(separator) = separator else {
        return words(line).map(|word| bare(word).to_vec()).collect();
    };
    let mut cells = Cells::new(separator);
    cells.take(line);
    cells.row
}
