//! The samples of the suffix array and of its inverse, and the positions of the heads.

use super::lines::Layout;
use crate::Result;
use crate::bwt::{Inverse, InverseWriter};
use crate::format::meta::Meta;
use crate::format::{Container, Writer};
use crate::succinct::{Packed, PackedWriter, SortedWriter, Sparse};
use crate::sys::spool::Scratch;

/// SA samples for each ISA sample. A walk from the latter is rarer, and runs beside others.
const ISA_SPARSENESS: u64 = 4;

pub struct Samples {
    /// Position / `sample` of each marked row.
    pub marked: Packed,
    spilled: Option<Spilled>,
    /// The position of each row that starts a segment, where an LF walk has to stop.
    pub heads: Packed,
    /// The row of every position that is a multiple of `ISA_SPARSENESS * sample`.
    pub inverse: Inverse,
}

/// The marks for which their lines have no room.
struct Spilled {
    rows: Sparse,
    /// Position / `sample` of each.
    samples: Packed,
}

impl Samples {
    pub fn load(file: &Container, meta: &Meta) -> Result<Self> {
        let mut samples = Self {
            marked: Packed::load(file, "sa")?,
            spilled: None,
            heads: Packed::load(file, "bwt.heads.positions")?,
            inverse: Inverse::load(file, meta.span, ISA_SPARSENESS * meta.sample)?,
        };
        if file.has("sa.spilled") {
            samples.spilled = Some(Spilled {
                rows: Sparse::load(file, "sa.spilled.rows")?,
                samples: Packed::load(file, "sa.spilled")?,
            });
        }
        Ok(samples)
    }

    /// Position / `sample` of a row, if it has a mark that spilled.
    #[inline(always)]
    pub fn spilled_at(&self, row: u64) -> Option<u64> {
        let spilled = self.spilled.as_ref()?;
        Some(spilled.samples.get(spilled.rows.rank_if_member(row)?))
    }

    /// Overlaps the misses that `spilled_at` would have for these rows.
    #[inline(always)]
    pub fn prefetch_spilled(&self, rows: impl Iterator<Item = u64> + Clone) {
        let Some(spilled) = &self.spilled else { return };
        for row in rows.clone() {
            spilled.rows.prefetch_directory(row);
        }
        for row in rows {
            spilled.rows.prefetch_members(row);
        }
    }
}

pub struct SamplesWriter {
    layout: Layout,
    span: u64,
    rows: u64,
    sample: u64,
    marked: PackedWriter,
    spilled: PackedWriter,
    spilled_rows: SortedWriter,
    /// The line of the latest mark, and how many it has.
    line: u64,
    marks_in_line: u64,
    head_rows: PackedWriter,
    head_positions: PackedWriter,
    inverse: InverseWriter,
}

impl SamplesWriter {
    pub fn new(scratch: &Scratch, meta: &Meta, layout: Layout) -> Self {
        Self {
            layout,
            span: meta.span,
            rows: meta.rows,
            sample: meta.sample,
            marked: PackedWriter::new(scratch, meta.span / meta.sample),
            spilled: PackedWriter::new(scratch, meta.span / meta.sample),
            spilled_rows: SortedWriter::new(scratch),
            line: 0,
            marks_in_line: 0,
            head_rows: PackedWriter::new(scratch, meta.rows),
            head_positions: PackedWriter::new(scratch, meta.span),
            inverse: InverseWriter::new(scratch, ISA_SPARSENESS * meta.sample),
        }
    }

    /// Takes a row whose position is sampled, and says whether its line has room for the mark.
    pub fn push_mark(&mut self, row: u64, position: u64) -> Result<bool> {
        let sample = position / self.sample;
        self.inverse.offer(row, position)?;
        let line = row / self.layout.digits();
        if line != self.line {
            self.line = line;
            self.marks_in_line = 0;
        }
        self.marks_in_line += 1;
        let has_room = self.marks_in_line <= self.layout.marks();
        if has_room {
            self.marked.push(sample)?;
        } else {
            self.spilled.push(sample)?;
            self.spilled_rows.push(row)?;
        }
        Ok(has_room)
    }

    pub fn push_head(&mut self, row: u64, position: u64) -> Result<()> {
        self.head_rows.push(row)?;
        self.head_positions.push(position)
    }

    /// `isa_window` is how many ISA samples may be in memory at once.
    pub fn finish(self, out: &mut Writer, isa_window: u64) -> Result<()> {
        self.inverse.finish(out, self.span, self.rows, isa_window)?;
        self.head_rows.finish(out, "bwt.heads.rows")?;
        self.head_positions.finish(out, "bwt.heads.positions")?;
        if self.spilled.len() > 0 {
            self.spilled.finish(out, "sa.spilled")?;
            self.spilled_rows.finish_sparse(out, "sa.spilled.rows")?;
        }
        self.marked.finish(out, "sa")
    }
}
