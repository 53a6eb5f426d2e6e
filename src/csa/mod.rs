//! The compressed suffix array: the BWT with rank, and samples of the SA and the ISA.
//!
//! The first rows are the segments' ends, in text order; the suffixes that start at a letter
//! follow. Arithmetic on stored values wraps and every walk is bounded, so a damaged file gives
//! a wrong answer or an error and nothing worse.

mod build;
mod iupac;
mod lcp;
mod lines;
mod lines_writer;
mod locate;
mod prefixes;
mod search;
mod shape;
mod walk;

use std::ops::Range;

pub use build::CsaWriter;
pub use iupac::search_sets;
pub use lcp::{Lcp, LcpWriter};
#[cfg(test)]
pub use locate::LOCATED;

use crate::format::Container;
use crate::format::meta::Meta;
use crate::succinct::{Packed, Sorted};
use crate::text::codes::Codes;
use crate::{Alphabet, Error, Result, Setting};
use lines::Lines;
use shape::Shape;

/// SA samples for each ISA sample. Any denser, and a human index outgrows its FASTA file.
const ISA_SPARSENESS: u64 = 4;

/// Consecutive suffix-array rows.
pub type Rows = Range<u64>;

pub struct Csa {
    pub label: String,
    pub codes: Codes,
    pub rows: u64,
    pub span: u64,
    pub sample: u64,
    lines: Lines,
    shape: Shape,
    /// Position / `sample` of each marked row.
    sa_samples: Packed,
    /// The row of every position that is a multiple of `ISA_SPARSENESS * sample`.
    isa_samples: Packed,
    /// The position of each row that starts a segment, where an LF walk has to stop.
    head_positions: Packed,
    segment_starts: Packed,
    segment_ends: Sorted,
    /// The first row and the end row of each string of `prefix_letters` letters.
    prefixes: Packed,
    prefix_letters: usize,
}

impl Csa {
    pub fn load(file: &Container, meta: &Meta, alphabet: Alphabet) -> Result<Self> {
        let codes = Codes::load(file, alphabet)?;
        let shape = Shape::load(file, codes.sigma())?;
        let csa = Self {
            label: file.label.clone(),
            rows: meta.rows,
            span: meta.span,
            sample: meta.sample,
            lines: Lines::load(file, meta.superblock_bits, shape.root_offsets())?,
            shape,
            sa_samples: Packed::load(file, "sa")?,
            isa_samples: Packed::load(file, "isa")?,
            head_positions: Packed::load(file, "bwt.heads.positions")?,
            segment_starts: Packed::load(file, "segments.starts")?,
            segment_ends: Sorted::load(file, "segments.ends")?,
            prefixes: Packed::load(file, "prefixes")?,
            prefix_letters: meta.prefix_letters as usize,
            codes,
        };
        if csa.segments() > csa.rows
            || csa.isa_samples.len() != csa.span.div_ceil(ISA_SPARSENESS * csa.sample)
        {
            return Err(file.damaged("its samples have the wrong size"));
        }
        Ok(csa)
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

    pub fn damaged(&self) -> Error {
        let verify = Setting::Verify.mention();
        let cause = format_args!("its sections contradict each other; {verify} says which changed");
        Error::damaged(&self.label, cause)
    }
}
