//! A depth table, as from `samtools depth`: a record, a position from 1, and a value.

use super::row::TrackRow;
use crate::escape::quoted;
use crate::input::table::fields::{Fields, coordinate, exported_fields, weight};
use crate::input::table::lines::lines_of;
use crate::{Error, Result};

pub fn row<'a>(text: &[u8], fields: &[&'a [u8]], line: u64) -> Result<TrackRow<'a>> {
    let mut fields = Fields::from_slice(fields);
    if fields.len() == 2 && matches!(text, [.., b'\t' | b',' | b';']) {
        fields.push(b"");
    }
    let [name, position, value] = fields[..] else {
        return Err(Error::input(format_args!(
            "expected a name, a position and a value, as in the rows before, found {}",
            quoted(text)
        )));
    };
    let end = coordinate(position)?;
    if end == 0 {
        return Err(Error::input(
            "a depth table's positions start at 1, not 0; a bedGraph row needs a fourth column",
        ));
    }
    Ok(TrackRow {
        counts_from: 1,
        name,
        start: end - 1,
        end,
        value: weight(value)?,
        line,
    })
}

/// How far each row's position is past that of the row before, on one record.
fn steps<'a>(rows: &'a [Fields]) -> impl Iterator<Item = u64> + 'a {
    let on_one_record = rows
        .windows(2)
        .filter(|pair| pair[0].first() == pair[1].first());
    on_one_record.filter_map(|pair| {
        coordinate(pair[1].get(1)?)
            .ok()?
            .checked_sub(coordinate(pair[0].get(1)?).ok()?)
    })
}

/// Whether rows of four columns or more have a depth in the third, where bedGraph has an end.
pub fn has_several_samples(head: &[u8], rows: &[Fields]) -> bool {
    let is_header = |line: &[u8]| {
        let cells = exported_fields(line, 3, 4);
        cells.len() == 4 && cells[0].ends_with(b"CHROM") && cells[1] == b"POS"
    };
    // After a row of bedGraph, the next cannot start before its end.
    let is_depth = |pair: &&[Fields]| {
        let are_neighbours = steps(pair).next() == Some(1);
        are_neighbours
            && pair[0].len() >= 4
            && !matches!(length_of(&Fields::from_slice(&pair[0][..3])), Some(0 | 1))
    };
    lines_of(head).next().is_some_and(is_header)
        || 2 * rows.windows(2).filter(is_depth).count() >= rows.len().max(1)
}

pub fn mostly_ascends(rows: &[Fields]) -> bool {
    10 * steps(rows).filter(|&step| step > 0).count() >= 9 * rows.len()
}

/// Whether rows of three columns are rather BED's start and end.
pub fn looks_like_intervals(rows: &[Fields], has_track_extension: bool) -> bool {
    const TOO_MANY_FOR_CHANCE: usize = 8;
    let could_be = rows
        .iter()
        .all(|row| length_of(row).is_some_and(|length| length > 0));
    let is_contiguous = steps(rows).any(|step| step == 1);
    let are_single_letters = rows.iter().all(|row| length_of(row) == Some(1));
    could_be
        && (are_single_letters || !is_contiguous)
        && (has_track_extension || rows.len() >= TOO_MANY_FOR_CHANCE)
}

/// Of a row that is an interval, with a value or without.
pub fn length_of(row: &Fields) -> Option<u64> {
    let ([_, start, end] | [_, start, end, _]) = row[..] else {
        return None;
    };
    coordinate(end).ok()?.checked_sub(coordinate(start).ok()?)
}
