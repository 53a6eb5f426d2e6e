//! Chooses the smallest lossless form for the weights, and writes it.

use rustc_hash::FxHashMap;

use super::{Coding, FAN, PreciseSum};
use crate::Result;
use crate::format::{Scratch, Spool, Writer};
use crate::succinct::bits::width_of;
use crate::succinct::{PackedWriter, SortedWriter};

const LARGEST_PALETTE: usize = 1 << 16;
/// Up to this size, 64 integers add up exactly in a float.
const LARGEST_INTEGER: f64 = (1u64 << 45) as f64;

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

    /// The coding, its largest code, and whether to store runs.
    fn smallest_form(&self) -> (Coding, u64, bool) {
        let distinct = self.palette.as_ref().map(|palette| palette.len() as u64);
        let codings = [
            self.all_integers
                .then_some((Coding::Integer, (self.greatest - self.least) as u64, 0)),
            distinct.map(|distinct| (Coding::Palette, distinct - 1, 64 * distinct)),
            self.all_singles
                .then_some((Coding::Single, u32::MAX.into(), 0)),
            Some((Coding::Double, u64::MAX, 0)),
        ];
        let forms = codings
            .into_iter()
            .flatten()
            .flat_map(|(coding, largest, fixed_bits)| {
                let entry_bits = u64::from(width_of(largest)) + 128 / FAN;
                let start_bits = u64::from(width_of(self.end)) * 3 / 2;
                [
                    (false, self.end * entry_bits),
                    (true, self.runs.len() / 16 * (entry_bits + start_bits)),
                ]
                .map(|(by_runs, bits)| (bits + fixed_bits, (coding, largest, by_runs)))
            });
        forms
            .min_by_key(|&(bits, _)| bits)
            .expect("doubles always fit")
            .1
    }

    pub fn finish(mut self, out: &mut Writer, span: u64) -> Result<()> {
        self.extend_to(span, 0.0)?;
        self.close_run()?;
        let (coding, largest, by_runs) = self.smallest_form();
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
    floats: [Spool; 2],
    /// Whether any low float is not zero. For integers none is, and they take one bit each.
    inexact: bool,
    open: PreciseSum,
    terms: u64,
}

impl Sums {
    fn push(&mut self, height: usize, term: PreciseSum) -> Result<()> {
        if height == self.levels.len() {
            let floats = [self.scratch.spool(), self.scratch.spool()];
            self.levels.push(Level {
                floats,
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
        level.floats[0].push_word(sum.high.to_bits())?;
        level.floats[1].push_word(sum.low.to_bits())?;
        self.push(height + 1, sum)
    }

    fn finish(self, out: &mut Writer) -> Result<()> {
        for (height, level) in self
            .levels
            .iter()
            .enumerate()
            .filter(|(_, level)| level.terms >= FAN)
        {
            for (spool, (name, wide)) in level
                .floats
                .iter()
                .zip([("high", true), ("low", level.inexact)])
            {
                let mut floats = PackedWriter::new(&out.scratch, if wide { u64::MAX } else { 0 });
                let mut reader = spool.reader();
                while let Some([bits]) = reader.words()? {
                    floats.push(bits)?;
                }
                floats.finish(out, &format!("weights.{name}.{height}"))?;
            }
        }
        Ok(())
    }
}
