//! What every kind of track yields.

use crate::Result;

/// The weight of each position in `start..end` of a record.
pub struct TrackRow<'a> {
    pub name: &'a [u8],
    pub start: u64,
    pub end: u64,
    /// 0 or 1: how the file counts.
    pub counts_from: u64,
    /// NaN if it is missing.
    pub value: f64,
    /// 0 in a binary file.
    pub line: u64,
}

pub type TakeRow<'a> = dyn FnMut(TrackRow) -> Result<()> + 'a;
