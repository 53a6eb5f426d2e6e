//! The compressed suffix array: the BWT with rank, and samples of the SA and the ISA.
//!
//! The first rows are the segments' ends, in text order; the suffixes that start at a letter
//! follow. Arithmetic on stored values wraps and every walk is bounded, so a damaged file gives
//! a wrong answer or an error and nothing worse.

mod batch;
mod build;
mod compare;
mod descend;
mod forms;

mod kept_text;
mod lcp;
mod lines;
mod locate;
mod motif;
mod prefixes;
mod samples;
mod search;
mod shape;
mod short_strings;
mod walk;

use std::ops::Range;

pub use build::CsaWriter;
pub use forms::Forms;
pub use kept_text::KeptText;
pub use lcp::{Lcp, LcpWriter};
pub use motif::{Finder, Forced, MOTIFS_AT_ONCE, Motif, Places, Wanted};
#[cfg(test)]
pub use {lines::Layout, locate::LOCATED};

use crate::format::Container;
use crate::format::meta::Meta;
use crate::succinct::{Packed, Sorted};
use crate::text::codes::Codes;
use crate::{Alphabet, Error, Result, Setting};
use lines::Lines;
use prefixes::Prefixes;
use samples::Samples;
use shape::Shape;
use short_strings::ShortStrings;

/// Consecutive suffix-array rows.
pub type Rows = Range<u64>;

/// Some occurrences of a pattern.
#[derive(Clone)]
pub enum Found {
    Rows(Rows),
    /// One that was found by comparing with the text, so that its position is known but not its row.
    /// Such a string has no more occurrences than letters, and all are of this kind.
    At(u64),
}

impl Found {
    #[inline(always)]
    pub fn count(&self) -> u64 {
        match self {
            Self::Rows(rows) => rows.end - rows.start,
            Self::At(_) => 1,
        }
    }
}

pub struct Csa {
    pub label: String,
    pub codes: Codes,
    pub rows: u64,
    pub span: u64,
    pub sample: u64,
    lines: Lines,
    shape: Shape,
    samples: Samples,
    prefixes: Prefixes,
    short: ShortStrings,
    segment_starts: Packed,
    segment_ends: Sorted,
    text: Option<KeptText>,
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
            samples: Samples::load(file, meta)?,
            prefixes: Prefixes::load(file, meta, codes.sigma())?,
            short: ShortStrings::new(codes.sigma(), meta.rows),
            segment_starts: Packed::load(file, "segments.starts")?,
            segment_ends: Sorted::load(file, "segments.ends")?,
            text: KeptText::load(file, meta.span, codes.sigma())?,
            codes,
        };
        if csa.segments() > csa.rows {
            return Err(file.damaged("it has more segments than rows"));
        }
        Ok(csa)
    }

    pub fn keeps_text(&self) -> bool {
        self.text.is_some()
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
}
