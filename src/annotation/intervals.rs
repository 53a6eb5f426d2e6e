//! A set of intervals, for statistics over the occurrences that lie inside one of them.
//!
//! An interval inside another adds nothing and is dropped, so starts and ends both ascend, and
//! the last interval to start at or before a position is the one that reaches furthest.

use crate::format::{Container, Writer};
use crate::succinct::{Minima, MinimaWriter, Packed, PackedWriter, Sorted, SortedWriter};
use crate::sys::stretches::{Stretch, StretchSorter};
use crate::text::progression::Progression;
use crate::{Result, limits};

pub struct Intervals {
    starts: Sorted,
    ends: Packed,
    /// `limits::SPAN` less each length, to find the next interval that is long enough.
    shortness: Minima,
}

impl Intervals {
    pub fn load(file: &Container, set: usize) -> Result<Self> {
        Ok(Self {
            starts: Sorted::load(file, &format!("within{set}.starts"))?,
            ends: Packed::load(file, &format!("within{set}.ends"))?,
            shortness: Minima::load(file, &format!("within{set}.lengths"))?,
        })
    }

    pub fn write(out: &mut Writer, set: usize, intervals: StretchSorter, span: u64) -> Result<()> {
        let mut starts = SortedWriter::new(&out.scratch);
        let mut ends = PackedWriter::new(&out.scratch, span);
        let mut shortness = MinimaWriter::new(&out.scratch);
        let mut keep = |interval: Stretch| {
            starts.push(interval.start)?;
            ends.push(interval.end)?;
            shortness.push(limits::SPAN - (interval.end - interval.start))
        };
        // It waits until the next one that reaches further, which may have the same start.
        let mut furthest: Option<Stretch> = None;
        intervals.for_each(|interval| {
            match furthest {
                Some(before) if interval.end <= before.end => return Ok(()),
                Some(before) if before.start < interval.start => keep(before)?,
                _ => {}
            }
            furthest = Some(interval);
            Ok(())
        })?;
        if let Some(last) = furthest {
            keep(last)?;
        }
        starts.finish(out, &format!("within{set}.starts"))?;
        ends.finish(out, &format!("within{set}.ends"))?;
        shortness.finish(out, &format!("within{set}.lengths"))
    }

    /// How far the first `started` intervals reach.
    #[inline]
    fn reach(&self, started: u64) -> u64 {
        match started {
            0 => 0,
            _ => self.ends.get(started - 1),
        }
    }

    /// Keeps the ascending `starts` of occurrences that lie inside an interval.
    pub fn retain(&self, starts: &mut Vec<u64>, length: u64) {
        let mut reach = 0;
        let mut next_start = 0;
        starts.retain(|&start| {
            if start >= next_start {
                let started = self.starts.count_up_to(start);
                reach = self.reach(started);
                next_start = if started < self.starts.len() {
                    self.starts.get(started)
                } else {
                    u64::MAX
                };
            }
            start + length <= reach
        });
    }

    /// Calls `keep` with each longest piece of `progression` whose members lie inside intervals.
    pub fn split(&self, progression: Progression, length: u64, mut keep: impl FnMut(Progression)) {
        let mut rest = Some(progression);
        let mut piece = None::<Progression>;
        while let Some(ahead) = rest {
            let started = self.starts.count_up_to(ahead.start);
            let reach = self.reach(started);
            let inside = ahead.below((reach + 1).saturating_sub(length));
            if inside > 0 {
                piece.get_or_insert(Progression { count: 0, ..ahead }).count += inside;
                rest = ahead.skip(inside);
            } else {
                if let Some(piece) = piece.take() {
                    keep(piece);
                }
                let long_enough = self
                    .shortness
                    .next_below(started, limits::SPAN - length + 1);
                rest = long_enough.and_then(|next| ahead.skip(ahead.below(self.starts.get(next))));
            }
        }
        if let Some(piece) = piece {
            keep(piece);
        }
    }
}
