//! An index of DNA whose size follows the number of *runs* in the BWT instead of the letters.
//!
//! Near copies of a stretch sort next to each other and have the same letter before them, so a
//! collection has few runs. `lines` holds them, `samples` and `locate` find positions, and `units`
//! says how many records and files a range of rows lies in.
//!
//! Arithmetic on stored values wraps and every walk is bounded, so a damaged file gives a wrong
//! answer or an error and nothing worse.

mod build;
mod line;
mod lines;
mod lines_writer;
mod locate;
mod samples;
mod search;
mod set;
mod units;
mod units_writer;
mod vectors;
mod walk;

pub use build::RepetitiveWriter;
pub use lines::CellBits;
pub use units::{KnownUnits, UnitCounts};

use crate::bwt::{Inverse, Outline, ShortStrings};
use crate::format::Container;
use crate::format::meta::Meta;
use crate::{Alphabet, Result};
use lines::Lines;
use samples::Samples;

/// The samples of the inverse suffix array are this many times `sample` apart.
const ISA_SPARSENESS: u64 = 128;

pub struct Repetitive {
    pub outline: Outline,
    sample: u64,
    lines: Lines,
    samples: Samples,
    inverse: Inverse,
    /// Serves as the table from which a search starts, and takes no room in the file.
    short: ShortStrings,
}

impl Repetitive {
    pub fn load(file: &Container, meta: &Meta, outline: Outline) -> Result<Self> {
        if outline.codes.alphabet != Alphabet::Dna {
            return Err(file.damaged("it is repetitive, but not of dna"));
        }
        Ok(Self {
            outline,
            sample: meta.sample,
            lines: Lines::load(file, meta)?,
            samples: Samples::load(file, meta)?,
            inverse: Inverse::load(file, meta.span, ISA_SPARSENESS * meta.sample)?,
            short: ShortStrings::new(4, meta.rows),
        })
    }
}
