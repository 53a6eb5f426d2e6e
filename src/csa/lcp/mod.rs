//! The compressed LCP array.
//!
//! Only long values are stored: any up to the *floor* reads as the floor, and is found by comparing
//! that many letters. Format 1 has a floor of 0. A stored value is one locate and one look-up. The
//! minimum of every 32 rows is kept in a tree, so searching for a smaller one locates two blocks.

mod values;
mod writer;

pub use writer::LcpWriter;

use super::Csa;
use crate::Result;
use crate::bwt::Rows;
use crate::format::Container;
use crate::succinct::Minima;
use values::Values;

const BLOCK: u64 = 32;
/// From format 2 on.
const FLOOR: u64 = 127;

pub struct StoredLcp {
    floor: u64,
    values: Values,
    /// Less the floor.
    minima: Minima,
}

/// The stored values, with the suffix array that they need.
#[derive(Clone, Copy)]
pub struct Lcp<'a> {
    csa: &'a Csa,
    floor: u64,
    values: &'a Values,
    minima: &'a Minima,
}

impl StoredLcp {
    pub fn load(file: &Container) -> Result<Self> {
        Ok(Self {
            floor: if file.version == 1 { 0 } else { FLOOR },
            values: Values::load(file)?,
            minima: Minima::load(file, "lcp.minima")?,
        })
    }

    pub fn over<'a>(&'a self, csa: &'a Csa) -> Lcp<'a> {
        Lcp {
            csa,
            floor: self.floor,
            values: &self.values,
            minima: &self.minima,
        }
    }
}

impl Lcp<'_> {
    /// Whether the stored values tell which rows share `length` letters.
    pub fn covers(&self, length: u64) -> bool {
        length > self.floor
    }

    /// The LCP of `row` with the row before it. Past the last row it is 0.
    pub fn get(&self, row: u64) -> Result<u64> {
        if row == 0 || row >= self.csa.outline.rows {
            return Ok(0);
        }
        let stored = self.stored(row..row + 1)?[0];
        self.exact(stored, row - 1..row + 1)
    }

    /// The letters that all of `rows`, two or more, share.
    pub fn shared(&self, rows: Rows) -> Result<u64> {
        let start = rows.start + 1;
        let end = rows.end;
        let head_end = end.min(start.next_multiple_of(BLOCK));
        let tail_start = (end / BLOCK * BLOCK).max(head_end);
        let inner = self.minima.min(start.div_ceil(BLOCK)..end / BLOCK);
        let mut least = inner.saturating_add(self.floor);
        for edge in [start..head_end, tail_start..end] {
            if self.least_of_block(edge.start) < least {
                let len = (edge.end - edge.start) as usize;
                for &value in &self.stored(edge)?[..len] {
                    least = least.min(value);
                }
            }
        }
        self.exact(least.min(self.csa.outline.span), rows)
    }

    /// What `rows` share, given the least of their stored values.
    fn exact(&self, stored: u64, rows: Rows) -> Result<u64> {
        if stored == 0 || self.covers(stored) {
            return Ok(stored);
        }
        let mut outer = [rows.start, rows.end - 1];
        self.csa.locate(&mut outer)?;
        Ok(self.csa.common_prefix(outer[0], outer[1], self.floor))
    }

    /// The rows that share their first `length` ≥ 1 letters with `row`; itself, if it has fewer.
    pub fn widen(&self, row: u64, length: u64) -> Result<Rows> {
        if !self.covers(length) {
            return widen_by_searching(self.csa, row, length);
        }
        let [before, after, ..] = self.stored(row..row + 2)?;
        let start = if before < length {
            row
        } else {
            self.previous_below(row, length)?
        };
        let end = if after < length {
            row + 1
        } else {
            self.next_below(row + 1, length)?
        };
        Ok(start..end)
    }

    /// The end of what `widen` gives.
    pub fn end_of_shared(&self, row: u64, length: u64) -> Result<u64> {
        if self.covers(length) {
            self.next_below(row + 1, length)
        } else {
            Ok(widen_by_searching(self.csa, row, length)?.end)
        }
    }

    fn least_of_block(&self, row: u64) -> u64 {
        self.minima.get(row / BLOCK).saturating_add(self.floor)
    }

    /// The stored values of up to a block of rows. Past the last row they are 0.
    fn stored(&self, rows: Rows) -> Result<[u64; BLOCK as usize]> {
        let mut values = [0; BLOCK as usize];
        let len = rows
            .end
            .min(self.csa.outline.rows)
            .saturating_sub(rows.start);
        let wanted = &mut values[..len as usize];
        for (slot, row) in wanted.iter_mut().zip(rows) {
            *slot = row;
        }
        self.csa.locate(wanted)?;
        for slot in wanted {
            match self.values.at(*slot) {
                Some(lcp) if lcp < self.csa.outline.span => *slot = lcp.max(self.floor),
                _ => return Err(self.csa.outline.damaged()),
            }
        }
        Ok(values)
    }

    /// The rows of `rows`, which lie in one block, whose LCP is below `bound`.
    fn below(&self, mut rows: Rows, bound: u64) -> Result<impl DoubleEndedIterator<Item = u64>> {
        if self.least_of_block(rows.start) >= bound {
            rows = 0..0;
        }
        let values = self.stored(rows.clone())?;
        let start = rows.start;
        Ok(rows.filter(move |row| values[(row - start) as usize] < bound))
    }

    /// The last row up to `row` whose LCP is below `bound`, which the stored values cover.
    fn previous_below(&self, row: u64, bound: u64) -> Result<u64> {
        let block = row / BLOCK;
        let mut found = self.below(block * BLOCK..row + 1, bound)?.next_back();
        if found.is_none()
            && block > 0
            && let Some(block) = self.minima.previous_below(block - 1, bound - self.floor)
        {
            found = self.below(rows_of(block), bound)?.next_back();
        }
        found.ok_or_else(|| self.csa.outline.damaged())
    }

    /// The first row from `row` on whose LCP is below such a `bound`, or the end of the rows.
    fn next_below(&self, row: u64, bound: u64) -> Result<u64> {
        let block = row / BLOCK;
        let mut found = self.below(row..rows_of(block).end, bound)?.next();
        if found.is_none()
            && let Some(block) = self.minima.next_below(block + 1, bound - self.floor)
        {
            found = self.below(rows_of(block), bound)?.next();
        }
        Ok(found.map_or(self.csa.outline.rows, |found| {
            found.min(self.csa.outline.rows)
        }))
    }
}

fn rows_of(block: u64) -> Rows {
    block * BLOCK..(block + 1) * BLOCK
}

fn widen_by_searching(csa: &Csa, row: u64, length: u64) -> Result<Rows> {
    let position = csa.position_of(row)?;
    if csa.outline.suffix_len(position) < length {
        return Ok(row..row + 1);
    }
    let letters = csa.extract(position..position + length, |code| {
        csa.outline.codes.symbol(code)
    });
    let rows = csa.rows_of(&letters);
    if rows.contains(&row) {
        Ok(rows)
    } else {
        Err(csa.outline.damaged())
    }
}
