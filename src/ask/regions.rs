//! The regions of a BED file, in an index's records.

use std::fmt;
use std::path::Path;

use crate::input::bytes::stream::{Stream, Watch};
use crate::input::interval::bed::BedReader;
use crate::text::catalog::Matcher;
use crate::{Index, Region, Result};

impl Index {
    /// Opens a BED file, compressed or not, to read its regions; `-` is standard input.
    pub fn read_regions(&self, bed: impl AsRef<Path>) -> Result<Regions<'_>> {
        let stream = Stream::open(bed.as_ref(), &Watch::default())?;
        Ok(Regions {
            reader: BedReader::new(stream)?,
            matcher: Matcher::new(self),
            ended: false,
        })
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
    /// Whether a row may run over its record's origin, as for [`Index::circular_region`].
    #[must_use]
    pub fn circular(mut self, is_circular: bool) -> Self {
        self.matcher.is_circular = is_circular;
        self
    }

    /// What to tell the user about the rows skipped so far, if there were any.
    pub fn warning(&self) -> Option<String> {
        let unknown = self.matcher.verdict(&self.reader.lines.label).ok()?;
        let all: Vec<String> = self
            .reader
            .titles
            .note
            .iter()
            .cloned()
            .chain(unknown)
            .collect();
        (!all.is_empty()).then(|| all.join("; "))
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
