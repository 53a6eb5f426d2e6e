//! Wiggle sections and bedGraph rows, which files of either name mix.

use super::row::{TakeRow, TrackRow};
use crate::escape::quoted;
use crate::input::table::fields::{Fields, coordinate, weight, words};
use crate::{Error, Result};

pub fn is_declaration(line: &[u8]) -> bool {
    line.starts_with(b"fixedStep") || line.starts_with(b"variableStep")
}

#[derive(Default)]
pub struct Wiggle {
    /// The record of the open section.
    name: Option<Vec<u8>>,
    span: u64,
    /// Present in a `fixedStep` section.
    fixed: Option<Steps>,
}

struct Steps {
    /// Counted from 1.
    next: u64,
    step: u64,
}

impl Wiggle {
    pub fn row(
        &mut self,
        text: &[u8],
        fields: &[&[u8]],
        line: u64,
        take: &mut TakeRow,
    ) -> Result<()> {
        if is_declaration(text.trim_ascii()) {
            return self.declare(text.trim_ascii());
        }
        let has_empty_end = matches!(text, [.., b'\t' | b',' | b';']);
        let interval = match *fields {
            [name, start, end, value] => Some((name, start, end, weight(value)?)),
            [name, start, end] if has_empty_end => Some((name, start, end, f64::NAN)),
            [_, start, end, _, _] if start == end => {
                return Err(Error::input(
                    "start = end, so the table looks 1-based; bedGraph counts starts from 0, and has four columns",
                ));
            }
            _ => None,
        };
        if let Some((name, start, end, value)) = interval {
            return take(TrackRow {
                counts_from: 0,
                name,
                start: coordinate(start)?,
                end: coordinate(end)?,
                value,
                line,
            });
        }
        let unexpected =
            |expected| Error::input(format_args!("expected {expected}, found {}", quoted(text)));
        let Some(name) = &self.name else {
            return Err(unexpected(
                "a name, a start, an end and a value, or a wiggle declaration",
            ));
        };
        let (position, value) = match (fields, &mut self.fixed) {
            (&[value], Some(steps)) => {
                let position = steps.next;
                steps.next = position.saturating_add(steps.step);
                (position, value)
            }
            (&[position, value], None) => (coordinate(position)?, value),
            (_, Some(_)) => return Err(unexpected("one value")),
            (_, None) => return Err(unexpected("a position and a value")),
        };
        let Some(start) = position.checked_sub(1) else {
            return Err(Error::input("wiggle positions start at 1, not 0"));
        };
        take(TrackRow {
            counts_from: 1,
            name,
            start,
            end: start.saturating_add(self.span),
            value: weight(value)?,
            line,
        })
    }

    fn declare(&mut self, line: &[u8]) -> Result<()> {
        let mut start = None;
        let mut step = 1;
        self.name = None;
        self.span = 1;
        for setting in words(line).skip(1) {
            match setting.splitn(2, |&byte| byte == b'=').collect::<Fields>()[..] {
                [b"chrom", &[b'"', ref name @ .., b'"']] => self.name = Some(name.to_vec()),
                [b"chrom", name] => self.name = Some(name.to_vec()),
                [b"start", value] => start = Some(coordinate(value)?),
                [b"step", value] => step = coordinate(value)?,
                [b"span", value] => self.span = coordinate(value)?,
                _ => {
                    return Err(Error::input(format_args!(
                        "{} is not chrom=, start=, step= or span=",
                        quoted(setting)
                    )));
                }
            }
        }
        let is_fixed = line.starts_with(b"fixedStep");
        if self.name.is_none() || (is_fixed && start.is_none()) || step == 0 || self.span == 0 {
            return Err(Error::input(
                "a declaration needs chrom=, fixedStep needs start=, and step= and span= are at least 1",
            ));
        }
        self.fixed = start.filter(|_| is_fixed).map(|next| Steps { next, step });
        Ok(())
    }
}
