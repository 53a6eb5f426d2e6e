//! BED: a record's name, a 0-based start and an end; further columns are ignored.

use super::lines::Lines;
use super::rows::{Matcher, coordinate, exported_fields, is_header, is_remark};
use super::sniff::refuse_foreign;
use super::stream::Stream;
use crate::text::escape::quoted;
use crate::text::records::Catalog;
use crate::{Error, Region, Result, limits};

/// The regions of a BED file, read as they are needed; see [`Index::read_regions`](crate::Index::read_regions).
///
/// Rows for records that the index lacks are skipped. If all are, the last item is an error.
pub struct Regions<'a> {
    lines: Lines<'a>,
    matcher: Matcher<'a>,
    allows_empty: bool,
    started: bool,
    ended: bool,
}

impl<'a> Regions<'a> {
    pub(crate) fn new(
        stream: Stream<'a>,
        catalog: &'a (dyn Catalog + Sync),
        allows_empty: bool,
    ) -> Result<Self> {
        refuse_foreign(&stream, "a BED file")?;
        Ok(Self {
            lines: Lines::new(stream),
            matcher: Matcher::new(catalog),
            allows_empty,
            started: false,
            ended: false,
        })
    }

    /// What to tell the user about the rows skipped so far, if there were any.
    pub fn warning(&self) -> Option<String> {
        self.matcher.verdict(&self.lines.label).ok().flatten()
    }

    fn read(&mut self) -> Result<Option<Region>> {
        loop {
            let number = self.lines.number + 1;
            let Some(line) = self.lines.next(limits::ROW_BYTES)? else {
                return self.matcher.verdict(&self.lines.label).map(|_| None);
            };
            if is_remark(line) {
                continue;
            }
            let first_row = !std::mem::replace(&mut self.started, true);
            let region = match exported_fields(line, 3, 3)[..] {
                ref fields if first_row && is_header(fields) => continue,
                [name, start, end] => coordinate(start)
                    .and_then(|start| self.matcher.region(name, start, coordinate(end)?, number)),
                _ => Err(Error::input(format_args!(
                    "expected a name, a start and an end, found {}",
                    quoted(line)
                ))),
            };
            match region.map_err(|error| self.lines.place(error))? {
                Some(region) if region.start < region.end => return Ok(Some(region)),
                Some(_) if !self.allows_empty => {
                    return Err(self.lines.error("the region is empty"));
                }
                _ => {}
            }
        }
    }
}

impl Iterator for Regions<'_> {
    type Item = Result<Region>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = if self.ended {
            None
        } else {
            self.read().transpose()
        };
        self.ended = !matches!(item, Some(Ok(_)));
        item
    }
}

impl std::fmt::Debug for Regions<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Regions({}:{})", self.lines.label, self.lines.number)
    }
}
