//! A weighted sequence as a matrix: its length, its letters, then a row of probabilities a position.

use crate::escape::quoted;
use crate::input::table::fields::{coordinate, exported_fields, finite_number, for_each_row};
use crate::input::table::lines::Lines;
use crate::{Error, Result};

/// How far from 1 the probabilities of a position may add up.
pub const SUM_TOLERANCE: f64 = 0.02 + 1e-9;

#[derive(Clone, Copy)]
pub struct Chance {
    pub letter: u8,
    pub probability: f64,
}

/// Calls `visit` with the possible letters of each position, at least one.
pub fn read_matrix(mut lines: Lines, mut visit: impl FnMut(&[Chance]) -> Result<()>) -> Result<()> {
    let mut length = None;
    let mut letters = Vec::new();
    let mut rows = 0;
    let mut chances = Vec::new();
    for_each_row(&mut lines, |line, _| {
        let Some(length) = length else {
            length = Some(read_length(line)?);
            return Ok(());
        };
        if letters.is_empty() {
            letters = read_letters(line)?;
            return Ok(());
        }
        let fields = exported_fields(line, letters.len().max(3), letters.len() + 1);
        let is_header =
            rows == 0 && fields.concat() == letters && finite_number(fields[0]).is_err();
        if is_header {
            return Ok(());
        }
        if rows == length {
            return Err(Error::input(format_args!(
                "more rows than the {length} that the first line gives"
            )));
        }
        chances.clear();
        for (field, &letter) in fields.iter().zip(&letters) {
            chances.push(Chance {
                letter,
                probability: finite_number(field)?,
            });
        }
        if fields.len() != letters.len() {
            return Err(Error::input(format_args!(
                "expected {} probabilities, found {}",
                letters.len(),
                quoted(line)
            )));
        }
        rescale(&mut chances)?;
        rows += 1;
        visit(&chances)
    })?;
    match length {
        Some(length) if rows < length => Err(lines.error(format_args!(
            "the file ends after {rows} rows, but its first line gives {length}"
        ))),
        _ => Ok(()),
    }
}

fn read_length(line: &[u8]) -> Result<u64> {
    coordinate(line).map_err(|_| {
        Error::input(format_args!(
            "a matrix starts with its length, not {}",
            quoted(line)
        ))
    })
}

fn read_letters(line: &[u8]) -> Result<Vec<u8>> {
    let mut letters = Vec::new();
    for letter in line {
        if letters.contains(letter) {
            return Err(Error::input(format_args!(
                "expected each letter of the matrix once, found {}",
                quoted(line)
            )));
        }
        if !letter.is_ascii_whitespace() {
            letters.push(*letter);
        }
    }
    Ok(letters)
}

/// Makes the probabilities add up to 1, and drops those that are 0.
fn rescale(chances: &mut Vec<Chance>) -> Result<()> {
    if chances.iter().any(|chance| chance.probability < 0.0) {
        return Err(Error::input("a probability is negative"));
    }
    let sum: f64 = chances.iter().map(|chance| chance.probability).sum();
    let off = (sum - 1.0).abs();
    if off > SUM_TOLERANCE {
        return Err(Error::input(format_args!(
            "the probabilities add up to {sum}, not 1"
        )));
    }
    chances.retain(|chance| chance.probability > 0.0);
    // A sum that is 1 but for rounding leaves the numbers as they were written.
    if off >= 1e-14 {
        for chance in chances {
            chance.probability /= sum;
        }
    }
    Ok(())
}
