//! Puts rows of (start, end, value) in order of start, in bounded memory.
//!
//! Rows wait in a spool. If they did not come in order, each pass over it collects those of
//! one stretch of the text.

use crate::Result;
use crate::format::{Scratch, Spool};
use crate::sys::map::Buffer;

const CELL_BITS: u32 = 16;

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
        let cells = vec![0; (span >> CELL_BITS) as usize + 1];
        Self {
            rows: scratch.spool(),
            latest_start: 0,
            in_order: true,
            cells,
            most_rows: memory / 24,
        }
    }

    pub fn push(&mut self, row: [u64; 3]) -> Result<()> {
        self.in_order &= std::mem::replace(&mut self.latest_start, row[0]) <= row[0];
        self.cells[(row[0] >> CELL_BITS) as usize] += 1;
        row.into_iter()
            .try_for_each(|word| self.rows.push_word(word))
    }

    fn scan(&self, mut visit: impl FnMut([u64; 3]) -> Result<()>) -> Result<()> {
        let mut reader = self.rows.reader();
        while let Some(row) = reader.words()? {
            visit(row)?;
        }
        Ok(())
    }

    pub fn for_each(self, mut visit: impl FnMut([u64; 3]) -> Result<()>) -> Result<()> {
        if self.in_order {
            return self.scan(visit);
        }
        let mut first = 0;
        while first < self.cells.len() {
            let mut end = first + 1;
            let mut len = self.cells[first];
            while let Some(more) = self
                .cells
                .get(end)
                .filter(|&more| len + more <= self.most_rows)
            {
                end += 1;
                len += more;
            }
            let mut rows = Buffer::<[u64; 3]>::zeroed(len as usize)?;
            let mut slots = rows.iter_mut();
            self.scan(|row| {
                if (first..end).contains(&((row[0] >> CELL_BITS) as usize)) {
                    *slots.next().expect("the cells were counted") = row;
                }
                Ok(())
            })?;
            rows.sort_unstable();
            for &row in rows.iter() {
                visit(row)?;
            }
            first = end;
        }
        Ok(())
    }
}
