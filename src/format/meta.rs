//! The `meta` section of an index: its settings and sizes, as JSON.
//!
//! These names are the file format. A new field needs `#[serde(default)]`.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::Container;
use crate::{Alphabet, Error, Result, limits};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Meta {
    pub alphabet: String,
    /// Positions of the indexed text: all letters and gaps, and a separator after each record.
    pub span: u64,
    /// Suffix-array rows: one for each letter and one for the end of each gap-free segment.
    pub rows: u64,
    pub tau: u64,
    pub sample: u64,
    /// In a repetitive index, this sizes the cells.
    pub superblock_bits: u32,
    /// Letters that the prefix table resolves.
    pub prefix_letters: u32,
    pub lcp: bool,
    pub gaps: Vec<Gap>,
    /// The highest stored moment; present when there are weights.
    pub moments: Option<u32>,
    pub within: Vec<String>,
    /// The bits of z as an `f64`; present for a weighted sequence.
    pub z_bits: Option<u64>,
    /// The runs of equal letters in the BWT; present in a repetitive index.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub runs: Option<u64>,
}

impl Meta {
    pub fn load(file: &Container) -> Result<(Self, Alphabet)> {
        let meta: Self = file.meta()?;
        let sane = (1..=limits::SPAN).contains(&meta.span)
            && meta.rows <= meta.span
            && (meta.runs.is_some() || meta.rows / 3 <= file.len())
            && (1..=limits::TAU).contains(&meta.tau)
            && (1..=limits::SAMPLE).contains(&meta.sample)
            && (7..=23).contains(&meta.superblock_bits)
            && meta.prefix_letters <= 32
            && meta.gaps.len() <= limits::GAPS
            && meta.gaps.iter().all(|gap| gap.least <= gap.greatest)
            && meta.within.len() <= limits::INTERVAL_SETS
            && meta.moments.is_none_or(|power| power <= limits::MOMENT)
            && meta.z().is_none_or(|z| (1.0..=limits::Z).contains(&z));
        match Alphabet::named(&meta.alphabet) {
            Some(alphabet) if sane => Ok((meta, alphabet)),
            _ => Err(file.damaged("its settings are out of range")),
        }
    }

    pub fn z(&self) -> Option<f64> {
        self.z_bits.map(f64::from_bits)
    }
}

/// The distances at which `consecutive` and `gapped` count a pair. It is stored as `[A, B]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[u64; 2]", into = "[u64; 2]")]
pub struct Gap {
    pub least: u64,
    pub greatest: u64,
}

impl Gap {
    pub fn check(self) -> Result<()> {
        if self.least > self.greatest {
            return Err(Error::usage(format_args!(
                "the gap {self} is reversed; the smaller distance comes first"
            )));
        }
        Ok(())
    }
}

impl From<RangeInclusive<u64>> for Gap {
    fn from(distances: RangeInclusive<u64>) -> Self {
        Self::from([*distances.start(), *distances.end()])
    }
}

impl From<[u64; 2]> for Gap {
    fn from([least, greatest]: [u64; 2]) -> Self {
        Self { least, greatest }
    }
}

impl From<Gap> for [u64; 2] {
    fn from(gap: Gap) -> Self {
        [gap.least, gap.greatest]
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.least, self.greatest)
    }
}
