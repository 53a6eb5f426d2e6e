//! From ranges of rows to text positions.
//!
//! Only the last row of a range is found by walking. Each other position follows from that of the row
//! below, mostly by one look-up. Many ranges take turns at both, so that their waits for memory overlap.

use super::Repetitive;
use super::lines::{Spot, View};
use crate::Result;
use crate::bwt::Rows;
use crate::sys::cpu::dispatch;

const LANES: usize = 64;

/// A range whose positions are known below some row.
struct Lane {
    /// That row, and the slot of its position.
    row: u64,
    slot: usize,
    first_slot: usize,
    /// A walk back through the text from that row: where it has got to, and in how many steps. It may
    /// have started with steps forward, which count as negative.
    walked_to: u64,
    steps: u64,
}

struct Locating<'a> {
    index: &'a Repetitive,
    view: View<'a>,
    positions: &'a mut [u64],
    /// The lanes that wait for a walk, and those whose latest position is known.
    walking: Vec<Lane>,
    climbing: Vec<Lane>,
}

impl Repetitive {
    pub fn locate_ranges(&self, ranges: &[Rows], positions: &mut Vec<u64>) -> Result<()> {
        let first = positions.len();
        let count: u64 = ranges.iter().map(|rows| rows.end - rows.start).sum();
        positions.resize(first + count as usize, 0);
        let mut locating = Locating {
            index: self,
            view: self.lines.view(),
            positions: &mut positions[first..],
            walking: Vec::new(),
            climbing: Vec::new(),
        };
        let located = dispatch(
            #[inline(always)]
            || locating.locate(ranges),
        );
        let is_inside = |&position: &u64| position < self.outline.span;
        if located.is_none() || !positions[first..].iter().all(is_inside) {
            return Err(self.outline.damaged());
        }
        Ok(())
    }

    pub fn position_of(&self, row: u64) -> Result<u64> {
        let mut positions = Vec::new();
        self.locate_ranges(std::slice::from_ref(&(row..row + 1)), &mut positions)?;
        Ok(positions[0])
    }
}

/// Each method gives `None` if the index is damaged.
impl Locating<'_> {
    #[inline(always)]
    fn locate(&mut self, ranges: &[Rows]) -> Option<()> {
        let mut end_slot = 0;
        for ranges in ranges.chunks(LANES) {
            for rows in ranges.iter().filter(|rows| !rows.is_empty()) {
                let first_slot = end_slot;
                end_slot += (rows.end - rows.start) as usize;
                let lane = self.at_end_of_run(Lane {
                    row: rows.end - 1,
                    slot: end_slot - 1,
                    first_slot,
                    walked_to: rows.end - 1,
                    steps: 0,
                })?;
                self.walking.push(lane);
            }
            while !self.walking.is_empty() {
                self.walk_to_samples()?;
                self.climb();
            }
        }
        Some(())
    }

    /// Goes forward in the text until the row ends a run. That takes at most a step more than the row
    /// shares letters with the one below, which for a pattern's last row is less than its length.
    #[inline(always)]
    fn at_end_of_run(&self, mut lane: Lane) -> Option<Lane> {
        let outline = &self.index.outline;
        let mut seen = lane.row;
        for steps in 0..outline.rows {
            let row = lane.walked_to;
            if row < outline.segments() || self.view.spot(row).letter().ends_run {
                return Some(lane);
            }
            if steps.is_power_of_two() {
                seen = row;
            }
            lane.walked_to = self.view.forward(row).filter(|&next| next != seen)?;
            lane.steps = lane.steps.wrapping_sub(1);
        }
        None
    }

    /// Each walk starts less than `sample` steps from the end of a run, and that is less than as many
    /// from a sample.
    #[inline(always)]
    fn walk_to_samples(&mut self) -> Option<()> {
        let Repetitive {
            outline, samples, ..
        } = self.index;
        let mut spots = [Spot::NOWHERE; LANES];
        for _ in 0..2 * self.index.sample {
            for (lane, spot) in self.walking.iter().zip(&mut spots) {
                *spot = self.view.spot(lane.walked_to);
                spot.prefetch();
            }
            for number in (0..self.walking.len()).rev() {
                let lane = &mut self.walking[number];
                let spot = &spots[number % LANES];
                let letter = spot.letter();
                let mut found = None;
                if lane.walked_to < outline.segments() {
                    found = Some(outline.segment_end(lane.walked_to));
                } else if letter.ends_run {
                    found = samples.position_of(lane.walked_to);
                }
                if let Some(position) = found {
                    self.positions[lane.slot] = position.wrapping_add(lane.steps);
                    self.climbing.push(self.walking.swap_remove(number));
                } else {
                    lane.walked_to = spot.follow(letter.base?);
                    lane.steps = lane.steps.wrapping_add(1);
                }
            }
            if self.walking.is_empty() {
                return Some(());
            }
        }
        None
    }

    /// Goes up each range to its first row, or to one that needs a walk.
    #[inline(always)]
    fn climb(&mut self) {
        let Repetitive {
            outline, samples, ..
        } = self.index;
        let mut nears = [const { 0..0 }; LANES];
        while !self.climbing.is_empty() {
            for (lane, near) in self.climbing.iter().zip(&mut nears) {
                *near = samples.near(self.positions[lane.slot]);
            }
            for number in (0..self.climbing.len()).rev() {
                let lane = &mut self.climbing[number];
                if lane.slot == lane.first_slot {
                    self.climbing.swap_remove(number);
                    continue;
                }
                let near = nears[number % LANES].clone();
                let above = samples.above(self.positions[lane.slot], near, outline.span);
                lane.row -= 1;
                lane.slot -= 1;
                if let Some(position) = above {
                    self.positions[lane.slot] = position;
                } else {
                    // A run starts shortly before the position below, so one ends shortly before this one.
                    lane.walked_to = lane.row;
                    lane.steps = 0;
                    self.walking.push(self.climbing.swap_remove(number));
                }
            }
        }
    }
}
