//! Regions as users name them: as `name:start-end`, or in a BED file.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use super::Index;
use crate::escape::quoted;
use crate::input::bed::BedReader;
use crate::input::stream::{Stream, Watch};
use crate::text::catalog::{Catalog, Matcher};
use crate::{Error, Region, Result};

/// A region as global positions in one part.
pub struct Placed {
    pub part: usize,
    pub range: Range<u64>,
}

/// `name:start-end` or `name:start`, counted from 1.
struct Coordinates<'a> {
    name: &'a [u8],
    start: u64,
    end: Option<u64>,
}

impl<'a> Coordinates<'a> {
    fn parse(text: &'a [u8]) -> Option<Self> {
        let colon = memchr::memrchr(b':', text)?;
        let numbers = str::from_utf8(&text[colon + 1..]).ok()?;
        let (start, end) = numbers
            .split_once(['-', '\u{2013}'])
            .unwrap_or((numbers, ""));
        let end = if end.is_empty() {
            None
        } else {
            Some(whole_number(end)?)
        };
        Some(Self {
            name: &text[..colon],
            start: whole_number(start)?,
            end,
        })
    }

    /// The region in a record of `len` letters.
    fn inside(&self, record: u64, len: u64) -> Result<Region> {
        let end = self.end.unwrap_or(len.max(self.start));
        if self.start == 0 {
            return Err(Error::input("positions start at 1"));
        }
        if end < self.start {
            return Err(Error::input(
                "it is empty or reversed, since its end comes before its start",
            ));
        }
        if end > len {
            return Err(Error::input(format_args!(
                "it runs past the end of its record, which has {len} letters"
            )));
        }
        Ok(Region {
            record,
            start: self.start - 1,
            end,
        })
    }
}

fn whole_number(text: &str) -> Option<u64> {
    let digits = text.trim().replace(',', "");
    let is_whole = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_whole.then(|| digits.parse().unwrap_or(u64::MAX))
}

impl Index {
    /// Reads `name:start-end`, which counts from 1 and includes its end as in samtools, or
    /// `name:start`, or a bare `name` for a whole record. Coordinates may have commas.
    ///
    /// A name may hold colons. If the text can be read in two ways, write `{name}:start-end`.
    pub fn region(&self, text: impl AsRef<[u8]>) -> Result<Region> {
        let text = text.as_ref();
        self.parse_region(text)
            .map_err(|error| error.at(format_args!("region {}", quoted(text))))
    }

    fn parse_region(&self, text: &[u8]) -> Result<Region> {
        let whole = self.find_maybe_in_braces(text)?;
        let coordinates = Coordinates::parse(text);
        if let Some(coordinates) = &coordinates
            && let Some(record) = self.find_maybe_in_braces(coordinates.name)?
        {
            if whole.is_some() {
                return Err(Error::input(
                    "it names a record, and also a part of another; put the name in {braces}",
                ));
            }
            return coordinates.inside(record, self.record_length(record));
        }
        let Some(record) = whole else {
            let name = coordinates.map_or(text, |coordinates| coordinates.name);
            return Err(Error::input(format_args!(
                "no record is named {}; the index has {}. A region is name or name:start-end.",
                quoted(name),
                self.some_names()
            )));
        };
        Ok(Region {
            record,
            start: 0,
            end: self.record_length(record),
        })
    }

    fn find_maybe_in_braces(&self, name: &[u8]) -> Result<Option<u64>> {
        match (self.find(name)?, name) {
            (None, [b'{', inner @ .., b'}']) => self.find(inner),
            (found, _) => Ok(found),
        }
    }

    /// Opens a BED file, compressed or not, to read its regions; `-` is standard input.
    pub fn read_regions(&self, bed: impl AsRef<Path>) -> Result<Regions<'_>> {
        let stream = Stream::open(bed.as_ref(), &Watch::default())?;
        Ok(Regions {
            reader: BedReader::new(stream)?,
            matcher: Matcher::new(self),
            ended: false,
        })
    }

    pub(crate) fn place(&self, region: Region) -> Result<Placed> {
        let Region { record, start, end } = region;
        let Some(number) = self.part_of(record) else {
            return Err(Error::input(format_args!(
                "there is no record {record}; the index has {}",
                self.record_count()
            )));
        };
        let part = &self.parts[number];
        let extent = part.records().extent(record - part.first_record);
        let len = extent.end - extent.start;
        if start > end || end > len {
            let name = quoted(self.record_name(record).unwrap_or_default());
            return Err(Error::input(format_args!(
                "{start}..{end} is not a part of {name}, which has {len} letters"
            )));
        }
        if extent.end > part.csa.span {
            return Err(part.csa.damaged());
        }
        Ok(Placed {
            part: number,
            range: extent.start + start..extent.start + end,
        })
    }

    /// As `place`, for a region that is to be a pattern.
    pub(crate) fn place_pattern(&self, region: Region) -> Result<Placed> {
        let placed = self.place(region)?;
        if placed.range.is_empty() {
            let name = quoted(self.record_name(region.record).unwrap_or_default());
            return Err(Error::input(format_args!(
                "the region at {} of {name} is empty",
                region.start
            )));
        }
        Ok(placed)
    }
}

/// The regions of a BED file, read as they are needed; see [`Index::read_regions`].
///
/// Rows for records that the index lacks are skipped. If all are, the last item is an error.
pub struct Regions<'a> {
    reader: BedReader<'a>,
    matcher: Matcher<'a>,
    ended: bool,
}

impl Regions<'_> {
    /// What to tell the user about the rows skipped so far, if there were any.
    pub fn warning(&self) -> Option<String> {
        self.matcher.verdict(&self.reader.lines.label).ok()?
    }

    /// Whether the latest region's row is on strand `-`; `None` if the row has no sixth column.
    pub fn is_reverse(&mut self) -> Result<Option<bool>> {
        self.reader.is_reverse()
    }

    fn read(&mut self) -> Result<Option<Region>> {
        while let Some(row) = self.reader.next_row()? {
            let matched = self.matcher.region(row.name, row.start, row.end, row.line);
            let lines = &self.reader.lines;
            match matched.map_err(|error| lines.place(error))? {
                Some(region) if region.start == region.end => {
                    return Err(lines.error("the region is empty"));
                }
                Some(region) => return Ok(Some(region)),
                None => {}
            }
        }
        self.matcher.verdict(&self.reader.lines.label)?;
        Ok(None)
    }
}

impl Iterator for Regions<'_> {
    type Item = Result<Region>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let item = self.read().transpose();
        self.ended = !matches!(item, Some(Ok(_)));
        item
    }
}

impl fmt::Debug for Regions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = &self.reader.lines;
        write!(f, "Regions({}:{})", lines.label, lines.number)
    }
}
