//! A weight for every position, stored without loss, with sums over ranges.
//!
//! An *entry* is one position, or one run of equal weights where that is smaller. Sums of 32, 32²,
//! ... entries are kept in two floats each. A range is only ever added up from pieces inside it,
//! so a huge weight elsewhere cannot disturb it, and equal windows give equal sums.

mod sum;
mod write;

use std::ops::Range;

pub use sum::PreciseSum;
pub use write::WeightsWriter;

use crate::Result;
use crate::format::Container;
use crate::succinct::{Packed, Sorted};

const FAN: u64 = 32;

/// How a stored code stands for a weight. The numbers are the file format.
#[derive(Clone, Copy, PartialEq)]
enum Coding {
    /// The excess over the least weight, which is the palette's one entry.
    Integer = 0,
    Palette = 1,
    Single = 2,
    Double = 3,
}

pub struct Weights {
    coding: Coding,
    palette: Packed,
    least: f64,
    /// Whether each position has one, so small that a short sum is exact as a float.
    has_small_integers: bool,
    codes: Packed,
    /// Where each run starts, then the span. Absent when every position is an entry.
    runs: Option<Sorted>,
    /// The level of 32 entries first.
    levels: Vec<StoredSums>,
}

/// The two floats of each `PreciseSum` of one level.
struct StoredSums {
    high: Packed,
    low: Packed,
}

impl StoredSums {
    fn get(&self, index: u64) -> PreciseSum {
        PreciseSum {
            high: f64::from_bits(self.high.get(index)),
            low: f64::from_bits(self.low.get(index)),
        }
    }
}

impl Weights {
    pub fn load(file: &Container) -> Result<Self> {
        let stored = Packed::load(file, "weights.coding")?.get(0);
        let codings = [
            Coding::Integer,
            Coding::Palette,
            Coding::Single,
            Coding::Double,
        ];
        let coding = *codings
            .get(stored as usize)
            .ok_or_else(|| file.damaged("unknown coding of weights"))?;
        let codes = Packed::load(file, "weights.codes")?;
        let palette = Packed::load(file, "weights.palette")?;
        let mut levels = Vec::new();
        for level in 0..codes.len().checked_ilog(FAN).unwrap_or(0) {
            levels.push(StoredSums {
                high: Packed::load(file, &format!("weights.high.{level}"))?,
                low: Packed::load(file, &format!("weights.low.{level}"))?,
            });
        }
        let mut runs = None;
        if file.has("weights.runs") {
            runs = Some(Sorted::load(file, "weights.runs")?);
        }
        let least = f64::from_bits(palette.get(0));
        let is_small = least.abs() < (1u64 << 46) as f64 && codes.width() <= 46;
        Ok(Self {
            coding,
            least,
            has_small_integers: coding == Coding::Integer && runs.is_none() && is_small,
            palette,
            codes,
            runs,
            levels,
        })
    }

    #[inline(always)]
    fn entry(&self, entry: u64) -> f64 {
        self.decode(self.coding, self.codes.get(entry))
    }

    fn read_entries(&self, entries: Range<u64>, weights: &mut Vec<f64>) {
        let first = weights.len();
        weights.resize(
            first + entries.end.saturating_sub(entries.start) as usize,
            0.0,
        );
        let out = &mut weights[first..];
        // A loop for each coding, which then has no choice to make.
        match self.coding {
            Coding::Integer => self.codes.read(entries.start, out, |code| {
                self.decode(Coding::Integer, code)
            }),
            Coding::Palette => self.codes.read(entries.start, out, |code| {
                self.decode(Coding::Palette, code)
            }),
            Coding::Single => self
                .codes
                .read(entries.start, out, |code| self.decode(Coding::Single, code)),
            Coding::Double => self
                .codes
                .read(entries.start, out, |code| self.decode(Coding::Double, code)),
        }
    }

    #[inline(always)]
    fn decode(&self, coding: Coding, code: u64) -> f64 {
        match coding {
            Coding::Integer => self.least + code as i64 as f64,
            Coding::Palette => f64::from_bits(self.palette.get(code)),
            Coding::Single => f32::from_bits(code as u32).into(),
            Coding::Double => f64::from_bits(code),
        }
    }

