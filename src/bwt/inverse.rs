//! Samples of the inverse suffix array: the row of every so many positions.
//!
//! A backward step from a position's row gives the letter before it. So a stretch of the text is cut
//! into pieces at the samples, and each is read from its end.

use std::ops::Range;

use super::Outline;
use crate::Result;
use crate::format::{Container, Writer};
use crate::succinct::bits::is_multiple;
use crate::succinct::{Packed, PackedWriter};
use crate::sys::map::Buffer;
use crate::sys::spool::{Scratch, Spool};

pub struct Inverse {
    rows: Packed,
    stride: u64,
}

/// Some positions, and the row of the one after them.
pub struct Piece {
    pub positions: Range<u64>,
    pub end_row: u64,
}

impl Inverse {
    pub fn load(file: &Container, span: u64, stride: u64) -> Result<Self> {
        let rows = Packed::load(file, "isa")?;
        if rows.len() != span.div_ceil(stride) {
            return Err(file.damaged("its samples have the wrong size"));
        }
        Ok(Self { rows, stride })
    }

    /// Calls `visit` with pieces that cover the letters of `range`. The last may reach past it.
    #[inline]
    pub fn for_each_piece(
        &self,
        outline: &Outline,
        range: Range<u64>,
        mut visit: impl FnMut(Piece),
    ) {
        for (segment, wanted) in outline.segments_in(range) {
            let segment_end = outline.segment_end(segment);
            let mut from = wanted.start;
            while from < wanted.end {
                let sample = from / self.stride + 1;
                let to = segment_end.min(sample * self.stride);
                // The first rows are the segments' ends.
                let end_row = if to == segment_end {
                    segment
                } else {
                    self.rows.get(sample)
                };
                visit(Piece {
                    positions: from..to,
                    end_row,
                });
                from = to;
            }
        }
    }
}

pub struct InverseWriter {
    stride: u64,
    /// (sample's number, row), in row order.
    pairs: Spool,
}

impl InverseWriter {
    pub fn new(scratch: &Scratch, stride: u64) -> Self {
        Self {
            stride,
            pairs: scratch.spool(),
        }
    }

    /// Keeps the row if its position is sampled.
    #[inline(always)]
    pub fn offer(&mut self, row: u64, position: u64) -> Result<()> {
        if is_multiple(position, self.stride) {
            self.pairs.push_word(position / self.stride)?;
            self.pairs.push_word(row)?;
        }
        Ok(())
    }

    /// `window_len` is how many samples may be in memory at once.
    pub fn finish(self, out: &mut Writer, span: u64, rows: u64, window_len: u64) -> Result<()> {
        let samples = span.div_ceil(self.stride);
        let mut inverse = PackedWriter::new(&out.scratch, rows);
        for first in (0..samples).step_by(window_len as usize) {
            let mut window = Buffer::<u64>::zeroed(window_len.min(samples - first) as usize)?;
            let rows = &mut *window;
            let mut pairs = self.pairs.reader();
            while let Some([sample, row]) = pairs.words()? {
                if let Some(slot) = rows.get_mut(sample.wrapping_sub(first) as usize) {
                    *slot = row;
                }
            }
            for &row in &*rows {
                inverse.push(row)?;
            }
        }
        inverse.finish(out, "isa")
    }
}
