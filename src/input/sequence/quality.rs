//! The scale of one FASTQ file's qualities.

use crate::escape::quoted;
use crate::event::Listener;
use crate::{Error, Result, Setting};

const USUAL_OFFSET: u8 = 33;

pub struct Qualities {
    stated_offset: Option<u8>,
    least: u8,
    greatest: u8,
    shifted: Vec<u8>,
}

impl Qualities {
    pub fn new(stated_offset: Option<u8>) -> Self {
        Self {
            stated_offset,
            least: u8::MAX,
            greatest: 0,
            shifted: Vec::new(),
        }
    }

    pub fn as_phred_33<'s>(&'s mut self, scores: &'s [u8]) -> Result<&'s [u8]> {
        let offset = self.stated_offset.unwrap_or(USUAL_OFFSET);
        for &score in scores {
            self.least = self.least.min(score);
            self.greatest = self.greatest.max(score);
        }
        if self.least < offset {
            return Err(Error::input(format_args!(
                "{} is not a Phred+{offset} quality; see {}",
                quoted(&[self.least]),
                Setting::QualityOffset.mention()
            )));
        }
        if offset == USUAL_OFFSET {
            return Ok(scores);
        }
        self.shifted.clear();
        self.shifted
            .extend(scores.iter().map(|score| score - offset + USUAL_OFFSET));
        Ok(&self.shifted)
    }

    /// Old Illumina files run from `;` to `i`. In Phred+33 that would be no score under 26, and some over 41.
    pub fn warn_if_unlikely(&self, label: &str, listener: &Listener) {
        let looks_old = self.least >= b';' && (b'K'..=b'j').contains(&self.greatest);
        if looks_old && self.stated_offset.is_none() {
            let offset = Setting::QualityOffset.mention();
            listener.warn(format_args!(
                "{label}: the qualities look like Phred+64, and were taken as Phred+33; say which with {offset}"
            ));
        }
    }
}
