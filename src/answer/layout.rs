//! The words of a tally: the summaries that some statistics need, one after another, the count first.

use std::ops::Range;

use crate::format::meta::Gap;
use crate::stats::{Cell, Counts, Known, Measure, Parameter, Takes};
use crate::{Error, Region, Result, Stat, Value};

pub struct TallyLayout {
    pub stats: Vec<Stat>,
    pub slots: Vec<Slot>,
    pub words: usize,
    /// In a weighted sequence, `count` is not the number of rows.
    is_weighted: bool,
    /// Where each statistic is read from.
    readings: Vec<Reading>,
}

/// One summary's place in a tally.
pub struct Slot {
    pub measure: Measure,
    pub words: Range<usize>,
}

struct Reading {
    slot: usize,
    column: usize,
}

impl TallyLayout {
    /// With no statistic yet.
    pub fn new(is_weighted: bool) -> Self {
        Self {
            is_weighted,
            stats: Vec::new(),
            slots: vec![Slot {
                measure: Measure::COUNT,
                words: 0..1,
            }],
            words: 1,
            readings: Vec::new(),
        }
    }

    /// `gap` is for the statistics that take one.
    pub fn add(&mut self, mut stat: Stat, gap: Option<Gap>) {
        if self.is_weighted && stat == Stat::COUNT {
            stat = Stat::PROBABLE_COUNT;
        }
        let parameter = match (stat.family.takes, gap) {
            (Takes::Power, _) => Parameter::Power(stat.power),
            (Takes::Gap, Some(gap)) => Parameter::Gap(gap),
            _ => Parameter::None,
        };
        let measure = Measure {
            family: stat.family,
            parameter,
        };
        let known = self.slots.iter().position(|slot| slot.measure == measure);
        self.stats.push(stat);
        self.readings.push(Reading {
            slot: known.unwrap_or(self.slots.len()),
            column: stat.column(),
        });
        if known.is_none() {
            let words = self.words..self.words + measure.family.words;
            self.words = words.end;
            self.slots.push(Slot { measure, words });
        }
    }

    /// That of each statistic.
    pub fn measures(&self) -> impl Iterator<Item = Measure> {
        self.readings
            .iter()
            .map(|reading| self.slots[reading.slot].measure)
    }

    /// Adds the tallies of a later shard to as many tallies.
    pub fn append(&self, tallies: &mut [u64], later: &[u64]) {
        for (tally, later) in tallies.chunks_mut(self.words).zip(later.chunks(self.words)) {
            self.append_tally(tally, later);
        }
    }

    fn append_tally(&self, tally: &mut [u64], later: &[u64]) {
        let counts = Counts {
            earlier: tally[0],
            later: later[0],
        };
        if counts.later == 0 {
            return;
        }
        if counts.earlier == 0 {
            return tally.copy_from_slice(later);
        }
        for Slot { measure, words } in &self.slots {
            (measure.family.append)(&mut tally[words.clone()], &later[words.clone()], counts);
        }
    }

    /// Moves the positions in `tallies`, for a shard that is not the first.
    pub fn shift(&self, tallies: &mut [u64], positions: u64) {
        if positions == 0 {
            return;
        }
        for tally in tallies.chunks_mut(self.words) {
            for Slot { measure, words } in &self.slots {
                (measure.family.shift)(&mut tally[words.clone()], positions);
            }
        }
    }

    /// Whether any of these tallies has an occurrence.
    pub fn has_occurrence(&self, tallies: &[u64]) -> bool {
        tallies.chunks(self.words).any(|tally| tally[0] > 0)
    }

    #[inline]
    fn cells(&self, tally: &[u64], length: u64) -> impl Iterator<Item = Cell> {
        let known = Known {
            count: tally[0],
            length,
        };
        self.readings.iter().map(move |reading| {
            let Slot { measure, words } = &self.slots[reading.slot];
            (measure.family.read)(&tally[words.clone()], reading.column, known)
        })
    }

    /// The positions that the statistics of these tallies name.
    pub fn positions(&self, tallies: &[u64]) -> impl Iterator<Item = u64> {
        let cells = tallies
            .chunks(self.words)
            .flat_map(|tally| self.cells(tally, 0));
        cells.filter_map(|cell| match cell {
            Cell::Place(position) => Some(position),
            _ => None,
        })
    }

    /// Calls `visit` with the values for each number of mismatches up to `most`, or without that, once.
    /// Where `tallies` end, no occurrence has so many. `values` is room to work in.
    #[inline]
    pub fn read_by_distance(
        &self,
        tallies: &[u64],
        length: u64,
        most: Option<u32>,
        values: &mut Vec<Value>,
        region_at: impl Fn(u64) -> Result<Region>,
        mut visit: impl FnMut(Option<u32>, &[Value]),
    ) -> Result<()> {
        let mut tallies = tallies.chunks(self.words);
        for mismatches in 0..=most.unwrap_or(0) {
            values.clear();
            match tallies.next() {
                Some(tally) => self.read(tally, length, values, &region_at)?,
                None => self.read(&vec![0; self.words], length, values, &region_at)?,
            }
            visit(most.and(Some(mismatches)), values);
        }
        Ok(())
    }

    /// Adds a value for each statistic.
    #[inline(always)]
    pub fn read(
        &self,
        tally: &[u64],
        length: u64,
        values: &mut Vec<Value>,
        region_at: impl Fn(u64) -> Result<Region>,
    ) -> Result<()> {
        for (cell, stat) in self.cells(tally, length).zip(&self.stats) {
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
