//! Puts stretches in order of their start, in bounded memory.
//!
//! Stretches wait in a spool. If they did not come in order, each pass over it collects those of
//! one cell of the text.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::map::Buffer;
use super::spool::{Scratch, Spool};
use crate::Result;

const CELL_BITS: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Stretch {
    pub start: u64,
    pub end: u64,
    /// Whatever the caller wants carried along.
    pub value: u64,
}

impl Stretch {
    fn cell(&self) -> usize {
        (self.start >> CELL_BITS) as usize
    }
}

pub struct StretchSorter {
    stretches: Spool,
    latest_start: u64,
    in_order: bool,
    /// Stretches that start in each cell of 2^16 positions.
    cells: Vec<u64>,
    most_stretches: u64,
}

impl StretchSorter {
    pub fn new(scratch: &Scratch, span: u64, memory: u64) -> Self {
        Self {
            stretches: scratch.spool(),
            latest_start: 0,
            in_order: true,
            cells: vec![0; (span >> CELL_BITS) as usize + 1],
            most_stretches: memory / size_of::<Stretch>() as u64,
        }
    }

    pub fn push(&mut self, stretch: Stretch) -> Result<()> {
        self.in_order &= self.latest_start <= stretch.start;
        self.latest_start = stretch.start;
        self.cells[stretch.cell()] += 1;
        self.stretches.push_word(stretch.start)?;
        self.stretches.push_word(stretch.end)?;
        self.stretches.push_word(stretch.value)
    }

    pub fn for_each(self, mut visit: impl FnMut(Stretch) -> Result<()>) -> Result<()> {
        if self.in_order {
            return self.scan(visit);
        }
        let mut first = 0;
        while first < self.cells.len() {
            let cells = self.cells_that_fit(first);
            first = cells.end;
            for &stretch in self.sorted_stretches_of(cells)?.iter() {
                visit(stretch)?;
            }
        }
        Ok(())
    }

    fn scan(&self, mut visit: impl FnMut(Stretch) -> Result<()>) -> Result<()> {
        let mut reader = self.stretches.reader();
        while let Some([start, end, value]) = reader.words()? {
            visit(Stretch { start, end, value })?;
        }
        Ok(())
    }

    /// At least the one cell.
    fn cells_that_fit(&self, first: usize) -> Range<usize> {
        let mut end = first + 1;
        let mut stretches = self.cells[first];
        while end < self.cells.len() && stretches + self.cells[end] <= self.most_stretches {
            stretches += self.cells[end];
            end += 1;
        }
        first..end
    }

    fn sorted_stretches_of(&self, cells: Range<usize>) -> Result<Buffer<Stretch>> {
        let len: u64 = self.cells[cells.clone()].iter().sum();
        let mut stretches = Buffer::zeroed(len as usize)?;
        let mut slots = stretches.iter_mut();
        self.scan(|stretch| {
            if cells.contains(&stretch.cell()) {
                *slots.next().expect("the cells were counted") = stretch;
            }
            Ok(())
        })?;
        stretches.sort_unstable();
        Ok(stretches)
    }
}
