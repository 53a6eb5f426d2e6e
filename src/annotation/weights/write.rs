//! Chooses the smallest lossless form for the weights, and writes it.

use rustc_hash::FxHashMap;

use super::{Coding, FAN, PreciseSum};
use crate::Result;
use crate::format::Writer;
use crate::succinct::bits::width_of;
use crate::succinct::{PackedWriter, SortedWriter};
use crate::sys::spool::{Scratch, Spool};

const LARGEST_PALETTE: usize = 1 << 16;
/// Up to this size, 64 integers add up exactly in a float.
const LARGEST_INTEGER: f64 = (1u64 << 45) as f64;

/// One way to store the weights.
struct Form {
    coding: Coding,
    /// The largest code.
    largest: u64,
    by_runs: bool,
}

pub struct WeightsWriter {
    /// The end and the weight of each finished run.
    runs: Spool,
    end: u64,
    weight: f64,
    least: f64,
    greatest: f64,
    all_integers: bool,
    all_singles: bool,
    /// The code of each distinct weight, while they are few.
    palette: Option<FxHashMap<u64, u64>>,
}

impl WeightsWriter {
    pub fn new(scratch: &Scratch) -> Self {
        Self {
            runs: scratch.spool(),
            end: 0,
            weight: 0.0,
            least: f64::INFINITY,
            greatest: f64::NEG_INFINITY,
            all_integers: true,
            all_singles: true,
            palette: Some(FxHashMap::default()),
        }
    }

    /// Weighs `start..end`, which lies after all earlier calls. Positions left out weigh 0.
    #[inline]
    pub fn push(&mut self, start: u64, end: u64, weight: f64) -> Result<()> {
        self.extend_to(start, 0.0)?;
        self.extend_to(end, weight + 0.0)
    }

    #[inline]
    fn extend_to(&mut self, end: u64, weight: f64) -> Result<()> {
        if end > self.end {
            if weight != self.weight && self.end > 0 {
                self.close_run()?;
            }
            self.end = end;
            self.weight = weight;
        }
        Ok(())
    }

    fn close_run(&mut self) -> Result<()> {
        let weight = self.weight;
        self.least = self.least.min(weight);
        self.greatest = self.greatest.max(weight);
        self.all_integers &= weight.abs() <= LARGEST_INTEGER && weight as i64 as f64 == weight;
        self.all_singles &= f64::from(weight as f32) == weight;
        if let Some(palette) = &mut self.palette {
            let next = palette.len() as u64;
            palette.entry(weight.to_bits()).or_insert(next);
        }
        self.palette
            .take_if(|palette| palette.len() > LARGEST_PALETTE);
        self.runs.push_word(self.end)?;
        self.runs.push_word(weight.to_bits())
    }

    /// Of two that are equally small, the first that is tried.
    fn smallest_form(&self) -> Form {
        let mut forms = Vec::new();
        let mut offer = |coding, largest| {
            for by_runs in [false, true] {
                forms.push(Form {
                    coding,
                    largest,
                    by_runs,
                });
            }
        };
        if self.all_integers {
            offer(Coding::Integer, (self.greatest - self.least) as u64);
        }
        if let Some(palette) = &self.palette {
            offer(Coding::Palette, palette.len() as u64 - 1);
        }
        if self.all_singles {
            offer(Coding::Single, u32::MAX.into());
        }
        offer(Coding::Double, u64::MAX);
        forms
            .into_iter()
            .min_by_key(|form| self.bits_in(form))
            .expect("doubles always fit")
    }

    fn bits_in(&self, form: &Form) -> u64 {
        let palette_bits = match form.coding {
            Coding::Palette => 64 * (form.largest + 1),
            _ => 0,
        };
        let entry_bits = u64::from(width_of(form.largest)) + 128 / FAN;
        if !form.by_runs {
            return palette_bits + self.end * entry_bits;
        }
        let start_bits = u64::from(width_of(self.end)) * 3 / 2;
        palette_bits + self.runs.len() / 16 * (entry_bits + start_bits)
    }

    pub fn finish(mut self, out: &mut Writer, span: u64) -> Result<()> {
        self.extend_to(span, 0.0)?;
        self.close_run()?;
        let Form {
            coding,
            largest,
            by_runs,
        } = self.smallest_form();
        let palette = self.palette.unwrap_or_default();
        let mut codes = PackedWriter::new(&out.scratch, largest);
        let mut starts = SortedWriter::new(&out.scratch);
        let mut sums = Sums {
            scratch: out.scratch.clone(),
            levels: Vec::new(),
        };
        let mut runs = self.runs.reader();
        let mut start = 0;
        while let Some([end, bits]) = runs.words()? {
            let weight = f64::from_bits(bits);
            let code = match coding {
                Coding::Integer => (weight - self.least) as u64,
                Coding::Palette => palette[&bits],
                Coding::Single => (weight as f32).to_bits().into(),
                Coding::Double => bits,
            };
            let (entries, positions_each) = if by_runs {
                (1, end - start)
            } else {
                (end - start, 1)
            };
            let mut sum = PreciseSum::default();
            sum.add_times(weight, positions_each);
            for _ in 0..entries {
                codes.push(code)?;
                sums.push(0, sum)?;
            }
            if by_runs {
                starts.push(start)?;
            }
            start = end;
        }
        if by_runs {
            starts.push(span)?;
            starts.finish(out, "weights.runs")?;
        }
        let mut by_code = vec![self.least.to_bits()];
        if coding == Coding::Palette {
            by_code.resize(palette.len(), 0);
            for (&bits, &code) in &palette {
                by_code[code as usize] = bits;
            }
        }
        PackedWriter::write(out, "weights.coding", [coding as u64].into_iter())?;
        PackedWriter::write(out, "weights.palette", by_code.iter().copied())?;
        codes.finish(out, "weights.codes")?;
        sums.finish(out)
    }
}

/// The sums of whole blocks, level by level.
struct Sums {
    scratch: Scratch,
    levels: Vec<Level>,
}

struct Level {
    high: Spool,
    low: Spool,
    /// Whether any low float is not zero. For integers none is, and they take one bit each.
    inexact: bool,
    open: PreciseSum,
    terms: u64,
}

impl Sums {
    fn push(&mut self, height: usize, term: PreciseSum) -> Result<()> {
        if height == self.levels.len() {
            self.levels.push(Level {
                high: self.scratch.spool(),
                low: self.scratch.spool(),
                inexact: false,
                open: PreciseSum::default(),
                terms: 0,
            });
        }
        let level = &mut self.levels[height];
        level.open.add_sum(term);
        level.terms += 1;
        if !level.terms.is_multiple_of(FAN) {
            return Ok(());
        }
        let sum = std::mem::take(&mut level.open);
        level.inexact |= sum.low.to_bits() != 0;
        level.high.push_word(sum.high.to_bits())?;
        level.low.push_word(sum.low.to_bits())?;
        self.push(height + 1, sum)
    }

    fn finish(self, out: &mut Writer) -> Result<()> {
        for (height, level) in self.levels.iter().enumerate() {
            if level.terms >= FAN {
                let largest_low = if level.inexact { u64::MAX } else { 0 };
                PackedWriter::write_spooled(
                    out,
                    &format!("weights.high.{height}"),
                    &level.high,
                    u64::MAX,
                )?;
                PackedWriter::write_spooled(
                    out,
                    &format!("weights.low.{height}"),
                    &level.low,
                    largest_low,
                )?;
            }
        }
        Ok(())
    }
}
