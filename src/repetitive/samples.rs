//! What locating needs, in space that follows the runs.
//!
//! Two neighbouring rows of one run are still neighbours after a step. So along the text, the distance
//! to the position of the row above changes only where a row starts a run (Gagie, Navarro and Prezza).
//! Such places crowd around the variants, so most can be left out (Cobas, Gagie and Navarro):
//!
//! - That distance is stored only for the *stretches* of at least `sample` positions without a change.
//! - The position of a row that ends a run is stored only for the first in each `sample` positions.

use std::ops::Range;

use bitvec::prelude::*;

use super::set::Set;
use crate::Result;
use crate::format::meta::Meta;
use crate::format::{Container, Writer};
use crate::succinct::{Packed, PackedWriter};
use crate::sys::map::Buffer;
use crate::sys::spool::{Scratch, Spool};
use crate::sys::stretches::{Stretch, StretchSorter};
use crate::text::packed::PackedText;

pub struct Samples {
    rows: Set,
    positions: Packed,
    stretch_starts: Set,
    stretch_ends: Packed,
    /// The position of the row above, less the own, plus the span.
    shifts: Packed,
}

impl Samples {
    pub fn load(file: &Container, meta: &Meta) -> Result<Self> {
        Ok(Self {
            rows: Set::load(file, "sa.rows", meta.rows)?,
            positions: Packed::load(file, "sa")?,
            stretch_starts: Set::load(file, "sa.above.starts", meta.span)?,
            stretch_ends: Packed::load(file, "sa.above.ends")?,
            shifts: Packed::load(file, "sa.above")?,
        })
    }

    #[inline(always)]
    pub fn position_of(&self, row: u64) -> Option<u64> {
        Some(self.positions.get(self.rows.rank_if_member(row)?))
    }

    /// The first half of `above`. It starts loading what the second reads.
    #[inline(always)]
    pub fn near(&self, position: u64) -> Range<u64> {
        let stretches = self.stretch_starts.near(position);
        self.stretch_ends.prefetch_near(stretches.start);
        self.shifts.prefetch_near(stretches.start);
        stretches
    }

    /// The position of the row above that of `position`, if a stretch holds it.
    #[inline(always)]
    pub fn above(&self, position: u64, near: Range<u64>, span: u64) -> Option<u64> {
        let stretch = self.stretch_starts.last_up_to(position, &near)?;
        let above = position.wrapping_add(self.shifts.get(stretch));
        (position < self.stretch_ends.get(stretch)).then_some(above.wrapping_sub(span))
    }
}

/// Where one run ends and the next starts.
pub struct Edge {
    /// The last row of the one, and its position.
    pub row: u64,
    pub position: u64,
    /// That of the next row. After the last row it is the span.
    pub next_position: u64,
}

pub struct SamplesWriter<'a> {
    text: &'a PackedText,
    sample: u64,
    edges: Spool,
}

impl<'a> SamplesWriter<'a> {
    pub fn new(text: &'a PackedText, sample: u64, scratch: &Scratch) -> Self {
        Self {
            text,
            sample,
            edges: scratch.spool(),
        }
    }

    /// Takes them in order of row. Each head is a run of its own.
    pub fn push(&mut self, edge: Edge) -> Result<()> {
        self.edges.push_word(edge.row)?;
        self.edges.push_word(edge.position)?;
        self.edges.push_word(edge.next_position)
    }

    fn for_each_edge(&self, mut visit: impl FnMut(Edge) -> Result<()>) -> Result<()> {
        let mut reader = self.edges.reader();
        while let Some([row, position, next_position]) = reader.words()? {
            visit(Edge {
                row,
                position,
                next_position,
            })?;
        }
        Ok(())
    }

    /// A bit for each position, and one for the span.
    fn bitmap(&self, position_of: fn(Edge) -> u64) -> Result<Buffer<u64>> {
        let mut words = Buffer::<u64>::zeroed(self.text.len as usize / 64 + 1)?;
        self.for_each_edge(|edge| {
            let position = position_of(edge);
            words[position as usize / 64] |= 1 << (position % 64);
            Ok(())
        })?;
        Ok(words)
    }

    /// `memory` is for putting the stretches in text order.
    pub fn finish(self, out: &mut Writer, rows: u64, memory: u64) -> Result<()> {
        self.write_positions(out, rows)?;
        let stretches = self.long_stretches(&out.scratch, memory)?;
        let span = self.text.len;
        let mut starts = out.scratch.spool();
        let mut ends = PackedWriter::new(&out.scratch, span);
        let mut shifts = PackedWriter::new(&out.scratch, 2 * span);
        stretches.for_each(|stretch| {
            starts.push_word(stretch.start)?;
            ends.push(stretch.end)?;
            shifts.push(stretch.value)
        })?;
        Set::write(out, "sa.above.starts", &starts, span)?;
        ends.finish(out, "sa.above.ends")?;
        shifts.finish(out, "sa.above")
    }

    fn write_positions(&self, out: &mut Writer, rows: u64) -> Result<()> {
        let words = self.bitmap(|edge| edge.position)?;
        let run_ends = words.view_bits::<Lsb0>();
        let mut sampled = out.scratch.spool();
        let mut positions = PackedWriter::new(&out.scratch, self.text.len);
        self.for_each_edge(|Edge { row, position, .. }| {
            let earlier = (position - position % self.sample) as usize..position as usize;
            // No step leads on from a head.
            if run_ends[earlier].not_any() || self.text.before(position) == 0 {
                sampled.push_word(row)?;
                positions.push(position)?;
            }
            Ok(())
        })?;
        Set::write(out, "sa.rows", &sampled, rows)?;
        positions.finish(out, "sa")
    }

    fn long_stretches(&self, scratch: &Scratch, memory: u64) -> Result<StretchSorter> {
        let span = self.text.len;
        let words = self.bitmap(|edge| edge.next_position)?;
        let run_starts = words.view_bits::<Lsb0>();
        let mut stretches = StretchSorter::new(scratch, span, memory);
        self.for_each_edge(|edge| {
            let start = edge.next_position;
            let Some(between) = run_starts[start as usize + 1..].first_one() else {
                return Ok(());
            };
            let len = between as u64 + 1;
            if len < self.sample {
                return Ok(());
            }
            stretches.push(Stretch {
                start,
                end: start + len,
                value: edge.position + span - start,
            })
        })?;
        Ok(stretches)
    }
}
