//! Plain numbers: a weight for every position, with any white space between them.

use super::lines::Lines;
use super::rows::{fields, finite_number, is_remark};
use crate::escape::quoted;
use crate::{Error, Result, limits};

pub fn read_numbers(mut lines: Lines, mut take: impl FnMut(f64) -> Result<()>) -> Result<()> {
    let mut word = Vec::new();
    let mut may_be_header = true;
    while let Some(first) = lines.peek()? {
        if first == b'#' || (may_be_header && first.is_ascii_alphabetic()) {
            let line = lines.next(limits::ROW_BYTES)?.unwrap_or_default();
            if !is_remark(line) {
                may_be_header = false;
                check_header(line).map_err(|error| lines.place(error))?;
            }
            continue;
        }
        let mut flush = |word: &mut Vec<u8>| {
            if !word.is_empty() {
                take(finite_number(word.strip_suffix(b",").unwrap_or(word))?)?;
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

/// "NA" or "inf 3" is a faulty row, not a header.
fn check_header(line: &[u8]) -> Result<()> {
    let is_value = |word: &&[u8]| {
        *word == b"NA" || str::from_utf8(word).is_ok_and(|word| word.parse::<f64>().is_ok())
    };
    let words = fields(line, 2);
    if words.iter().any(is_value) {
        finite_number(words[0])?;
    }
    Ok(())
}
