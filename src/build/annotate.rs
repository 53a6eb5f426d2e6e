//! Puts weights and intervals on the records, and writes their sections.

use std::ops::Range;
use std::path::Path;

use bitvec::prelude::*;

use super::WeightSource;
use crate::annotation::intervals::Intervals;
use crate::annotation::weights::WeightsWriter;
use crate::escape::quoted;
use crate::format::Writer;
use crate::input::bed::BedReader;
use crate::input::lines::Lines;
use crate::input::stream::{Stream, Watch};
use crate::input::track::{self, Expected, TrackKind};
use crate::sys::map::Buffer;
use crate::sys::row_sort::{Row, RowSorter};
use crate::sys::spool::{Scratch, Spool};
use crate::text::catalog::{Catalog, Matcher};
use crate::text::records::Records;
use crate::{Error, Result, limits};

pub struct Annotator<'a> {
    pub records: &'a Records,
    pub watch: &'a Watch,
    /// How much rows may take while they are sorted.
    pub row_memory: u64,
}

impl Annotator<'_> {
    pub fn write_intervals(&self, out: &mut Writer, set: usize, path: &Path) -> Result<()> {
        let mut reader = BedReader::new(Stream::open(path, self.watch)?)?;
        let mut matcher = Matcher::new(self.records);
        let mut rows = RowSorter::new(&out.scratch, self.records.span(), self.row_memory);
        while let Some(row) = reader.next_row()? {
            let matched = matcher.region(row.name, row.start, row.end, row.line);
            if let Some(region) = matched.map_err(|error| reader.lines.place(error))?
                && region.start < region.end
            {
                let Range { start, end } = self.records.positions(region);
                rows.push(Row {
                    start,
                    end,
                    value: 0,
                })?;
            }
        }
        matcher.finish(&reader.lines.label, &self.watch.listener)?;
        Intervals::write(out, set, rows, self.records.span())
    }

    /// `qualities` has a Phred+33 byte for each letter, if those are the source.
    pub fn write_weights(
        &self,
        out: &mut Writer,
        source: &WeightSource,
        qualities: Spool,
    ) -> Result<()> {
        let mut weights = WeightsWriter::new(&out.scratch);
        match source {
            WeightSource::File(path) => self.weigh_by_file(path, &out.scratch, &mut weights)?,
            WeightSource::Values(values) => self
                .weigh_by_values(values, &mut weights)
                .map_err(|error| error.at("weights"))?,
            WeightSource::Qualities => {
                let mut positions = EveryPosition::new(self.records, &mut weights);
                qualities.for_each_block(|scores| {
                    for score in scores {
                        positions.push((score - b'!').into())?;
                    }
                    Ok(())
                })?;
            }
        }
        weights.finish(out, self.records.span())
    }

    fn weigh_by_values(&self, values: &[f64], weights: &mut WeightsWriter) -> Result<()> {
        let mut positions = EveryPosition::new(self.records, weights);
        for &value in values {
            positions.push(value)?;
        }
        positions.finish()
    }

    fn weigh_by_file(
        &self,
        path: &Path,
        scratch: &Scratch,
        weights: &mut WeightsWriter,
    ) -> Result<()> {
        let stream = Stream::open(path, self.watch)?;
        let expected = Expected {
            positions: self.records.letters(),
            is_record: &|name| !self.records.records_named(name).is_empty(),
        };
        match track::kind_of(&stream, &expected)? {
            TrackKind::Numbers => {
                let label = stream.label.clone();
                let mut positions = EveryPosition::new(self.records, weights);
                track::read_numbers(Lines::new(stream), |weight| positions.push(weight))?;
                positions.finish().map_err(|error| error.at(label))
            }
            TrackKind::Rows => {
                let rows = self.track_rows(stream, scratch)?;
                rows.for_each(|row| weights.push(row.start, row.end, f64::from_bits(row.value)))
            }
        }
    }

    fn track_rows(&self, stream: Stream, scratch: &Scratch) -> Result<RowSorter> {
        let label = stream.label.clone();
        let span = self.records.span();
        let mut matcher = Matcher::new(self.records);
        let mut rows = RowSorter::new(scratch, span, self.row_memory);
        // A bit for each position that has its weight, so that an overlap is caught at its line.
        let mut weighed = Buffer::<usize>::zeroed(span.div_ceil(usize::BITS.into()) as usize)?;
        track::read_rows(stream, scratch, &mut |row| {
            limits::check_weight(row.value)?;
            let matched = matcher.region(row.name, row.start, row.end, row.line)?;
            let Some(region) = matched.filter(|region| region.start < region.end) else {
                return Ok(());
            };
            let Range { start, end } = self.records.positions(region);
            let bits = &mut weighed.view_bits_mut::<Lsb0>()[start as usize..end as usize];
            if let Some(offset) = bits.first_one() {
                return Err(Error::input(format_args!(
                    "the row overlaps an earlier one, at position {} of {}",
                    region.start + offset as u64 + 1,
                    quoted(row.name)
                )));
            }
            bits.fill(true);
            rows.push(Row {
                start,
                end,
                value: row.value.to_bits(),
            })
        })?;
        matcher.finish(&label, &self.watch.listener)?;
        Ok(rows)
    }
}

/// Takes one weight for every position, records in order.
struct EveryPosition<'a> {
    records: &'a Records,
    out: &'a mut WeightsWriter,
    next_record: u64,
    unweighed: Range<u64>,
    taken: u64,
}

impl<'a> EveryPosition<'a> {
    fn new(records: &'a Records, out: &'a mut WeightsWriter) -> Self {
        Self {
            records,
            out,
            next_record: 0,
            unweighed: 0..0,
            taken: 0,
        }
    }

    fn push(&mut self, weight: f64) -> Result<()> {
        while self.unweighed.is_empty() && self.next_record < self.records.len() {
            self.unweighed = self.records.extent(self.next_record);
            self.next_record += 1;
        }
        let Some(position) = self.unweighed.next() else {
            return Err(Error::input(format_args!(
                "more numbers than the text's {} positions",
                self.records.letters()
            )));
        };
        self.taken += 1;
        limits::check_weight(weight)?;
        self.out.push(position, position + 1, weight)
    }

    fn finish(self) -> Result<()> {
        if self.taken == self.records.letters() {
            return Ok(());
        }
        Err(Error::input(format_args!(
            "{} numbers for {} positions; each needs one, gaps included",
            self.taken,
            self.records.letters()
        )))
    }
}
