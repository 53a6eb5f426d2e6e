//! BED: a record's name, a 0-based start and an end; further columns are ignored.

use super::lines::Lines;
use super::rows::{coordinate, exported_fields, is_header, is_remark};
use super::sniff::refuse_foreign;
use super::stream::Stream;
use crate::escape::quoted;
use crate::{Error, Result, limits};

pub struct BedRow<'a> {
    pub name: &'a [u8],
    pub start: u64,
    pub end: u64,
    pub line: u64,
}

pub struct BedReader<'a> {
    pub lines: Lines<'a>,
    /// The latest row's record.
    name: Vec<u8>,
    started: bool,
}

impl<'a> BedReader<'a> {
    pub fn new(stream: Stream<'a>) -> Result<Self> {
        refuse_foreign(&stream, "a BED file")?;
        Ok(Self {
            lines: Lines::new(stream),
            name: Vec::new(),
            started: false,
        })
    }

    pub fn next_row(&mut self) -> Result<Option<BedRow<'_>>> {
        while let Some(line) = self.lines.next(limits::ROW_BYTES)? {
            if is_remark(line) {
                continue;
            }
            let is_first = !self.started;
            self.started = true;
            if is_first && is_header(&exported_fields(line, 3, 3)) {
                continue;
            }
            let parsed = parse(line, &mut self.name);
            let (start, end) = parsed.map_err(|error| self.lines.place(error))?;
            return Ok(Some(BedRow {
                name: &self.name,
                start,
                end,
                line: self.lines.number,
            }));
        }
        Ok(None)
    }
}

fn parse(line: &[u8], name_out: &mut Vec<u8>) -> Result<(u64, u64)> {
    let [name, start, end] = exported_fields(line, 3, 3)[..] else {
        return Err(Error::input(format_args!(
            "expected a name, a start and an end, found {}",
            quoted(line)
        )));
    };
    name.clone_into(name_out);
    Ok((coordinate(start)?, coordinate(end)?))
}
