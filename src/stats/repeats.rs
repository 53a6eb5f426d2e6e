//! Counts the occurrences that follow another in their record, or in their file.

use super::summary::{Accumulator, Summary};
use crate::sys::cpu::dispatch;
use crate::text::codes::Pattern;
use crate::text::progression::Progression;
use crate::text::records::Records;
use crate::text::units::{Cells, UnitAids};

pub struct Repeats<'a, S> {
    /// `None` if the whole text is one.
    units: Option<&'a Records>,
    aids: &'a UnitAids,
    latest: Option<u64>,
    /// Where the unit of the latest occurrence ends, if that has been looked up; else an earlier end.
    end: u64,
    count: u64,
    summary_of: fn(u64) -> S,
}

impl<'a, S> Repeats<'a, S> {
    pub fn new(units: Option<&'a Records>, aids: &'a UnitAids, summary_of: fn(u64) -> S) -> Self {
        Self {
            units,
            aids,
            latest: None,
            end: 0,
            count: 0,
            summary_of,
        }
    }

    fn by_ends(&mut self, units: &Records, mut before: u64, starts: &[u64]) -> u64 {
        let mut repeats = 0;
        for &start in starts {
            if before >= self.end && start - before < self.aids.longest {
                self.end = units.extent(units.containing(before)).end;
            }
            repeats += u64::from(start < self.end);
            before = start;
        }
        repeats
    }
}

impl<S: Summary> Accumulator for Repeats<'_, S> {
    type Summary = S;

    fn begin(&mut self, _: u64) {
        *self = Self::new(self.units, self.aids, self.summary_of);
    }

    fn lengthen(&mut self, _: u64) -> bool {
        true
    }

    #[inline]
    fn take(&mut self, mut starts: &[u64], _: &[f64]) {
        let last = starts[starts.len() - 1];
        let before = self.latest.replace(last).unwrap_or_else(|| {
            let first = starts[0];
            starts = &starts[1..];
            first
        });
        self.count += match (self.units, &self.aids.cells) {
            (_, Some(cells)) => dispatch(
                #[inline(always)]
                || by_cells(cells, before, starts),
            ),
            (Some(units), None) => self.by_ends(units, before, starts),
            (None, None) => starts.len() as u64,
        };
    }

    /// All of its members lie in one record.
    fn take_progression(&mut self, progression: Progression) {
        self.take(&[progression.start], &[]);
        self.count += progression.count - 1;
        self.latest = Some(progression.last());
    }

    fn finish(&mut self, _: Pattern) -> S {
        (self.summary_of)(self.count)
    }
}

/// Whether two neighbours share a unit cannot be predicted, so this does not jump on it.
#[inline(always)]
fn by_cells(cells: &Cells, before: u64, starts: &[u64]) -> u64 {
    let mut latest = cells.containing(before);
    if starts
        .last()
        .is_none_or(|&last| cells.containing(last) == latest)
    {
        return starts.len() as u64;
    }
    let mut repeats = 0;
    for &start in starts {
        let unit = cells.containing(start);
        repeats += u64::from(unit == latest);
        latest = unit;
    }
    repeats
}
