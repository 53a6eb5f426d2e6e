//! A weighted sequence as a matrix: its length, its letters, then a row of probabilities a position.

use super::lines::Lines;
use super::rows::{coordinate, exported_fields, finite_number, for_each_row};
use crate::text::escape::quoted;
use crate::uncertain::Share;
use crate::{Error, Result};

/// How far from 1 the probabilities of a position may add up.
pub const SUM_TOLERANCE: f64 = 0.02 + 1e-9;

/// Gives `take` each position's likeliest letter, and adds the uncertain ones to `shares`.
/// `start` is the sequence's global position.
pub fn read_matrix(
    mut lines: Lines,
    start: u64,
    shares: &mut Vec<Share>,
    mut take: impl FnMut(u8) -> Result<()>,
) -> Result<()> {
    let mut length = None;
    let mut letters = Vec::new();
    let mut rows = 0;
    let mut row = Vec::new();
    for_each_row(&mut lines, |line, _| {
        let Some(length) = length else {
            let not_a_length = |_| {
                Error::input(format_args!(
                    "a matrix starts with its length, not {}",
                    quoted(line)
                ))
            };
            return coordinate(line)
                .map(|number| length = Some(number))
                .map_err(not_a_length);
        };
        if letters.is_empty() {
            for &letter in line.iter().filter(|byte| !byte.is_ascii_whitespace()) {
                if letters.contains(&letter) {
                    return Err(Error::input(format_args!(
                        "expected each letter of the matrix once, found {}",
                        quoted(line)
                    )));
                }
                letters.push(letter);
            }
            return Ok(());
        }
        let fields = exported_fields(line, letters.len().max(3), letters.len() + 1);
        if rows == 0 && fields.concat() == letters && finite_number(fields[0]).is_err() {
            return Ok(());
        }
        row.clear();
        for field in fields {
            row.push(finite_number(field)?);
        }
        let sum: f64 = row.iter().sum();
        if rows == length {
            return Err(Error::input(format_args!(
                "more rows than the {length} that the first line gives"
            )));
        } else if row.len() != letters.len() {
            return Err(Error::input(format_args!(
                "expected {} probabilities, found {}",
                letters.len(),
                quoted(line)
            )));
        } else if row.iter().any(|&probability| probability < 0.0) {
            return Err(Error::input("a probability is negative"));
        } else if (sum - 1.0).abs() > SUM_TOLERANCE {
            return Err(Error::input(format_args!(
                "the probabilities add up to {sum}, not 1"
            )));
        }
        // A sum that is 1 but for rounding leaves the numbers as they were written.
        let scale = if (sum - 1.0).abs() < 1e-14 { 1.0 } else { sum };
        let possible = letters
            .iter()
            .copied()
            .zip(row.iter().copied())
            .filter(|&(_, probability)| probability > 0.0);
        if possible.clone().count() > 1 {
            shares.extend(possible.clone().map(|(letter, share)| Share {
                position: start + rows,
                letter,
                probability: share / scale,
            }));
        }
        rows += 1;
        take(
            possible
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .expect("the sum is positive")
                .0,
        )
    })?;
    match length {
        Some(length) if rows < length => Err(lines.error(format_args!(
            "the file ends after {rows} rows, but its first line gives {length}"
        ))),
        _ => Ok(()),
    }
}
