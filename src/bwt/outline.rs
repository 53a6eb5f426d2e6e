//! What an index knows of its text without looking at a letter: its size, codes and segments.

use std::ops::Range;

use super::Rows;
use crate::format::meta::Meta;
use crate::format::{Container, Writer};
use crate::succinct::{Packed, PackedWriter, Sorted, SortedWriter};
use crate::text::codes::Codes;
use crate::text::packed::PackedText;
use crate::{Alphabet, Error, Result, Setting};

pub struct Outline {
    /// The file's name in messages.
    label: String,
    pub codes: Codes,
    pub rows: u64,
    pub span: u64,
    segment_starts: Packed,
    segment_ends: Sorted,
}

impl Outline {
    pub fn load(file: &Container, meta: &Meta, alphabet: Alphabet) -> Result<Self> {
        let outline = Self {
            label: file.label.clone(),
            codes: Codes::load(file, alphabet)?,
            rows: meta.rows,
            span: meta.span,
            segment_starts: Packed::load(file, "segments.starts")?,
            segment_ends: Sorted::load(file, "segments.ends")?,
        };
        if outline.segments() > outline.rows {
            return Err(file.damaged("it has more segments than rows"));
        }
        Ok(outline)
    }

    pub fn write_segments(out: &mut Writer, text: &PackedText) -> Result<()> {
        let mut starts = PackedWriter::new(&out.scratch, text.len);
        let mut ends = SortedWriter::new(&out.scratch);
        for segment in text.segments() {
            starts.push(segment.start)?;
            ends.push(segment.end)?;
        }
        starts.finish(out, "segments.starts")?;
        ends.finish(out, "segments.ends")
    }

    /// The position of one of the first rows.
    #[inline]
    pub fn segment_end(&self, segment: u64) -> u64 {
        self.segment_ends.get(segment)
    }

    #[inline]
    pub fn segments(&self) -> u64 {
        self.segment_ends.len()
    }

    /// The rows whose suffixes start at a letter.
    pub fn letter_rows(&self) -> Rows {
        self.segments()..self.rows
    }

    /// The positions of the gap-free segment that holds `position`; `None` at a gap.
    pub fn segment_at(&self, position: u64) -> Option<Range<u64>> {
        let segment = self.segment_ends.count_up_to(position);
        let extent =
            self.segment_starts.get(segment)..self.segment_ends.get(segment).min(self.span);
        (segment < self.segments() && extent.contains(&position)).then_some(extent)
    }

    /// The letters from `position` to the next gap or the end of its record.
    pub fn suffix_len(&self, position: u64) -> u64 {
        self.segment_at(position)
            .map_or(0, |segment| segment.end - position)
    }

    pub fn damaged(&self) -> Error {
        let verify = Setting::Verify.mention();
        let cause = format_args!("its sections contradict each other; {verify} says which changed");
        Error::damaged(&self.label, cause)
    }

    /// The number of each segment that reaches into `range`, and their common positions.
    pub fn segments_in(&self, range: Range<u64>) -> impl Iterator<Item = (u64, Range<u64>)> {
        let end = range.end.min(self.span);
        let mut from = range.start;
        let segments = self.segment_ends.count_up_to(from)..self.segments();
        segments.map_while(move |segment| {
            let start = from.max(self.segment_starts.get(segment));
            if start >= end {
                return None;
            }
            from = self.segment_ends.get(segment).clamp(start, end);
            Some((segment, start..from))
        })
    }

    /// No rows, in the place of those that only damage can lead to.
    #[inline(always)]
    pub fn checked(&self, rows: Rows) -> Rows {
        if rows.start < rows.end && rows.end <= self.rows {
            rows
        } else {
            0..0
        }
    }
}
