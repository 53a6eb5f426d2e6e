//! Puts rows in order of their start, in bounded memory.
//!
//! Rows wait in a spool. If they did not come in order, each pass over it collects those of
//! one stretch of the text.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::map::Buffer;
use super::spool::{Scratch, Spool};
use crate::Result;

const CELL_BITS: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Row {
    pub start: u64,
    pub end: u64,
    /// Whatever the caller wants carried along.
    pub value: u64,
}

impl Row {
    fn cell(&self) -> usize {
        (self.start >> CELL_BITS) as usize
    }
}

pub struct RowSorter {
    rows: Spool,
    latest_start: u64,
    in_order: bool,
    /// Rows that start in each stretch of 2^16 positions.
    cells: Vec<u64>,
    most_rows: u64,
}

impl RowSorter {
    pub fn new(scratch: &Scratch, span: u64, memory: u64) -> Self {
        Self {
            rows: scratch.spool(),
            latest_start: 0,
            in_order: true,
            cells: vec![0; (span >> CELL_BITS) as usize + 1],
            most_rows: memory / size_of::<Row>() as u64,
        }
    }

    pub fn push(&mut self, row: Row) -> Result<()> {
        self.in_order &= self.latest_start <= row.start;
        self.latest_start = row.start;
        self.cells[row.cell()] += 1;
        self.rows.push_word(row.start)?;
        self.rows.push_word(row.end)?;
        self.rows.push_word(row.value)
    }

    pub fn for_each(self, mut visit: impl FnMut(Row) -> Result<()>) -> Result<()> {
        if self.in_order {
            return self.scan(visit);
        }
        let mut first = 0;
        while first < self.cells.len() {
            let cells = self.cells_that_fit(first);
            first = cells.end;
            for &row in self.sorted_rows_of(cells)?.iter() {
                visit(row)?;
            }
        }
        Ok(())
    }

    fn scan(&self, mut visit: impl FnMut(Row) -> Result<()>) -> Result<()> {
        let mut reader = self.rows.reader();
        while let Some([start, end, value]) = reader.words()? {
            visit(Row { start, end, value })?;
        }
        Ok(())
    }

    /// At least the one cell.
    fn cells_that_fit(&self, first: usize) -> Range<usize> {
        let mut end = first + 1;
        let mut rows = self.cells[first];
        while end < self.cells.len() && rows + self.cells[end] <= self.most_rows {
            rows += self.cells[end];
            end += 1;
        }
        first..end
    }

    fn sorted_rows_of(&self, cells: Range<usize>) -> Result<Buffer<Row>> {
        let len: u64 = self.cells[cells.clone()].iter().sum();
        let mut rows = Buffer::zeroed(len as usize)?;
        let mut slots = rows.iter_mut();
        self.scan(|row| {
            if cells.contains(&row.cell()) {
                *slots.next().expect("the cells were counted") = row;
            }
            Ok(())
        })?;
        rows.sort_unstable();
        Ok(rows)
    }
}
