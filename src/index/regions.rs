//! Regions as users name them, as `name:start-end`, and their places in the shards.

use std::ops::Range;

use super::Index;
use crate::escape::{quoted, unescape};
use crate::text::catalog::{Catalog, lies_on_circle};
use crate::{Error, Region, Result};

/// A region as global positions in one shard.
pub struct Placed {
    pub shard: usize,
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
    fn inside(&self, record: u64, len: u64, is_circular: bool) -> Result<Region> {
        let end = self.end.unwrap_or(len.max(self.start));
        if self.start == 0 {
            return Err(Error::input("positions start at 1"));
        }
        if end < self.start {
            return Err(Error::input(
                "it is empty or reversed, since its end comes before its start",
            ));
        }
        if end > len && !(is_circular && lies_on_circle(self.start - 1, end, len)) {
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
        self.region_in(text.as_ref(), false)
    }

    /// As [`region`](Self::region), but it may run over its record's origin, and so end past the
    /// record's length. See [`Region::split_at_origin`].
    pub fn circular_region(&self, text: impl AsRef<[u8]>) -> Result<Region> {
        self.region_in(text.as_ref(), true)
    }

    pub(crate) fn region_in(&self, text: &[u8], is_circular: bool) -> Result<Region> {
        self.parse_region(text, is_circular)
            .map_err(|error| error.at(format_args!("region {}", quoted(text))))
    }

    fn parse_region(&self, text: &[u8], is_circular: bool) -> Result<Region> {
        let whole = self.find_as_written(text)?;
        let coordinates = Coordinates::parse(text);
        if let Some(coordinates) = &coordinates
            && let Some(record) = self.find_as_written(coordinates.name)?
        {
            if whole.is_some() {
                return Err(Error::input(
                    "it names a record, and also a part of another; put the name in {braces}",
                ));
            }
            return coordinates.inside(record, self.record_length(record), is_circular);
        }
        let Some(record) = whole else {
            let name = coordinates.map_or(text, |coordinates| coordinates.name);
            let error = self.no_record_named(name);
            return Err(error.advising("A region is name or name:start-end."));
        };
        Ok(Region {
            record,
            start: 0,
            end: self.record_length(record),
        })
    }

    /// A part of the record with this name, from 0 and half-open; without `end`, up to the record's.
    /// If `is_circular`, it may run over the origin.
    pub fn region_of(
        &self,
        name: impl AsRef<[u8]>,
        start: u64,
        end: Option<u64>,
        is_circular: bool,
    ) -> Result<Region> {
        let name = name.as_ref();
        let Some(record) = self.find_as_written(name)? else {
            return Err(self.no_record_named(name));
        };
        let len = self.record_length(record);
        let end = end.unwrap_or(len);
        let region = Region { record, start, end };
        if !(is_circular && start <= end && lies_on_circle(start, end, len)) {
            self.place(region)?;
        }
        Ok(region)
    }

    fn no_record_named(&self, name: &[u8]) -> Error {
        Error::unknown_record(format_args!(
            "no record is named {}; the index has {}",
            quoted(name),
            self.some_names()
        ))
    }

    /// A name may be in braces, or escaped as the output shows it.
    fn find_as_written(&self, name: &[u8]) -> Result<Option<u64>> {
        if let Some(record) = self.find(name)? {
            return Ok(Some(record));
        }
        match name {
            [b'{', inner @ .., b'}'] => self.find(inner),
            _ => unescape(name).map_or(Ok(None), |name| self.find(&name)),
        }
    }

    pub(crate) fn place(&self, region: Region) -> Result<Placed> {
        let Region { record, start, end } = region;
        let Some(number) = self.shard_of(record) else {
            return Err(Error::input(format_args!(
                "there is no record {record}; the index has {}",
                self.record_count()
            )));
        };
        let shard = &self.shards[number];
        let extent = shard.records().extent(record - shard.first_record);
        let len = extent.end - extent.start;
        if start > end || end > len {
            let name = quoted(self.record_name(record).unwrap_or_default());
            return Err(Error::input(format_args!(
                "{start}..{end} is not a part of {name}, which has {len} letters"
            )));
        }
        if extent.end > shard.outline().span {
            return Err(shard.damaged());
        }
        Ok(Placed {
            shard: number,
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
