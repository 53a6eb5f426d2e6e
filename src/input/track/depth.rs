//! A depth table, as from `samtools depth`: a record, a position from 1, and a value.

use super::row::TrackRow;
use crate::escape::quoted;
use crate::input::table::fields::{Fields, coordinate, weight};
use crate::{Error, Result};

pub fn row<'a>(text: &[u8], fields: &[&'a [u8]], line: u64) -> Result<TrackRow<'a>> {
    let &[name, position, value] = fields else {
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
        name,
        start: end - 1,
        end,
        value: weight(value)?,
        line,
    })
}

/// How far each row's position is past that of the row before, on one record.
fn steps<'a>(rows: &'a [Fields]) -> impl Iterator<Item = u64> + 'a {
    let on_one_record = rows.windows(2).filter(|pair| pair[0][0] == pair[1][0]);
    on_one_record.filter_map(|pair| {
        coordinate(pair[1][1])
            .ok()?
            .checked_sub(coordinate(pair[0][1]).ok()?)
    })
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
