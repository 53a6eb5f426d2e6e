//! Writes a repetitive index from the stream of sorted suffixes.

use super::ISA_SPARSENESS;
use super::lines::CellBits;
use super::lines_writer::LinesWriter;
use super::samples::{Edge, SamplesWriter};
use super::units_writer::UnitsWriter;
use crate::Result;
use crate::annotation::Annotations;
use crate::bwt::{InverseWriter, Outline};
use crate::format::Writer;
use crate::format::meta::Meta;
use crate::sort::Suffix;
use crate::text::buckets::Buckets;
use crate::text::packed::PackedText;

pub struct RepetitiveWriter<'a> {
    text: &'a PackedText,
    cell_mask: u64,
    lines: LinesWriter,
    samples: SamplesWriter<'a>,
    inverse: InverseWriter,
    units: Option<UnitsWriter<'a>>,
    row: u64,
    /// The BWT letter and the position of the latest row.
    letter: u32,
    position: u64,
}

impl<'a> RepetitiveWriter<'a> {
    pub fn new(
        out: &mut Writer,
        buckets: &'a Buckets,
        annotations: &'a Annotations,
        meta: &Meta,
    ) -> Result<Self> {
        let mut first_rows = [buckets.segments; 4];
        for (base, count) in buckets.letter_counts(4).into_iter().enumerate() {
            for later in &mut first_rows[base + 1..] {
                *later += count;
            }
        }
        Ok(Self {
            text: buckets.text,
            cell_mask: (1 << meta.superblock_bits) - 1,
            lines: LinesWriter::new(out, CellBits(meta.superblock_bits), first_rows)?,
            samples: SamplesWriter::new(buckets.text, meta.sample, &out.scratch),
            inverse: InverseWriter::new(&out.scratch, ISA_SPARSENESS * meta.sample),
            units: UnitsWriter::new(annotations, &out.scratch)?,
            row: 0,
            letter: 0,
            position: 0,
        })
    }

    pub fn push(&mut self, out: &mut Writer, suffixes: &[Suffix]) -> Result<()> {
        for suffix in suffixes {
            let letter = suffix.before();
            if (letter != self.letter) | (letter == 0) | (self.row & self.cell_mask == 0) {
                self.end_run(suffix.position())?;
                let base = (letter as usize).checked_sub(1);
                self.lines.push(out, self.row, base)?;
                self.letter = letter;
            }
            self.inverse.offer(self.row, suffix.position())?;
            self.position = suffix.position();
            self.row += 1;
        }
        match &mut self.units {
            Some(units) => units.push(suffixes),
            None => Ok(()),
        }
    }

    fn end_run(&mut self, next_position: u64) -> Result<()> {
        let Some(row) = self.row.checked_sub(1) else {
            return Ok(());
        };
        self.samples.push(Edge {
            row,
            position: self.position,
            next_position,
        })
    }

    /// `memory` is for putting samples in text order. A bit for each position comes on top.
    pub fn finish(mut self, out: &mut Writer, runs: u64, memory: u64) -> Result<()> {
        let span = self.text.len;
        self.end_run(span)?;
        self.lines.finish(out, self.row)?;
        if let Some(units) = self.units {
            units.finish(out, runs)?;
        }
        self.samples.finish(out, self.row, memory)?;
        self.inverse
            .finish(out, span, self.row, memory.div_ceil(8))?;
        Outline::write_segments(out, self.text)
    }
}