    /// Fills `sums` with the weight of the window of `length` at each of `starts`.
    pub fn sum_windows(&self, starts: &[u64], length: u64, sums: &mut Vec<f64>) {
        const AHEAD: usize = 12;
        sums.clear();
        if self.runs.is_some() {
            return sums.extend(starts.iter().map(|&start| self.sum(start..start + length)));
        }
        for &start in starts.iter().take(AHEAD) {
            self.codes.prefetch(start);
        }
        sums.extend(starts.iter().enumerate().map(|(index, &start)| {
            self.codes
                .prefetch(starts.get(index + AHEAD).copied().unwrap_or(start));
            self.sum(start..start + length)
        }));
    }

    /// Adds the weight of each position of `range` to `weights`; 0 for those past the text.
    pub fn read(&self, range: Range<u64>, weights: &mut Vec<f64>) {
        let full_len = weights.len() + (range.end - range.start) as usize;
        match &self.runs {
            None => self.read_entries(range.start..range.end.min(self.codes.len()), weights),
            Some(runs) => {
                let mut run = runs.count_up_to(range.start).saturating_sub(1);
                while weights.len() < full_len && run < self.codes.len() {
                    let left = range.end.saturating_sub(runs.get(run + 1));
                    weights.resize(full_len - left as usize, self.entry(run));
                    run += 1;
                }
            }
        }
        weights.resize(full_len, 0.0);
    }

    /// The sum over a range of global positions, which is not empty.
    #[inline]
    pub fn sum(&self, range: Range<u64>) -> f64 {
        let len = range.end - range.start;
        if self.has_small_integers && len <= 2 * FAN {
            return self.least * len as f64 + self.codes.sum(range) as f64;
        }
        if let Some(runs) = &self.runs {
            let run = runs.count_up_to(range.start).saturating_sub(1);
            if range.end <= runs.get(run + 1) {
                // Adding zero turns a negative zero into the zero that other paths give.
                return self.entry(run) * len as f64 + 0.0;
            }
        }
        self.precise_sum(range).value()
    }

    /// As `sum`, before it is rounded.
    #[inline]
    pub fn precise_sum(&self, range: Range<u64>) -> PreciseSum {
        let mut sum = PreciseSum::default();
        let Some(runs) = &self.runs else {
            self.add_entries(&mut sum, range);
            return sum;
        };
        let first = runs.count_up_to(range.start).saturating_sub(1);
        let first_end = runs.get(first + 1).min(range.end);
        sum.add_times(self.entry(first), first_end.saturating_sub(range.start));
        if first_end < range.end {
            let last = runs.count_up_to(range.end - 1).saturating_sub(1);
            self.add_entries(&mut sum, first + 1..last);
            sum.add_times(self.entry(last), range.end.saturating_sub(runs.get(last)));
        }
        sum
    }

    #[inline]
    pub fn at(&self, position: u64) -> f64 {
        match &self.runs {
            Some(runs) => self.entry(runs.count_up_to(position).saturating_sub(1)),
            None => self.entry(position),
        }
    }

    pub fn prefetch(&self, position: u64) {
        if self.runs.is_none() {
            self.codes.prefetch(position);
        }
    }

    fn add_entries(&self, sum: &mut PreciseSum, entries: Range<u64>) {
        let mut range = entries.start..entries.end.min(self.codes.len());
        for level in 0..=self.levels.len() {
            let inner = range.start.div_ceil(FAN)..range.end / FAN;
            if inner.is_empty() {
                return self.add_from_level(sum, level, range);
            }
            self.add_from_level(sum, level, range.start..inner.start * FAN);
            self.add_from_level(sum, level, inner.end * FAN..range.end);
            range = inner;
        }
    }

    /// Level 0 is the entries themselves.
    #[inline]
    fn add_from_level(&self, sum: &mut PreciseSum, level: usize, range: Range<u64>) {
        for index in range {
            if level > 0 {
                sum.add_sum(self.levels[level - 1].get(index));
            } else if let Some(runs) = &self.runs {
                let len = runs.get(index + 1).wrapping_sub(runs.get(index));
                sum.add_times(self.entry(index), len);
            } else {
                sum.add(self.entry(index));
            }
        }
    }
}
