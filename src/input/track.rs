//! Weights from bedGraph, wiggle, bigWig or plain numbers.

use super::bigwig;
use super::lines::{Lines, decoded_head};
use super::rows::{Fields, coordinate, exported_fields, for_each_row, is_header, is_remark};
use super::sniff::{content_lines, refuse_foreign};
use super::stream::{HEAD_BYTES, Stream};
use super::wiggle::{Wiggle, is_declaration};
use crate::Result;
use crate::sys::spool::Scratch;

pub use super::numbers::read_numbers;

/// The weight of each position in `start..end` of a record.
pub struct TrackRow<'a> {
    pub name: &'a [u8],
    pub start: u64,
    pub end: u64,
    pub value: f64,
    /// 0 in a binary file.
    pub line: u64,
}

pub type TakeRow<'a> = dyn FnMut(TrackRow) -> Result<()> + 'a;

/// What the caller expects, for telling plain numbers from rows on records named by numbers.
pub struct Expected<'a> {
    pub positions: u64,
    pub is_record: &'a dyn Fn(&[u8]) -> bool,
}

pub enum TrackKind {
    Numbers,
    Rows,
}

pub fn kind_of(stream: &Stream, expected: &Expected) -> Result<TrackKind> {
    if bigwig::has_magic(&stream.head) {
        return Ok(TrackKind::Rows);
    }
    refuse_foreign(stream, "a track of weights")?;
    if holds_plain_numbers(stream, expected) {
        Ok(TrackKind::Numbers)
    } else {
        Ok(TrackKind::Rows)
    }
}

pub fn read_rows(stream: Stream, scratch: &Scratch, take: &mut TakeRow) -> Result<()> {
    if bigwig::has_magic(&stream.head) {
        return bigwig::read(stream, scratch, take);
    }
    let mut wiggle = Wiggle::default();
    for_each_row(&mut Lines::new(stream), |text, line| {
        wiggle.row(text, line, take)
    })
}

fn is_interval(row: &Fields) -> bool {
    let [_, start, end, _] = row[..] else {
        return false;
    };
    matches!((coordinate(start), coordinate(end)), (Ok(start), Ok(end)) if start < end)
}

/// By extension, else by content. Only four numbers a line could be either kind.
fn holds_plain_numbers(stream: &Stream, expected: &Expected) -> bool {
    let name = stream.label.to_ascii_lowercase();
    let extension = name
        .rsplit('.')
        .find(|part| !["gz", "bgz", "bz2", "xz", "zst"].contains(part));
    if matches!(
        extension,
        Some("bedgraph" | "bg" | "bdg" | "bed" | "wig" | "wiggle" | "bw" | "bigwig")
    ) {
        return false;
    }
    let head = decoded_head(stream);
    let whole = stream.head.len() < HEAD_BYTES;
    let mut lines: Vec<&[u8]> = content_lines(&head).collect();
    lines.truncate(lines.len().saturating_sub(usize::from(!whole)));
    if lines.iter().any(|line| is_declaration(line)) {
        return false;
    }
    let rows = lines
        .iter()
        .filter(|line| !is_remark(line))
        .map(|line| exported_fields(line, 4, 5));
    let rows: Vec<Fields> = rows.skip_while(|row| is_header(row)).collect();
    let Some(first) = rows.first().filter(|row| row.len() >= 3) else {
        return true;
    };
    if first[0].iter().any(u8::is_ascii_alphabetic)
        && str::from_utf8(first[0]).is_ok_and(|name| name.parse::<f64>().is_err())
    {
        return false;
    }
    let tabbed = head.contains(&b'\t');
    let fills_the_text = whole && !tabbed && 4 * rows.len() as u64 == expected.positions;
    fills_the_text
        || !rows.iter().all(is_interval)
        || !(tabbed || rows.iter().any(|row| (expected.is_record)(row[0])))
}
