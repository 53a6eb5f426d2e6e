//! The regions of a BED file, in an index's records.

use std::fmt;
use std::path::Path;

use super::named::NamedRegion;
use crate::input::bytes::stream::{Stream, Watch};
use crate::input::interval::bed::BedReader;
use crate::text::catalog::Matcher;
use crate::{Index, Region, Result, Strand};

impl Index {
    /// Opens a BED file, compressed or not, to read its regions; `-` is standard input.
    pub fn read_regions(&self, bed: impl AsRef<Path>) -> Result<Regions<'_>> {
        let stream = Stream::open(bed.as_ref(), &Watch::default())?;
        Ok(Regions {
            reader: BedReader::new(stream)?,
            matcher: Matcher::new(self),
            ended: false,
            index: self,
            without_strand: 0,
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
    index: &'a Index,
    without_strand: u64,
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
        let mut all: Vec<String> = self.reader.titles.note.iter().cloned().collect();
        all.extend(unknown);
        if self.without_strand > 0 {
            all.push(format!(
                "{} row(s) have no sixth column, and were taken as strand +",
                self.without_strand
            ));
        }
        (!all.is_empty()).then(|| all.join("; "))
    }

    /// Whether the latest region's row is on strand `-`; `None` if the row has no sixth column.
    pub fn is_reverse(&mut self) -> Result<Option<bool>> {
        self.reader.is_reverse()
    }

    /// The next region with the name that the output shows. If `is_stranded`, it is on its row's strand.
    pub fn next_named(&mut self, is_stranded: bool) -> Result<Option<NamedRegion>> {
        let Some(region) = self.next().transpose()? else {
            return Ok(None);
        };
        let mut name = region.to_text(self.index.record_name(region.record).unwrap_or_default());
        let mut strand = Strand::Forward;
        if is_stranded {
            match self.is_reverse()? {
                Some(true) => strand = Strand::Reverse,
                Some(false) => {}
                None => self.without_strand += 1,
            }
            name.extend(format!("({})", strand.sign()).bytes());
        }
        Ok(Some(NamedRegion {
            name,
            region,
            strand,
        }))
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
