//! A set of intervals, for statistics over the occurrences that lie inside one of them.
//!
//! An interval inside another adds nothing and is dropped, so starts and ends both ascend, and
//! the last interval to start at or before a position is the one that reaches furthest.

use crate::format::{Container, Writer};
use crate::input::row_sort::RowSorter;
use crate::stats::Progression;
use crate::succinct::{Minima, MinimaWriter, Packed, PackedWriter, Sorted, SortedWriter};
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

    pub fn write(out: &mut Writer, set: usize, rows: RowSorter, span: u64) -> Result<()> {
        let mut starts = SortedWriter::new(&out.scratch);
        let mut ends = PackedWriter::new(&out.scratch, span);
        let mut shortness = MinimaWriter::new(&out.scratch);
        let mut keep = |(start, end): (u64, u64)| {
            starts.push(start)?;
            ends.push(end)?;
            shortness.push(limits::SPAN - (end - start))
        };
        let mut furthest = None;
        rows.for_each(|[start, end, _]| match furthest {
            Some((_, reach)) if end <= reach => Ok(()),
            _ => furthest
                .replace((start, end))
                .filter(|before| before.0 < start)
                .map_or(Ok(()), &mut keep),
        })?;
        furthest.map_or(Ok(()), keep)?;
        starts.finish(out, &format!("within{set}.starts"))?;
        ends.finish(out, &format!("within{set}.ends"))?;
        shortness.finish(out, &format!("within{set}.lengths"))
    }

    /// How many intervals start up to `position`, and how far they reach.
    #[inline]
    fn reach(&self, position: u64) -> (u64, u64) {
        let started = self.starts.count_up_to(position);
        (
            started,
            started.checked_sub(1).map_or(0, |last| self.ends.get(last)),
        )
    }

    /// Keeps the ascending `starts` of occurrences that lie inside an interval.
    pub fn retain(&self, starts: &mut Vec<u64>, length: u64) {
        let mut reach = 0;
        let mut next_start = 0;
        starts.retain(|&start| {
            if start >= next_start {
                let started;
                (started, reach) = self.reach(start);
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
            let (started, reach) = self.reach(ahead.start);
            let inside = ahead.below((reach + 1).saturating_sub(length));
            if inside > 0 {
                piece.get_or_insert(Progression { count: 0, ..ahead }).count += inside;
                rest = ahead.skip(inside);
            } else {
                piece.take().map(&mut keep);
                let long_enough = self
                    .shortness
                    .next_below(started, limits::SPAN - length + 1);
                rest = long_enough.and_then(|next| ahead.skip(ahead.below(self.starts.get(next))));
            }
        }
        piece.map(keep);
    }
}
