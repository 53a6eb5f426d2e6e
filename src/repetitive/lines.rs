//! The runs of the BWT, with steps in both directions.
//!
//! The rows are divided into *cells* of 65,536, so that all numbers in a line have 16 bits. A cell has
//! as many lines as its runs need. A run ends at the latest with its cell.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};
use bytes::Bytes;

use super::line::{Line, RUNS};
use super::vectors::count_ascending;
use crate::Result;
use crate::bwt::{Rows, Step};
use crate::format::Container;
use crate::format::meta::Meta;
use crate::sys::cpu::{prefetch, prefetch_near};

/// A cell has 2^this rows.
#[derive(Clone, Copy)]
pub struct CellBits(pub u32);

impl CellBits {
    pub const USUAL: Self = Self(16);
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Cell {
    /// For each base, where a step from the cell's first row leads.
    pub targets: [u64; 4],
    pub first_line: u64,
}

pub struct Lines {
    /// With one more, for the end of the last one's lines.
    cells: Bytes,
    lines: Bytes,
    /// Where each line starts in its cell, and then `AT_ONCE` zeros.
    firsts: Bytes,
    cell_bits: u32,
}

impl Lines {
    pub fn load(file: &Container, meta: &Meta) -> Result<Self> {
        let lines = Self {
            cells: file.section_of::<Cell>("bwt.cells")?,
            lines: file.section_of::<Line>("bwt")?,
            firsts: file.section_of::<u16>("bwt.firsts")?,
            cell_bits: meta.superblock_bits,
        };
        let cells = lines.view().cells.len() as u64;
        if lines.cell_bits > CellBits::USUAL.0 || cells != (meta.rows >> lines.cell_bits) + 2 {
            return Err(file.damaged("its cells do not add up to its rows"));
        }
        Ok(lines)
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        View {
            cells: bytemuck::cast_slice(&self.cells),
            lines: bytemuck::cast_slice(&self.lines),
            firsts: bytemuck::cast_slice(&self.firsts),
            cell_bits: self.cell_bits,
        }
    }
}

/// `Lines` as plain slices, which a loop keeps in registers.
#[derive(Clone, Copy)]
pub struct View<'a> {
    cells: &'a [Cell],
    lines: &'a [Line],
    firsts: &'a [u16],
    cell_bits: u32,
}

/// A row, with the line that holds it.
#[derive(Clone, Copy)]
pub struct Spot<'a> {
    cell: &'a Cell,
    line: &'a Line,
    offset: u16,
    /// The offset at which the line ends.
    end: u32,
}

/// What the BWT has at a row.
pub struct Letter {
    /// `None` at a head.
    pub base: Option<usize>,
    /// Each head is a run of its own.
    pub ends_run: bool,
}

impl<'a> Spot<'a> {
    /// Where damage leads.
    pub const NOWHERE: Self = Self {
        cell: &Cell {
            targets: [0; 4],
            first_line: 0,
        },
        line: &Line::ZEROS,
        offset: 0,
        end: 0,
    };

    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch_near(std::slice::from_ref(self.line), 0);
    }

    /// Where a step with `base` leads.
    #[inline(always)]
    pub fn follow(&self, base: usize) -> u64 {
        let target = u64::from_le(self.cell.targets[base % 4]);
        target.wrapping_add(self.line.count_before_offset(base, self.offset).into())
    }

    #[inline(always)]
    pub fn letter(&self) -> Letter {
        let slot = self.line.slot_of(self.offset);
        let end = if slot + 1 < RUNS {
            self.line.start(slot + 1).into()
        } else {
            self.end
        };
        let base = self.line.base(slot);
        Letter {
            base,
            ends_run: base.is_none() | (u32::from(self.offset) + 1 == end),
        }
    }
}

impl<'a> View<'a> {
    /// A cell, with the numbers of its lines.
    #[inline(always)]
    fn cell(&self, number: usize) -> Option<(&'a Cell, std::ops::Range<usize>)> {
        let [cell, next] = self.cells.get(number..)?.first_chunk()?;
        let first_line = |cell: &Cell| u64::from_le(cell.first_line) as usize;
        Some((cell, first_line(cell)..first_line(next)))
    }

    #[inline(always)]
    pub fn spot(&self, row: u64) -> Spot<'a> {
        self.spot_unless_damaged(row).unwrap_or(Spot::NOWHERE)
    }

    #[inline(always)]
    fn spot_unless_damaged(&self, row: u64) -> Option<Spot<'a>> {
        let (cell, lines) = self.cell((row >> self.cell_bits) as usize)?;
        let cell_len = 1u32 << self.cell_bits;
        let offset = (row as u32 & (cell_len - 1)) as u16;
        let firsts = self.firsts.get(lines.start..)?;
        let started = count_ascending(firsts, lines.end.checked_sub(lines.start)?, offset)?;
        let next_first = u16::from_le(*firsts.get(started)?);
        Some(Spot {
            cell,
            line: self.lines.get((lines.start + started).wrapping_sub(1))?,
            offset,
            // The next cell's first line starts at 0.
            end: select_unpredictable(next_first == 0, cell_len, next_first.into()),
        })
    }

    /// Those of both ends of a range. One that is narrow mostly lies in one line.
    #[inline(always)]
    pub fn spots(&self, rows: &Rows) -> [Spot<'a>; 2] {
        let low = self.spot(rows.start);
        let offset = rows
            .end
            .wrapping_sub(rows.start)
            .wrapping_add(low.offset.into());
        if offset >= low.end.into() {
            return [low, self.spot(rows.end)];
        }
        let offset = offset as u16;
        [low, Spot { offset, ..low }]
    }

    /// The row of the next position in the text: the one from which a step leads to this row.
    #[inline(always)]
    pub fn forward(&self, row: u64) -> Option<u64> {
        let target = |cell: &Cell, base: usize| u64::from_le(cell.targets[base]);
        let base = (0..4).rfind(|&base| target(&self.cells[0], base) <= row)?;
        let after = self.cells.partition_point(|cell| target(cell, base) <= row);
        let number = after.checked_sub(1)?;
        let (cell, lines) = self.cell(number)?;
        let count = row.wrapping_sub(target(cell, base)) as u16;
        let lines = self.lines.get(lines)?;
        let after = lines.partition_point(|line| line.count_before(base) <= count);
        let offset = lines[after.checked_sub(1)?].offset_of(base, count);
        Some(((number as u64) << self.cell_bits) + u64::from(offset))
    }
}

impl Step for View<'_> {
    #[inline(always)]
    fn prefetch_step(self, row: u64) {
        prefetch(self.cells, (row >> self.cell_bits) as usize);
    }

    #[inline(always)]
    fn prepend(self, base: usize, rows: Rows) -> Rows {
        let [low, high] = self.spots(&rows);
        low.follow(base)..high.follow(base)
    }
}
