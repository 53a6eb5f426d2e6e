//! Weights from bedGraph, wiggle, bigWig, a depth table or plain numbers: tells which, and reads rows.

mod bigwig;
mod depth;
mod numbers;
mod row;
mod wiggle;

use crate::input::bytes::stream::{HEAD_BYTES, Stream, extension_of};
use crate::input::detect::foreign::refuse_foreign;
use crate::input::table::fields::{
    Fields, exported_fields, for_each_line, is_header, is_missing, is_remark,
};
use crate::input::table::lines::{Lines, content_lines, whole_lines_of_head};
use crate::sys::spool::Scratch;
use crate::{Error, Result};
use row::TakeRow;
use wiggle::{Wiggle, is_declaration};

pub use numbers::read_numbers;

/// What the caller expects, for telling plain numbers from rows on records named by numbers.
pub struct Expected<'a> {
    pub positions: u64,
    pub is_record: &'a dyn Fn(&[u8]) -> bool,
}

pub enum TrackKind {
    Numbers,
    Rows(RowKind),
}

#[derive(Clone, Copy)]
pub enum RowKind {
    BigWig,
    /// Wiggle or bedGraph.
    Intervals,
    /// A record, a position from 1, and a value.
    Depth,
}

/// By extension, else by content.
pub fn kind_of(stream: &Stream, expected: &Expected) -> Result<TrackKind> {
    if bigwig::has_magic(&stream.head) {
        return Ok(TrackKind::Rows(RowKind::BigWig));
    }
    refuse_foreign(stream, "a track of weights")?;
    let head = whole_lines_of_head(stream);
    if content_lines(&head).any(is_declaration) {
        return Ok(TrackKind::Rows(RowKind::Intervals));
    }
    let rows = content_lines(&head)
        .filter(|line| !is_remark(line))
        .map(track_fields);
    let sample = Sample {
        rows: rows.skip_while(|row| is_header(row)).collect(),
        is_whole: stream.head.len() < HEAD_BYTES,
        is_tabbed: head.contains(&b'\t'),
        expected,
    };
    let has_track_extension = matches!(
        &*extension_of(&stream.label),
        "bedgraph" | "bg" | "bdg" | "bed" | "wig" | "wiggle" | "bw" | "bigwig"
    );
    if !has_track_extension && sample.is_plain_numbers() {
        return Ok(TrackKind::Numbers);
    }
    if depth::has_several_samples(&head, &sample.rows) {
        return Err(Error::input(format_args!(
            "{}: this is a depth table of several samples; keep one, as with `cut -f 1,2,3`",
            stream.label
        )));
    }
    if !sample.has_three_columns() {
        return Ok(TrackKind::Rows(RowKind::Intervals));
    }
    if depth::looks_like_intervals(&sample.rows, has_track_extension) {
        return Err(Error::input(format_args!(
            "{}: the rows look like intervals with no value; a track has a fourth column",
            stream.label
        )));
    }
    Ok(TrackKind::Rows(RowKind::Depth))
}

fn track_fields(line: &[u8]) -> Fields<'_> {
    exported_fields(line, 3, 5)
}

pub fn read_rows(
    stream: Stream,
    kind: RowKind,
    scratch: &Scratch,
    take: &mut TakeRow,
) -> Result<()> {
    if let RowKind::BigWig = kind {
        return bigwig::read(stream, scratch, take);
    }
    let mut wiggle = Wiggle::default();
    let mut is_first = true;
    for_each_line(&mut Lines::new(stream), |text, line| {
        if is_remark(text) && !is_missing_value(text) {
            return Ok(());
        }
        let fields = track_fields(text.trim_ascii());
        let is_title = is_first && is_header(&fields) && !is_declaration(text.trim_ascii());
        is_first = false;
        match kind {
            _ if is_title => Ok(()),
            RowKind::Depth => take(depth::row(text, &fields, line)?),
            _ => wiggle.row(text, &fields, line, take),
        }
    })
}

/// A spreadsheet's missing value, alone on a line of a wiggle section, starts as a comment does.
fn is_missing_value(line: &[u8]) -> bool {
    line.trim_ascii() == b"#N/A"
}

/// The first rows of a file.
struct Sample<'a> {
    rows: Vec<Fields<'a>>,
    is_whole: bool,
    is_tabbed: bool,
    expected: &'a Expected<'a>,
}

impl Sample<'_> {
    /// The last may be empty in some rows.
    fn has_three_columns(&self) -> bool {
        let fits =
            |row: &Fields| row.len() == 3 || (row.len() == 2 && (self.expected.is_record)(row[0]));
        self.rows.iter().any(|row| row.len() == 3) && self.rows.iter().all(fits)
    }

    /// Three or four numbers a line could also be rows on records that are named by numbers.
    fn is_plain_numbers(&self) -> bool {
        let Some(first) = self
            .rows
            .iter()
            .take(100)
            .find(|row| row.len() != 2)
            .filter(|row| row.len() >= 3)
        else {
            return true;
        };
        let is_number = str::from_utf8(first[0]).is_ok_and(|name| name.parse::<f64>().is_ok());
        if first[0].iter().any(u8::is_ascii_alphabetic) && !is_number && !is_missing(first[0]) {
            return false;
        }
        let numbers: usize = self.rows.iter().map(|row| row.len()).sum();
        let fills_the_text = self.is_whole && numbers as u64 == self.expected.positions;
        let names_a_record = self
            .rows
            .iter()
            .any(|row| (self.expected.is_record)(row[0]));
        let is_usual =
            |row: &Fields| row.len() == 4 && depth::length_of(row).is_some_and(|length| length > 0);
        if self.rows.iter().all(is_usual) {
            let is_track = self.is_tabbed || (names_a_record && !fills_the_text);
            return !is_track;
        }
        // A depth table, or a track with empty cells or counted from 1, takes more evidence.
        let may_be_rows =
            self.has_three_columns() || self.rows.iter().all(|row| depth::length_of(row).is_some());
        let is_in_order = self.is_whole || depth::mostly_ascends(&self.rows);
        let all_name_records = self.rows.len() > 1
            && self
                .rows
                .iter()
                .all(|row| (self.expected.is_record)(row[0]));
        let is_named = all_name_records || (names_a_record && self.is_tabbed);
        fills_the_text || !(may_be_rows && is_named && is_in_order)
    }
}
