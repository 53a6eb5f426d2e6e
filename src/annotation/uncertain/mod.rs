//! Weighted sequences: each position is a distribution over letters.
//!
//! The index is built on ⌊z⌋ ordinary strings, laid end to end, that between them hold every
//! occurrence of probability at least 1/z. The matrix keeps only the uncertain positions.

mod family;

use std::ops::Range;

use crate::Result;
use crate::format::{Container, Writer};

use crate::succinct::{Packed, PackedWriter, Sorted, SortedWriter};
use crate::text::codes::{Codes, Pattern};
use crate::text::packed::{PackedText, TextWriter};

/// A probability this much below 1/z, relatively, still counts: it is 1/z but for rounding.
const TOLERANCE: f64 = 1e-9;

/// The family is built for a slightly larger z, so that it holds all that the tolerance admits.
fn generous(z: f64) -> f64 {
    z * (1.0 + 3.0 * TOLERANCE)
}

pub fn strings_for(z: f64) -> u64 {
    generous(z) as u64
}

#[inline(always)]
pub fn is_probable(probability: f64, z: f64) -> bool {
    probability * z >= 1.0 - TOLERANCE
}

pub struct Uncertain {
    pub z: f64,
    /// The span of one string.
    pub span: u64,
    sigma: u64,
    positions: Sorted,
    /// The bits of each letter's probability at each uncertain position.
    probabilities: Packed,
}

impl Uncertain {
    pub fn load(file: &Container, z: f64, span: u64) -> Result<Self> {
        let positions = Sorted::load(file, "uncertain.positions")?;
        let probabilities = Packed::load(file, "uncertain.probabilities")?;
        Ok(Self {
            z,
            span,
            sigma: probabilities.len() / positions.len().max(1),
            positions,
            probabilities,
        })
    }

    /// The position in the sequence of a position in any string of the family.
    #[inline]
    pub fn project(&self, position: u64) -> u64 {
        position % self.span
    }

    /// The probability of a pattern that some string has at `start`, if it is at least 1/z.
    pub fn probability(&self, start: u64, length: u64, pattern: Pattern) -> Option<f64> {
        let probability = self.times_letters(1.0, start, 0..length, pattern);
        (probability > 0.0).then_some(probability)
    }

    /// `probability` times that of the pattern's letters at `offsets`; 0 if that is below 1/z.
    pub fn times_letters(
        &self,
        mut probability: f64,
        start: u64,
        offsets: Range<u64>,
        pattern: Pattern,
    ) -> f64 {
        let first = self.count_below(start + offsets.start);
        for index in first
            ..self
                .positions
                .len()
                .min(first + (offsets.end - offsets.start))
        {
            let offset = self.positions.get(index).wrapping_sub(start);
            if offset >= offsets.end {
                break;
            }
            probability *= self.of_letter(index, pattern(offset));
            if !is_probable(probability, self.z) {
                return 0.0;
            }
        }
        probability
    }

    /// The uncertain positions before `position`.
    #[inline]
    pub fn count_below(&self, position: u64) -> u64 {
        position
            .checked_sub(1)
            .map_or(0, |before| self.positions.count_up_to(before))
    }

    #[inline]
    fn of_letter(&self, index: u64, code: u32) -> f64 {
        let letter = u64::from(code.saturating_sub(1));
        f64::from_bits(self.probabilities.get(index * self.sigma + letter))
    }

    /// Adds, for each position of `range`, the probability of the letter that `code_at` gives it, or 1
    /// if it is certain.
    pub fn read(&self, range: Range<u64>, code_at: impl Fn(u64) -> u32, factors: &mut Vec<f64>) {
        let first = factors.len();
        factors.resize(first + (range.end - range.start) as usize, 1.0);
        for index in self.count_below(range.start)..self.count_below(range.end) {
            let position = self.positions.get(index);
            factors[first + (position - range.start) as usize] =
                self.of_letter(index, code_at(position));
        }
    }
}

/// One letter's probability at one global position.
#[derive(Clone, Copy)]
pub struct Share {
    pub position: u64,
    pub letter: u8,
    pub probability: f64,
}

/// The uncertain positions of a sequence, ascending, with a probability for each letter code.
pub struct Distributions {
    pub sigma: usize,
    pub positions: Vec<u64>,
    pub probabilities: Vec<f64>,
}

impl Distributions {
    /// `shares` are in order of position. Those of gap letters match nothing, and are dropped.
    pub fn new(shares: &[Share], codes: &Codes) -> Self {
        let mut matrix = Self {
            sigma: codes.sigma() as usize,
            positions: Vec::new(),
            probabilities: Vec::new(),
        };
        for site in shares.chunk_by(|a, b| a.position == b.position) {
            let mut by_code = vec![0.0; matrix.sigma + 1];
            for share in site {
                by_code[codes.of_byte(share.letter) as usize] += share.probability;
            }
            matrix.positions.push(site[0].position);
            matrix
                .probabilities
                .extend(by_code[1..].iter().map(|probability| probability.min(1.0)));
        }
        matrix
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        let mut positions = SortedWriter::new(&out.scratch);
        for &position in &self.positions {
            positions.push(position)?;
        }
        positions.finish(out, "uncertain.positions")?;
        PackedWriter::write(
            out,
            "uncertain.probabilities",
            self.probabilities
                .iter()
                .map(|probability| probability.to_bits()),
        )
    }

    /// The family's strings, end to end. At all other positions they follow `certain`, whose
    /// codes `recode` turns into the matrix's.
    pub fn family(
        &self,
        certain: &PackedText,
        recode: impl Fn(u32) -> u32,
        z: f64,
    ) -> Result<PackedText> {
        const BLOCK: u64 = 1 << 12;
        let span = certain.len;
        let strings = strings_for(z);
        let choices = family::choose_letters(self, generous(z))?;
        let mut text = TextWriter::new(span * strings, self.sigma as u32)?;
        let mut codes = Vec::new();
        for string in 0..strings as usize {
            let mut uncertain = self
                .positions
                .iter()
                .zip(choices.chunks(strings as usize))
                .peekable();
            for start in (0..span).step_by(BLOCK as usize) {
                let end = span.min(start + BLOCK);
                codes.clear();
                codes.extend((start..end).map(|position| recode(certain.code(position))));
                while let Some((position, letters)) =
                    uncertain.next_if(|&(&position, _)| position < end)
                {
                    codes[(position - start) as usize] = u32::from(letters[string]) + 1;
                }
                text.push_codes(&codes);
            }
        }
        Ok(text.finish())
    }
}
