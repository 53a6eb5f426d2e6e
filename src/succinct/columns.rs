//! Rows of integers, packed by column in blocks of 32 rows.
//!
//! In a block, a column is its least value and each row's excess over it, so a column of
//! zeros or of near-equal values takes almost nothing. Layout of a column: 7 bits for the width
//! of the base, 7 for the width of an excess, the base, the 32 excesses.
//!
//! The nearest in the crates, `DacsOpt` of sucds, reads faster but has no base for each block, so it
//! is nearly twice the size on values that are near their neighbours.

use bytes::Bytes;

use super::bits::{self, BitWriter, width_of};
use super::{Packed, PackedWriter};
use crate::Result;
use crate::format::{Container, Writer};
use crate::sys::cpu::prefetch;
use crate::sys::spool::{Scratch, Spool};

pub const BLOCK_ROWS: u64 = 32;

pub struct Columns {
    bits: Bytes,
    /// The first bit of each block, then the number of rows.
    blocks: Packed,
}

/// One column of one block.
pub struct Column<'a> {
    bits: &'a [u8],
    base: u64,
    width: u32,
    start: u64,
}

impl<'a> Column<'a> {
    #[inline(always)]
    fn at(bits: &'a [u8], at: u64) -> Self {
        let widths = bits::read(bits, at, 14) as u32;
        let base_width = (widths & 127).min(64);
        let width = (widths >> 7).min(64);
        let base = bits::read(bits, at + 14, base_width);
        Self {
            bits,
            base,
            width,
            start: at + 14 + u64::from(base_width),
        }
    }

    #[inline(always)]
    pub fn get(&self, row: u64) -> u64 {
        let at = self.start + row % BLOCK_ROWS * u64::from(self.width);
        self.base
            .wrapping_add(bits::read(self.bits, at, self.width))
    }

    #[inline(always)]
    pub fn next(&self) -> Self {
        Self::at(self.bits, self.start + BLOCK_ROWS * u64::from(self.width))
    }
}

impl Columns {
    pub fn load(file: &Container, name: &str) -> Result<Self> {
        Ok(Self {
            bits: file.section(name)?,
            blocks: Packed::load(file, &format!("{name}.blocks"))?,
        })
    }

    pub fn rows(&self) -> u64 {
        let blocks = self.blocks.len().saturating_sub(1);
        self.blocks.get(blocks).min(blocks * BLOCK_ROWS)
    }

    /// Starts loading where the block of `row` is.
    #[inline(always)]
    pub fn prefetch_directory(&self, row: u64) {
        self.blocks.prefetch(row / BLOCK_ROWS);
    }

    /// Starts loading the beginning of the block that holds `row`.
    #[inline(always)]
    pub fn prefetch(&self, row: u64) {
        let start = (self.blocks.get(row / BLOCK_ROWS) / 8) as usize;
        prefetch(&self.bits, start);
        prefetch(&self.bits, start + 64);
    }

    /// The first column of the block that holds `row`.
    #[inline(always)]
    pub fn first_column(&self, row: u64) -> Column<'_> {
        Column::at(
            &self.bits,
            self.blocks
                .get(row / BLOCK_ROWS)
                .min(self.bits.len() as u64 * 8),
        )
    }

    /// The values of `row`, column by column, without end.
    #[inline(always)]
    pub fn row(&self, row: u64) -> impl Iterator<Item = u64> {
        std::iter::successors(Some(self.first_column(row)), |column| Some(column.next()))
            .map(move |column| column.get(row))
    }
}

pub struct ColumnsWriter {
    bits: BitWriter,
    starts: Spool,
    columns: usize,
    /// The rows of the open block, one after another.
    open: Vec<u64>,
    rows: u64,
}

impl ColumnsWriter {
    pub fn new(scratch: &Scratch, columns: usize) -> Self {
        Self {
            bits: BitWriter::new(scratch.spool()),
            starts: scratch.spool(),
            columns,
            open: Vec::new(),
            rows: 0,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, row: &[u64]) -> Result<()> {
        debug_assert_eq!(row.len(), self.columns);
        self.open.extend_from_slice(row);
        self.rows += 1;
        if self.rows.is_multiple_of(BLOCK_ROWS) {
            self.close_block()
        } else {
            Ok(())
        }
    }

    fn close_block(&mut self) -> Result<()> {
        self.starts.push_word(self.bits.bits())?;
        for column in 0..self.columns {
            let values = self.open[column..].iter().step_by(self.columns).copied();
            let base = values.clone().min().unwrap_or(0);
            let top = values.clone().max().unwrap_or(0);
            let width = width_of(top - base);
            self.bits.push((width_of(base) | width << 7).into(), 14)?;
            self.bits.push(base, width_of(base))?;
            for value in values
                .chain(std::iter::repeat(base))
                .take(BLOCK_ROWS as usize)
            {
                self.bits.push(value - base, width)?;
            }
        }
        self.open.clear();
        Ok(())
    }

    pub fn finish(mut self, out: &mut Writer, name: &str) -> Result<()> {
        if !self.open.is_empty() {
            self.close_block()?;
        }
        let mut blocks = PackedWriter::new(&out.scratch, self.bits.bits().max(self.rows));
        let mut starts = self.starts.reader();
        while let Some([start]) = starts.words()? {
            blocks.push(start)?;
        }
        blocks.push(self.rows)?;
        out.spooled(name, self.bits.finish()?)?;
        blocks.finish(out, &format!("{name}.blocks"))
    }
}
