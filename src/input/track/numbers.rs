//! Plain numbers: a weight for every position, with any white space between them.

use crate::escape::quoted;
use crate::input::table::fields::{bare, is_remark, weight, words};
use crate::input::table::lines::Lines;
use crate::{Error, Result, limits};

/// A missing value is NaN.
pub fn read_numbers(mut lines: Lines, mut take: impl FnMut(f64) -> Result<()>) -> Result<()> {
    let mut word = Vec::new();
    let mut may_be_header = true;
    while let Some(first) = lines.peek()? {
        if first == b'#' || (may_be_header && first.is_ascii_alphabetic()) {
            let line = lines.next(limits::ROW_BYTES)?.unwrap_or_default();
            let has_values = has_values(line);
            may_be_header &= is_remark(line) && !has_values;
            if has_values {
                let taken = words(line).try_for_each(|word| take(value(word)?));
                taken.map_err(|error| lines.place(error))?;
            }
            continue;
        }
        let mut flush = |word: &mut Vec<u8>| {
            if !word.is_empty() {
                take(value(word)?)?;
                may_be_header = false;
                word.clear();
            }
            Ok(())
        };
        lines.pieces(|piece| {
            for part in piece.split_inclusive(u8::is_ascii_whitespace) {
                word.extend_from_slice(part.trim_ascii_end());
                if word.len() > 4096 {
                    return Err(Error::input(format_args!(
                        "{} is too long for a number; separate them with spaces",
                        quoted(&word)
                    )));
                }
                if part.last().is_some_and(u8::is_ascii_whitespace) {
                    flush(&mut word)?;
                }
            }
            Ok(())
        })?;
        flush(&mut word).map_err(|error| lines.place(error))?;
    }
    Ok(())
}

/// "NA" or "inf 3" is a row, not a header.
fn has_values(line: &[u8]) -> bool {
    let is_number =
        |word: &[u8]| str::from_utf8(word).is_ok_and(|word| word.parse::<f64>().is_ok());
    let starts_with_missing = words(line)
        .next()
        .is_some_and(|word| value(word).is_ok_and(f64::is_nan));
    starts_with_missing || (!is_remark(line) && words(line).take(2).any(is_number))
}

fn value(word: &[u8]) -> Result<f64> {
    weight(bare(word.strip_suffix(b",").unwrap_or(word)))
}
