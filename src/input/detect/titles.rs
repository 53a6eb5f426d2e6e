//! The lines that people write above a table.

use crate::escape::quoted;
use crate::input::bytes::stream::Stream;
use crate::input::table::fields::{bare, coordinate, is_remark};
use crate::input::table::lines::{content_lines, whole_lines_of_head};

const MOST_TITLES: usize = 5;

/// The first lines of a file that are no remarks, and no rows either.
#[derive(Default)]
pub struct Titles {
    /// Those that are still to be passed over.
    left: usize,
    /// Quotes them all.
    pub note: Option<String>,
}

impl Titles {
    /// There are none unless a line that `starts_table` follows soon.
    pub fn of(stream: &Stream, starts_table: impl Fn(&[u8]) -> bool) -> Self {
        let head = whole_lines_of_head(stream);
        let lines = content_lines(&head).filter(|line| !is_remark(line));
        let lines: Vec<&[u8]> = lines.take(MOST_TITLES + 1).collect();
        let first = lines
            .iter()
            .position(|line| starts_table(line) || is_faulty_row(line));
        let titles = &lines[..first.unwrap_or(0)];
        let skipped = skipped_titles(titles.iter());
        Self {
            left: titles.len(),
            note: skipped.map(|skipped| format!("{}: {skipped}", stream.label)),
        }
    }

    /// Whether the next line that is no remark is one of them.
    pub fn skips_next(&mut self) -> bool {
        let is_title = self.left > 0;
        self.left -= usize::from(is_title);
        is_title
    }
}

/// With a number for a cell, or two for words, a line is a row however wrong it is.
fn is_faulty_row(line: &[u8]) -> bool {
    let numbers = |separators: &[u8]| {
        let cells = line.split(|byte| separators.contains(byte)).skip(1);
        cells.filter(|cell| coordinate(bare(cell)).is_ok()).count()
    };
    numbers(b"\t") >= 1 || numbers(b" ,;") >= 2
}

/// `None` if there are none.
pub fn skipped_titles(titles: impl Iterator<Item = impl AsRef<[u8]>>) -> Option<String> {
    let quotes: Vec<String> = titles
        .map(|title| quoted(title.as_ref().trim_ascii()))
        .collect();
    (!quotes.is_empty()).then(|| format!("skipped above the rows: {}", quotes.join(", ")))
}
