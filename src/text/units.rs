//! Tells quickly whether two positions lie in one *unit*: one record, or one file.
//!
//! A build asks that of every occurrence of every frequent substring. These aids take a pass over
//! the units to make, so queries go without.

use super::records::Records;

/// With more units, the cells would not stay in the cache.
const MOST_UNITS: u64 = 1 << 15;
const CELLS_A_UNIT: u64 = 8;
/// Marks a cell in which several units start. The rest of it is its first unit.
const CROWDED: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Record,
    File,
}

pub struct UnitAids {
    /// Positions this far apart are in different units.
    pub longest: u64,
    pub cells: Option<Cells>,
}

impl UnitAids {
    pub const NONE: Self = Self {
        longest: u64::MAX,
        cells: None,
    };

    pub fn new(units: &Records) -> Self {
        let lengths = (0..units.len())
            .map(|unit| units.extent(unit))
            .map(|extent| extent.end - extent.start);
        Self {
            longest: lengths.max().unwrap_or(0),
            cells: Cells::new(units),
        }
    }
}

/// The text in stretches of a power of two, which mostly hold the start of one unit or none.
pub struct Cells {
    shift: u32,
    /// A position's offset in its cell, added to this, carries into the number of its unit.
    cells: Vec<u32>,
    /// Of each unit, with its separator.
    ends: Vec<u64>,
}

impl Cells {
    fn new(units: &Records) -> Option<Self> {
        let shift = (units.span() / units.len() / CELLS_A_UNIT).checked_ilog2()?;
        if units.len() > MOST_UNITS || shift < 8 || (units.len() + 1) << shift >= CROWDED.into() {
            return None;
        }
        let mut cells = Vec::new();
        for start in (0..units.span()).step_by(1 << shift) {
            let end = start + (1 << shift);
            let first = units.containing(start);
            cells.push(match units.containing(end - 1) - first {
                0 => (first << shift) as u32,
                1 => ((first << shift) + end - units.extent(first + 1).start) as u32,
                _ => CROWDED + first as u32,
            });
        }
        let ends = (0..units.len())
            .map(|unit| units.extent(unit).end + 1)
            .collect();
        Some(Self { shift, cells, ends })
    }

    #[inline(always)]
    pub fn containing(&self, position: u64) -> u64 {
        let cell = self.cells[(position >> self.shift) as usize];
        if cell >= CROWDED {
            std::hint::cold_path();
            let mut unit = (cell - CROWDED) as usize;
            while self.ends[unit] <= position {
                unit += 1;
            }
            return unit as u64;
        }
        let offset = position & ((1 << self.shift) - 1);
        (u64::from(cell) + offset) >> self.shift
    }
}
