//! Collects the long LCPs from the stream of sorted suffixes, in no memory of its own.

use super::values::{runs_are_smaller, write_bits, write_runs};
use super::{BLOCK, FLOOR};
use crate::Result;
use crate::format::Writer;
use crate::sort::Suffix;
use crate::succinct::MinimaWriter;
use crate::sys::spool::Scratch;
use crate::sys::stretches::{Stretch, StretchSorter};

pub struct LcpWriter {
    span: u64,
    runs: StretchSorter,
    run_count: u64,
    minima: MinimaWriter,
    rows: u64,
    /// The least LCP of the open block.
    least: u64,
    /// The BWT letter of the latest row.
    letter: u32,
}

impl LcpWriter {
    /// `memory` is what `finish` may take.
    pub fn new(span: u64, scratch: &Scratch, memory: u64) -> Self {
        Self {
            span,
            runs: StretchSorter::new(scratch, span, memory),
            run_count: 0,
            minima: MinimaWriter::new(scratch),
            rows: 0,
            least: u64::MAX,
            letter: 0,
        }
    }

    pub fn push(&mut self, suffixes: &[Suffix]) -> Result<()> {
        for suffix in suffixes {
            // If two neighbours have the same letter before them, so that they are neighbours with it
            // too, this LCP is one less than that of the position before.
            let starts_run = (suffix.before() != self.letter) | (suffix.before() == 0);
            if starts_run & (suffix.lcp() > FLOOR) {
                let start = suffix.position();
                self.runs.push(Stretch {
                    start,
                    end: start + suffix.lcp(),
                    value: 0,
                })?;
                self.run_count += 1;
            }
            self.letter = suffix.before();
            self.least = self.least.min(suffix.lcp());
            self.rows += 1;
            if self.rows.is_multiple_of(BLOCK) {
                self.close_block()?;
            }
        }
        Ok(())
    }

    fn close_block(&mut self) -> Result<()> {
        self.minima.push(self.least.saturating_sub(FLOOR))?;
        self.least = u64::MAX;
        Ok(())
    }

    /// `as_runs` overrides the choice of the smaller form.
    pub fn finish(mut self, out: &mut Writer, as_runs: Option<bool>) -> Result<()> {
        if !self.rows.is_multiple_of(BLOCK) {
            self.close_block()?;
        }
        self.minima.finish(out, "lcp.minima")?;
        if as_runs.unwrap_or(runs_are_smaller(self.run_count, self.span)) {
            write_runs(out, self.runs)
        } else {
            write_bits(out, self.runs, self.span)
        }
    }
}
