//! The compressed LCP array, at about 2.3 bits a letter.
//!
//! In text order, position + LCP never falls, so the values are the ones of a bit vector twice
//! the text's length: one access is a locate and a select. The minimum of every 32 rows is
//! kept in a tree, so searching for a smaller value locates at most two blocks.

use super::{Csa, Rows};
use crate::Result;
use crate::format::{Container, Writer};
use crate::sort::Suffix;
use crate::succinct::{Minima, MinimaWriter, RankedBits, RankedBitsWriter};
use crate::sys::cpu::prefetch;
use crate::sys::map::Buffer;
use crate::sys::spool::Scratch;
use crate::text::packed::PackedText;

const BLOCK: u64 = 32;

pub struct Lcp {
    /// Bit `2 * position + lcp` is set for every position.
    bits: RankedBits,
    minima: Minima,
}

impl Lcp {
    pub fn load(file: &Container) -> Result<Self> {
        Ok(Self {
            bits: RankedBits::load(file, "lcp")?,
            minima: Minima::load(file, "lcp.minima")?,
        })
    }

    /// The LCPs of up to a block of rows, each with the row before it. Past the last row it is 0.
    fn values(&self, csa: &Csa, rows: Rows) -> Result<[u64; BLOCK as usize]> {
        let mut values = [0; BLOCK as usize];
        let wanted = &mut values[..rows.end.min(csa.rows).saturating_sub(rows.start) as usize];
        for (value, row) in wanted.iter_mut().zip(rows) {
            *value = row;
        }
        csa.locate(wanted)?;
        for value in wanted {
            let lcp = self
                .bits
                .select_from(*value, 2 * *value)
                .and_then(|bit| bit.checked_sub(2 * *value));
            *value = lcp
                .filter(|&lcp| lcp < csa.span)
                .ok_or_else(|| csa.damaged())?;
        }
        Ok(values)
    }

    /// The LCPs of `row` and of the row after it.
    pub fn pair(&self, csa: &Csa, row: u64) -> Result<(u64, u64)> {
        self.values(csa, row..row + 2)
            .map(|values| (values[0], values[1]))
    }

    /// The rows of `rows`, which lie in one block, whose LCP is below `bound`.
    fn below(
        &self,
        csa: &Csa,
        rows: Rows,
        bound: u64,
    ) -> Result<impl DoubleEndedIterator<Item = u64>> {
        let rows = if self.minima.get(rows.start / BLOCK) < bound {
            rows
        } else {
            0..0
        };
        let values = self.values(csa, rows.clone())?;
        let start = rows.start;
        Ok(rows.filter(move |row| values[(row - start) as usize] < bound))
    }

    /// The last row up to `row` whose LCP is below `bound`, which is at least 1.
    fn previous_below(&self, csa: &Csa, row: u64, bound: u64) -> Result<u64> {
        let block = row / BLOCK;
        if let Some(found) = self.below(csa, block * BLOCK..row + 1, bound)?.next_back() {
            return Ok(found);
        }
        let earlier = block
            .checked_sub(1)
            .and_then(|block| self.minima.previous_below(block, bound));
        let block = earlier.ok_or_else(|| csa.damaged())?;
        self.below(csa, block * BLOCK..(block + 1) * BLOCK, bound)?
            .next_back()
            .ok_or_else(|| csa.damaged())
    }

    /// The first row from `row` on whose LCP is below `bound`, or the end of the rows.
    pub fn next_below(&self, csa: &Csa, row: u64, bound: u64) -> Result<u64> {
        let block = row / BLOCK;
        let mut found = self.below(csa, row..(block + 1) * BLOCK, bound)?.next();
        if found.is_none()
            && let Some(block) = self.minima.next_below(block + 1, bound)
        {
            found = self
                .below(csa, block * BLOCK..(block + 1) * BLOCK, bound)?
                .next();
        }
        Ok(found.map_or(csa.rows, |found| found.min(csa.rows)))
    }

    /// The rows that share their first `length` ≥ 1 letters with `row`.
    pub fn widen(&self, csa: &Csa, row: u64, length: u64) -> Result<Rows> {
        let (before, after) = self.pair(csa, row)?;
        let start = if before < length {
            row
        } else {
            self.previous_below(csa, row, length)?
        };
        let end = if after < length {
            row + 1
        } else {
            self.next_below(csa, row + 1, length)?
        };
        Ok(start..end)
    }

    /// The letters that all of `rows`, two or more, share.
    pub fn shared(&self, csa: &Csa, rows: Rows) -> Result<u64> {
        let start = rows.start + 1;
        let end = rows.end;
        let head_end = end.min(start.next_multiple_of(BLOCK));
        let tail_start = (end / BLOCK * BLOCK).max(head_end);
        let mut least = self.minima.min(start.div_ceil(BLOCK)..end / BLOCK);
        for edge in [start..head_end, tail_start..end] {
            if self.minima.get(edge.start / BLOCK) < least {
                least = self
                    .values(csa, edge.clone())?
                    .into_iter()
                    .zip(edge)
                    .fold(least, |least, (lcp, _)| least.min(lcp));
            }
        }
        Ok(least.min(csa.span))
    }
}

pub struct LcpWriter {
    bits: Buffer<u64>,
    span: u64,
    minima: MinimaWriter,
    rows: u64,
    /// The least LCP of the open block.
    least: u64,
}

impl LcpWriter {
    pub fn bytes_for(span: u64) -> u64 {
        span / 4 + 8
    }

    pub fn new(text: &PackedText, scratch: &Scratch) -> Result<Self> {
        let mut bits = Buffer::zeroed(Self::bytes_for(text.len) as usize / 8)?;
        // Gaps have no rows, and an LCP of 0.
        let mut fill =
            |gaps: std::ops::Range<u64>| gaps.for_each(|position| set(&mut bits, 2 * position));
        let mut gap_start = 0;
        text.for_each_segment(|start, end| {
            fill(std::mem::replace(&mut gap_start, end)..start);
            Ok(())
        })?;
        fill(gap_start..text.len);
        Ok(Self {
            bits,
            span: text.len,
            minima: MinimaWriter::new(scratch),
            rows: 0,
            least: u64::MAX,
        })
    }

    pub fn push(&mut self, suffixes: &[Suffix]) -> Result<()> {
        let bits = &mut *self.bits;
        for (index, suffix) in suffixes.iter().enumerate() {
            if let Some(later) = suffixes.get(index + 96) {
                prefetch(bits, ((2 * later.position() + later.lcp()) / 64) as usize);
            }
            set(bits, 2 * suffix.position() + suffix.lcp());
            self.least = self.least.min(suffix.lcp());
            self.rows += 1;
            if self.rows.is_multiple_of(BLOCK) {
                self.minima
                    .push(std::mem::replace(&mut self.least, u64::MAX))?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self, out: &mut Writer) -> Result<()> {
        if !self.rows.is_multiple_of(BLOCK) {
            self.minima.push(self.least)?;
        }
        self.minima.finish(out, "lcp.minima")?;
        let mut bits = RankedBitsWriter::new(&out.scratch, self.span);
        for &word in self.bits.iter() {
            bits.push_word(word)?;
        }
        bits.finish(out, "lcp")
    }
}

#[inline(always)]
fn set(words: &mut [u64], bit: u64) {
    words[(bit / 64) as usize] |= 1 << (bit % 64);
}
