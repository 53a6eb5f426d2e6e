//! LCPs in text order. There position + LCP never falls, and stays the same along a *run*.

use crate::Result;
use crate::format::{Container, Writer};
use crate::succinct::bits::width_of;
use crate::succinct::{Columns, ColumnsWriter, RankedBits, RankedBitsWriter, SortedWriter, Sparse};
use crate::sys::stretches::StretchSorter;

pub enum Values {
    /// Bit `2 * position + lcp` is set for every position: 2.06 bits a letter.
    Bits(RankedBits),
    /// Where each run starts, and its position + LCP.
    Runs { starts: Sparse, ends: Columns },
}

impl Values {
    pub fn load(file: &Container) -> Result<Self> {
        if file.has("lcp") {
            return Ok(Self::Bits(RankedBits::load(file, "lcp")?));
        }
        Ok(Self::Runs {
            starts: Sparse::load(file, "lcp.starts")?,
            ends: Columns::load(file, "lcp.ends")?,
        })
    }

    /// Exact if it is above the floor, and otherwise perhaps less. `None` only if the file is damaged.
    pub fn at(&self, position: u64) -> Option<u64> {
        match self {
            Self::Bits(bits) => bits
                .select_from(position, 2 * position)?
                .checked_sub(2 * position),
            Self::Runs { starts, ends } => {
                let Some(run) = starts.count_up_to(position).checked_sub(1) else {
                    return Some(0);
                };
                Some(ends.first_column(run).get(run).saturating_sub(position))
            }
        }
    }
}

/// Whether `runs` runs are sure to take fewer bits than two for each position.
pub fn runs_are_smaller(runs: u64, span: u64) -> bool {
    // The entries of four sections, and the padding of a block.
    const FIXED_BITS: u64 = 4096;
    let spacing = u64::from(width_of(span / runs.max(1)));
    let start_bits = spacing + 3 + u64::from(width_of(runs)) / 4;
    let end_bits = spacing + 9;
    FIXED_BITS + runs * (start_bits + end_bits) <= 2 * span
}

pub fn write_runs(out: &mut Writer, runs: StretchSorter) -> Result<()> {
    let mut starts = SortedWriter::new(&out.scratch);
    let mut ends = ColumnsWriter::new(&out.scratch, 1);
    runs.for_each(|run| {
        starts.push(run.start)?;
        ends.push(&[run.end])
    })?;
    starts.finish_sparse(out, "lcp.starts")?;
    ends.finish(out, "lcp.ends")
}

pub fn write_bits(out: &mut Writer, runs: StretchSorter, span: u64) -> Result<()> {
    let mut bits = RankedBitsWriter::new(&out.scratch, span);
    let mut position = 0;
    let mut end = 0;
    let mut start_run = |start: u64, new_end: u64| {
        while position < start {
            bits.set(position + end.max(position))?;
            position += 1;
        }
        end = new_end;
        Ok(())
    };
    runs.for_each(|run| start_run(run.start, run.end))?;
    start_run(span, span)?;
    bits.finish(out, "lcp")
}
