//! A *row* of words: the summaries that some statistics need, one after another, the count first.

use std::ops::Range;

use crate::stats::{Cell, Counts, Found, Group};
use crate::{Error, Region, Result, Stat, Value};

pub struct RowLayout {
    pub stats: Vec<Stat>,
    pub slots: Vec<Slot>,
    pub words: usize,
    /// Where each statistic is read from.
    readings: Vec<Reading>,
}

/// One summary's place in a row.
pub struct Slot {
    pub group: Group,
    pub words: Range<usize>,
}

struct Reading {
    slot: usize,
    column: usize,
}

impl RowLayout {
    /// With no statistic yet.
    pub fn new() -> Self {
        Self {
            stats: Vec::new(),
            slots: vec![Slot {
                group: Group::COUNT,
                words: 0..1,
            }],
            words: 1,
            readings: Vec::new(),
        }
    }

    pub fn add(&mut self, stat: Stat, group: Group) {
        let known = self.slots.iter().position(|slot| slot.group == group);
        self.stats.push(stat);
        self.readings.push(Reading {
            slot: known.unwrap_or(self.slots.len()),
            column: stat.column(),
        });
        if known.is_none() {
            let words = self.words..self.words + group.family.words;
            self.words = words.end;
            self.slots.push(Slot { group, words });
        }
    }

    /// That of each statistic.
    pub fn groups(&self) -> impl Iterator<Item = Group> {
        self.readings
            .iter()
            .map(|reading| self.slots[reading.slot].group)
    }

    /// Adds the rows of a later part to as many rows.
    pub fn append(&self, rows: &mut [u64], later: &[u64]) {
        for (row, later) in rows.chunks_mut(self.words).zip(later.chunks(self.words)) {
            self.append_row(row, later);
        }
    }

    fn append_row(&self, row: &mut [u64], later: &[u64]) {
        let counts = Counts {
            earlier: row[0],
            later: later[0],
        };
        if counts.later == 0 {
            return;
        }
        if counts.earlier == 0 {
            return row.copy_from_slice(later);
        }
        for Slot { group, words } in &self.slots {
            (group.family.append)(&mut row[words.clone()], &later[words.clone()], counts);
        }
    }

    /// Moves the positions in `rows`, for a part that is not the first.
    pub fn shift(&self, rows: &mut [u64], positions: u64) {
        if positions == 0 {
            return;
        }
        for row in rows.chunks_mut(self.words) {
            for Slot { group, words } in &self.slots {
                (group.family.shift)(&mut row[words.clone()], positions);
            }
        }
    }

    /// Whether any of these rows has an occurrence.
    pub fn has_occurrence(&self, rows: &[u64]) -> bool {
        rows.chunks(self.words).any(|row| row[0] > 0)
    }

    #[inline]
    fn cells(&self, row: &[u64], length: u64) -> impl Iterator<Item = Cell> {
        let found = Found {
            count: row[0],
            length,
        };
        self.readings.iter().map(move |reading| {
            let Slot { group, words } = &self.slots[reading.slot];
            (group.family.read)(&row[words.clone()], reading.column, found)
        })
    }

    /// The positions that the statistics of these rows name.
    pub fn positions(&self, rows: &[u64]) -> impl Iterator<Item = u64> {
        let cells = rows.chunks(self.words).flat_map(|row| self.cells(row, 0));
        cells.filter_map(|cell| match cell {
            Cell::Place(position) => Some(position),
            _ => None,
        })
    }

    /// Adds a value for each statistic.
    #[inline]
    pub fn read(
        &self,
        row: &[u64],
        length: u64,
        values: &mut Vec<Value>,
        region_at: impl Fn(u64) -> Result<Region>,
    ) -> Result<()> {
        for (cell, stat) in self.cells(row, length).zip(&self.stats) {
            values.push(match cell {
                Cell::Int(count) if count < u64::MAX => Value::Int(count),
                Cell::Float(number) if number.is_finite() => Value::Float(number),
                Cell::Int(_) | Cell::Float(_) => {
                    return Err(Error::limit(format_args!(
                        "{stat} is too large for 64 bits"
                    )));
                }
                Cell::Missing => Value::Missing,
                Cell::Place(position) => Value::Region(region_at(position)?),
            });
        }
        Ok(())
    }
}
