//! BED: a record's name, a 0-based start and an end; on request also the strand and the blocks.

use std::ops::Range;

use crate::escape::quoted;
use crate::input::bytes::stream::Stream;
use crate::input::detect::foreign::refuse_foreign;
use crate::input::detect::gff::is_gff;
use crate::input::detect::titles::Titles;
use crate::input::table::cells::Cells;
use crate::input::table::fields::{
    Fields, Interval, bare, coordinate, exported_fields, is_header, is_remark, words,
};
use crate::input::table::lines::Lines;
use crate::{Error, Result, Setting, limits};

pub struct BedReader<'a> {
    pub lines: Lines<'a>,
    /// The latest row's record.
    name: Vec<u8>,
    /// The latest row.
    text: Vec<u8>,
    /// For rows that a spreadsheet has exported.
    cells: Option<Cells>,
    pub titles: Titles,
    started: bool,
}

impl<'a> BedReader<'a> {
    pub fn new(stream: Stream<'a>) -> Result<Self> {
        refuse_foreign(&stream, "a BED file")?;
        if is_gff(&stream) {
            return Err(Error::input(format_args!(
                "{}: this is a GFF or GTF file, not a BED file; it goes with {}",
                stream.label,
                Setting::WithinFeatures.mention()
            )));
        }
        let starts_table =
            |line: &[u8]| names_columns(line) || parse(line, &mut Vec::new()).is_ok();
        Ok(Self {
            titles: Titles::of(&stream, starts_table),
            lines: Lines::new(stream),
            name: Vec::new(),
            text: Vec::new(),
            cells: None,
            started: false,
        })
    }

    pub fn next_row(&mut self) -> Result<Option<Interval<'_>>> {
        while let Some(line) = self.lines.next(limits::ROW_BYTES)? {
            if is_remark(line) || self.titles.skips_next() {
                continue;
            }
            let is_first = !self.started;
            self.started = true;
            if is_first && is_header(&exported_fields(line, 3, 3)) {
                continue;
            }
            line.clone_into(&mut self.text);
            let parsed = parse(line, &mut self.name);
            let (start, end) = parsed.map_err(|error| self.lines.place(error))?;
            return Ok(Some(Interval {
                name: &self.name,
                start,
                end,
                counts_from: 0,
                line: self.lines.number,
            }));
        }
        Ok(None)
    }

    /// All the columns of the latest row, empty ones too.
    fn columns(&mut self) -> Fields<'_> {
        let text = self.text.trim_ascii();
        let after_name = text
            .strip_prefix(b"\"")
            .and_then(|text| text.get(self.name.len() + 1))
            .or(text.get(self.name.len()));
        if let Some(&separator @ (b',' | b';')) = after_name {
            let cells = self.cells.get_or_insert_with(|| Cells::new(separator));
            if !cells.take(text) {
                // A stray quote must not swallow the rows that follow.
                *cells = Cells::new(separator);
            }
            return cells.row.iter().map(Vec::as_slice).collect();
        }
        let tabbed: Fields = text.split(|&byte| byte == b'\t').map(bare).collect();
        if tabbed.len() >= 3 && coordinate(tabbed[1]).is_ok() && coordinate(tabbed[2]).is_ok() {
            return tabbed;
        }
        words(text).map(bare).collect()
    }

    /// Whether the latest row is on the reverse strand; `None` if it has no sixth column.
    pub fn is_reverse(&mut self) -> Result<Option<bool>> {
        let Some(strand) = self.columns().get(5).map(|strand| strand.to_vec()) else {
            return Ok(None);
        };
        match str::from_utf8(&strand).unwrap_or("other") {
            "-" | "-1" | "\u{2212}" | "\u{2013}" => Ok(Some(true)),
            "+" | "1" | "+1" | "." | "*" | "?" | "" => Ok(Some(false)),
            _ => Err(self.lines.error(format_args!(
                "{} is not a strand: expected +, - or .",
                quoted(&strand)
            ))),
        }
    }

    /// The blocks of the latest row, which is `len` long, from its start; `None` unless it has twelve columns.
    pub fn blocks(&mut self, len: u64) -> Result<Option<Vec<Range<u64>>>> {
        let separators = self.text.iter().filter(|byte| b"\t ,;".contains(byte));
        if separators.count() < 11 {
            return Ok(None);
        }
        let Some(&[count, sizes, starts]) = self.columns().get(9..12) else {
            return Ok(None);
        };
        let blocks = parse_blocks(count, sizes, starts, len);
        blocks.map(Some).map_err(|error| self.lines.place(error))
    }
}

/// A title of three words is a header by its shape too.
fn names_columns(line: &[u8]) -> bool {
    let fields = exported_fields(line, 3, 3);
    is_header(&fields) && fields[1].to_ascii_lowercase().ends_with(b"start")
}

fn parse_blocks(count: &[u8], sizes: &[u8], starts: &[u8], len: u64) -> Result<Vec<Range<u64>>> {
    let numbers = |list: &[u8]| -> Result<Vec<u64>> {
        list.split(|&byte| byte == b',')
            .map(bare)
            .filter(|number| !number.is_empty())
            .map(coordinate)
            .collect()
    };
    let count = coordinate(count)?;
    let sizes = numbers(sizes)?;
    let starts = numbers(starts)?;
    if count == 0 || sizes.len() as u64 != count || starts.len() as u64 != count {
        return Err(Error::input(format_args!(
            "the row counts {count} block(s), and has {} size(s) and {} start(s)",
            sizes.len(),
            starts.len()
        )));
    }
    let mut blocks = Vec::new();
    for (start, size) in starts.into_iter().zip(sizes) {
        let end = start.saturating_add(size);
        if end > len {
            return Err(Error::input(
                "a block ends past its row; blocks are counted from the row's start",
            ));
        }
        blocks.push(start..end);
    }
    Ok(blocks)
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
