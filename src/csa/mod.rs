//! The compressed suffix array: the BWT with rank, and samples of the SA and the ISA.
//!
//! Arithmetic on stored values wraps and every walk is bounded, so a damaged file gives a wrong
//! answer or an error and nothing worse.

mod batch;
mod build;
mod compare;
mod derived;
mod descend;
mod forms;
mod kept_text;
mod lcp;
mod lines;
mod locate;
mod prefixes;
mod samples;
mod search;
mod shape;
mod walk;

pub use build::CsaWriter;
pub use forms::Forms;
pub use kept_text::KeptText;
pub use lcp::{Lcp, LcpWriter};
#[cfg(test)]
pub use {derived::DerivedLetters, lines::Layout};

use crate::Result;
use crate::bwt::{Outline, ShortStrings};
use crate::format::Container;
use crate::format::meta::Meta;
use lcp::StoredLcp;
use lines::Lines;
use prefixes::Prefixes;
use samples::Samples;
use shape::Shape;

pub struct Csa {
    pub outline: Outline,
    pub sample: u64,
    lines: Lines,
    shape: Shape,
    samples: Samples,
    prefixes: Prefixes,
    short: ShortStrings,
    text: Option<KeptText>,
    lcp: Option<StoredLcp>,
}

impl Csa {
    pub fn load(file: &Container, meta: &Meta, outline: Outline) -> Result<Self> {
        let sigma = outline.codes.sigma();
        let shape = Shape::load(file, sigma)?;
        let prefixes = Prefixes::load(file, meta, &outline.codes)?;
        Ok(Self {
            outline,
            sample: meta.sample,
            lines: Lines::load(file, meta.superblock_bits, shape.root_offsets())?,
            shape,
            samples: Samples::load(file, meta)?,
            prefixes,
            short: ShortStrings::new(sigma, meta.rows),
            text: KeptText::load(file, meta.span, sigma)?,
            lcp: meta.lcp.then(|| StoredLcp::load(file)).transpose()?,
        })
    }

    pub fn keeps_text(&self) -> bool {
        self.text.is_some()
    }

    #[cfg(test)]
    pub fn has_derived_table(&self) -> bool {
        self.prefixes.is_derived()
    }

    pub fn lcp(&self) -> Option<Lcp<'_>> {
        Some(self.lcp.as_ref()?.over(self))
    }
}
