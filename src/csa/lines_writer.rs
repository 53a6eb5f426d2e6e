//! Writes the lines of the BWT, 64 digits at a time.

use super::lines::{Half, LINE_DIGITS, Line, Totals};
use crate::Result;
use crate::format::Writer;
use crate::sys::spool::Spool;

/// Writes the section `bwt`, which stays open until `finish`.
pub struct LinesWriter {
    pending: Vec<Line>,
    /// The first half of the open line and the mask of its heads.
    first_half: Option<(Half, u64)>,
    written: u64,
    running: Totals,
    superblock: Totals,
    superblock_bits: u32,
    totals: Spool,
}

impl LinesWriter {
    pub fn new(out: &mut Writer, superblock_bits: u32) -> Result<Self> {
        out.begin(64)?;
        let totals = out.scratch.spool();
        Ok(Self {
            pending: Vec::new(),
            first_half: None,
            written: 0,
            running: [0; 5],
            superblock: [0; 5],
            superblock_bits,
            totals,
        })
    }

    pub fn is_inside_line(&self) -> bool {
        self.first_half.is_some()
    }

    fn count(&mut self, half: &Half, heads: u64) {
        for digit in 0..4 {
            self.running[digit] += u64::from((half.matching(digit) & !heads).count_ones());
        }
        self.running[4] += u64::from(half.marks.count_ones());
    }

    /// Appends 64 digits; `heads` tells which of them are heads.
    pub fn push(&mut self, out: &mut Writer, half: Half, heads: u64) -> Result<()> {
        let half = Half {
            low: half.low.to_le(),
            high: half.high.to_le(),
            marks: half.marks.to_le(),
        };
        let Some((first, first_heads)) = self.first_half.take() else {
            self.first_half = Some((half, heads));
            return Ok(());
        };
        if self.written.is_multiple_of(1 << self.superblock_bits) {
            self.superblock = self.running;
            for &total in &self.running {
                self.totals.push_word(total)?;
            }
        }
        self.count(&first, first_heads);
        let since = |index: usize| (self.running[index] - self.superblock[index]) as u32;
        let tops = (since(4) | (first_heads.count_ones() + heads.count_ones()) << 24).to_le_bytes();
        let counts =
            std::array::from_fn(|digit| (since(digit) | u32::from(tops[digit]) << 24).to_le());
        self.pending.push(Line {
            counts,
            halves: [first, half],
        });
        self.count(&half, heads);
        self.written += LINE_DIGITS;
        if self.pending.len() == 4096 {
            out.append(bytemuck::cast_slice(&self.pending))?;
            self.pending.clear();
        }
        Ok(())
    }

    /// Pads to a whole line, which has room for a rank at the very end.
    pub fn finish(mut self, out: &mut Writer) -> Result<()> {
        if self.is_inside_line() {
            self.push(out, Half::default(), 0)?;
        }
        out.append(bytemuck::cast_slice(&self.pending))?;
        out.end("bwt");
        out.spooled("bwt.totals", self.totals)
    }
}
