//! A table of DNA patterns with their names. Its first rows tell which column is which.

use std::io::Cursor;

use super::order_sheet::{dna_letters, is_one_sequence};
use crate::alphabet::iupac_set;
use crate::escape::quoted;
use crate::input::bytes::stream::Stream;
use crate::input::table::cells::Cells;
use crate::input::table::fields::{bare, words};
use crate::input::table::lines::{Lines, content_lines, whole_lines_of_head};
use crate::{Alphabet, Error, Result, limits};

/// Headings of a column of names, the clearest first. Each may end a longer heading.
const NAME_HEADINGS: [&str; 6] = ["name", "id", "label", "primer", "oligo", "probe"];
const SEQUENCE_HEADINGS: [&str; 8] = [
    "pattern", "patterns", "query", "motif", "motifs", "sequence", "seq", "kmer",
];

type Row = Vec<Vec<u8>>;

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
    sequences: usize,
    names: Option<usize>,
    /// The cells of each row, where white space is all that separates them.
    width: Option<usize>,
}

pub struct Primer {
    pub name: Option<Vec<u8>>,
    pub typed: Vec<u8>,
}

impl PrimerTable {
    /// `None` if the stream has just a pattern a line.
    pub fn detect(stream: &Stream) -> Result<Option<Self>> {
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
        let table = Self::laid_out(&rows, separator)
            .map_err(|error| error.at(format_args!("{}:1", stream.label)))?;
        Ok(Some(table))
    }

    fn laid_out(rows: &[Row], separator: Option<u8>) -> Result<Self> {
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
        let column = sequence_column(&rows[rows_above..], rows[..rows_above].last())?;
        // Rows of short or degenerate patterns may stand before the first plain one.
        let is_data =
            |row: &&Row| row.get(column).is_some_and(|cell| is_iupac(cell)) && !is_header(row);
        let rows_above = rows_above - rows[..rows_above].iter().rev().take_while(is_data).count();
        let header = rows[..rows_above].last().cloned().unwrap_or_default();
        Ok(Self {
            rows: Rows::new(separator),
            rows_above,
            sequences: column,
            names: name_column(&rows[rows_above..], &header, column),
            header,
            width: separator.is_none().then(|| rows[rows_above].len()),
        })
    }

    pub fn read(&mut self, lines: &mut Lines) -> Result<Option<Primer>> {
        while let Some(mut row) = self.rows.next(lines)? {
            if self.rows_above > 0 || row == self.header {
                self.rows_above = self.rows_above.saturating_sub(1);
                continue;
            }
            if self.width.is_some_and(|width| width != row.len()) {
                return Err(lines.error(
                    "the rows have different numbers of columns; separate them with tabs or commas",
                ));
            }
            let mut cell = |column: usize| {
                row.get_mut(column)
                    .map(std::mem::take)
                    .filter(|cell| !cell.is_empty())
            };
            let name = self.names.and_then(&mut cell);
            let Some(typed) = cell(self.sequences) else {
                return Err(lines.error(format_args!(
                    "the row has no sequence in column {}",
                    self.sequences + 1
                )));
            };
            return Ok(Some(Primer { name, typed }));
        }
        Ok(None)
    }
}

fn no_sequences() -> Error {
    Error::input("expected one pattern a line, or a table with a column of sequences")
}

fn is_base(letter: &u8) -> bool {
    Alphabet::Dna.fold(*letter).is_some()
}

fn is_iupac(cell: &[u8]) -> bool {
    !cell.is_empty()
        && dna_letters(cell)
            .iter()
            .all(|&letter| iupac_set(letter) != 0)
}

/// Many words are made of IUPAC codes, and a sequence may have a slip or a modification in it.
fn is_plainly_dna(cell: &[u8]) -> bool {
    let letters = dna_letters(cell);
    let bases = letters.iter().filter(|letter| is_base(letter)).count();
    let has_long_run = letters
        .split(|letter| !is_base(letter))
        .any(|run| run.len() >= 10);
    let is_mostly_bases = if is_iupac(cell) {
        2 * bases > letters.len() || letters.len() >= 12
    } else {
        bases >= 5 && 5 * bases >= 4 * letters.len()
    };
    has_long_run || (letters.len() >= 3 && is_mostly_bases)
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

fn heads_names(cell: &[u8], heading: &str) -> bool {
    let cell = cell.to_ascii_lowercase();
    let before = cell.strip_suffix(heading.as_bytes());
    // "plasmid" is no id.
    before.is_some_and(|before| {
        heading != "id" || !before.last().is_some_and(u8::is_ascii_alphabetic)
    })
}

fn sequence_column(rows: &[Row], header: Option<&Row>) -> Result<usize> {
    let heading = |column: usize| header.and_then(|header| header.get(column));
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let columns_of = |is_sequence: fn(&[u8]) -> bool| -> Vec<usize> {
        let holds_sequences = |&column: &usize| {
            let cells = || {
                rows.iter()
                    .filter_map(|row| row.get(column))
                    .filter(|cell| !cell.is_empty())
            };
            let is_named = heading(column).is_some_and(|heading| heads_names(heading, "name"));
            let sequences = cells().filter(|cell| is_sequence(cell)).count();
            !is_named && sequences > 0 && 2 * sequences >= cells().count()
        };
        (0..width).filter(holds_sequences).collect()
    };
    let mut columns = columns_of(is_plainly_dna);
    if columns.is_empty() {
        columns = columns_of(is_iupac);
    }
    match columns[..] {
        [] => Err(no_sequences()),
        [column] => Ok(column),
        _ => {
            let name = |&column: &usize| {
                heading(column).map_or((column + 1).to_string(), |heading| quoted(heading))
            };
            let names: Vec<String> = columns.iter().take(20).map(name).collect();
            Err(Error::input(format_args!(
                "several columns hold sequences: {}; keep one, or give each sequence a row",
                names.join(", ")
            )))
        }
    }
}

fn name_column(rows: &[Row], header: &Row, sequences: usize) -> Option<usize> {
    let others = |len: usize| (0..len).filter(move |&column| column != sequences);
    let headed = NAME_HEADINGS.iter().find_map(|heading| {
        others(header.len()).find(|&column| heads_names(&header[column], heading))
    });
    let is_used = |&column: &usize| {
        rows.iter()
            .any(|row| row.get(column).is_some_and(|cell| !cell.is_empty()))
    };
    headed.or_else(|| others(rows.iter().map(Vec::len).max()?).find(is_used))
}
