//! Puts weights on the records, and writes their sections.

use std::ops::Range;
use std::path::Path;

use bitvec::prelude::*;

use super::WeightSource;
use super::placer::Placer;
use crate::annotation::weights::WeightsWriter;
use crate::escape::quoted;
use crate::event::Listener;
use crate::format::Writer;
use crate::input::bytes::stream::{Stream, Watch};
use crate::input::table::fields::Interval;
use crate::input::table::lines::Lines;
use crate::input::track::{self, Expected, RowKind, TrackKind};
use crate::sys::map::Buffer;
use crate::sys::spool::{Scratch, Spool};
use crate::sys::stretches::{Stretch, StretchSorter};
use crate::text::catalog::{Catalog, RowCount};
use crate::text::records::Records;
use crate::{Error, Result, limits};

const MISSING: &str = "value(s) are missing, and weigh 0";

pub struct Annotator<'a> {
    pub records: &'a Records,
    pub watch: &'a Watch,
    /// How much rows may take while they are sorted.
    pub row_memory: u64,
}

impl Annotator<'_> {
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
            WeightSource::Values(values) => self.weigh_by_values(values, &mut weights)?,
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
            positions.push(value).map_err(|error| error.at("weights"))?;
        }
        positions.finish("weights", &self.watch.listener)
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
                positions.finish(&label, &self.watch.listener)
            }
            TrackKind::Rows(kind) => {
                let rows = self.track_rows(stream, kind, scratch)?;
                rows.for_each(|row| weights.push(row.start, row.end, f64::from_bits(row.value)))
            }
        }
    }

    fn track_rows(
        &self,
        stream: Stream,
        kind: RowKind,
        scratch: &Scratch,
    ) -> Result<StretchSorter> {
        let label = stream.label.clone();
        let span = self.records.span();
        let mut placer = Placer::new(self.records);
        let mut missing = RowCount::default();
        let mut rows = StretchSorter::new(scratch, span, self.row_memory);
        // A bit for each position that has its weight, so that an overlap is caught at its line.
        let mut weighed = Buffer::<usize>::zeroed(span.div_ceil(usize::BITS.into()) as usize)?;
        track::read_rows(stream, kind, scratch, &mut |row| {
            if !row.value.is_nan() {
                limits::check_weight(row.value)?;
            }
            let interval = Interval {
                name: row.name,
                start: row.start,
                end: row.end,
                counts_from: row.counts_from,
                line: row.line,
            };
            let Some(region) = placer.place(&interval)? else {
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
            if row.value.is_nan() {
                missing.add(row.line);
                return Ok(());
            }
            rows.push(Stretch {
                start,
                end,
                value: row.value.to_bits(),
            })
        })?;
        placer.finish(&label, &self.watch.listener)?;
        missing.warn(&label, MISSING, &self.watch.listener);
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
    missing: RowCount,
}

impl<'a> EveryPosition<'a> {
    fn new(records: &'a Records, out: &'a mut WeightsWriter) -> Self {
        Self {
            records,
            out,
            next_record: 0,
            unweighed: 0..0,
            taken: 0,
            missing: RowCount::default(),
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
        if weight.is_nan() {
            self.missing.add(0);
            return self.out.push(position, position + 1, 0.0);
        }
        limits::check_weight(weight)?;
        self.out.push(position, position + 1, weight)
    }

    fn finish(self, label: &str, listener: &Listener) -> Result<()> {
        if self.taken == self.records.letters() {
            self.missing.warn(label, MISSING, listener);
            return Ok(());
        }
        Err(Error::input(format_args!(
            "{label}: {} numbers for {} positions; each needs one, gaps included",
            self.taken,
            self.records.letters()
        )))
    }
}
