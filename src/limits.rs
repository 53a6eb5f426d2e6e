//! The limits on input. `docs/inputs.md` lists them for users.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::escape::quoted;
use crate::{Error, Result};

/// Letters plus records in one index file. Leaves 28 bits of a word for a letter code.
pub const SPAN: u64 = 1 << 36;
pub const RECORDS: u64 = u32::MAX as u64;
pub const NAME_BYTES: usize = 65_535;
pub const DISTINCT_TOKENS: usize = (1 << 28) - 1;
/// Letters of a pattern in a pattern file.
pub const PATTERN_BYTES: usize = 1 << 30;
/// Bytes of one row of a table: BED, track, VCF or matrix.
pub const ROW_BYTES: usize = 64 << 20;
pub const SAMPLE: u64 = 1 << 16;
pub const TAU: u64 = SPAN;
pub const MOMENT: u32 = 16;
pub const GAPS: usize = 64;
pub const INTERVAL_SETS: usize = 64;
pub const Z: f64 = 65_536.0;
pub const THREADS: usize = 1024;
/// Largest size of a weight. Sums and squares of these stay finite.
pub const WEIGHT: f64 = 1e100;
/// A pattern may differ in fewer letters than this. It leaves room for a position in one word.
pub const MISMATCHES: u32 = 1 << 24;
/// The most mismatches for which each number has a row.
pub const DISTANCES: u32 = 65_535;

/// Refuses an option whose value is outside `range`.
pub fn check_range<T: PartialOrd + Display>(
    name: &str,
    value: Option<T>,
    range: RangeInclusive<T>,
) -> Result<()> {
    match value {
        Some(value) if !range.contains(&value) => Err(Error::usage(format_args!(
            "{name} is {value}, but must be from {} to {}",
            range.start(),
            range.end()
        ))),
        _ => Ok(()),
    }
}

pub fn check_name(name: &[u8]) -> Result<()> {
    if name.len() > NAME_BYTES {
        return Err(Error::limit(format_args!(
            "the name {} is longer than the limit of {NAME_BYTES} bytes",
            quoted(name)
        )));
    }
    Ok(())
}

pub fn check_weight(weight: f64) -> Result<()> {
    if !weight.is_finite() {
        return Err(Error::input(format_args!(
            "the weight {weight} is not finite"
        )));
    }
    if weight.abs() > WEIGHT {
        return Err(Error::limit(format_args!(
            "the weight {weight:e} is past the limit of {WEIGHT:e}"
        )));
    }
    Ok(())
}
