//! Listing the frequent substrings.
//!
//! Every suffix of a frequent substring is frequent, so backward search reaches them all and
//! the table need not store their letters.

use std::cmp::Reverse;
use std::ops::RangeBounds;

use super::Index;
use super::matches::{Letters, Matches};
use super::part::Part;
use super::query::Query;
use crate::{Result, Value};

/// First row, length, end row: this order is lexicographic, and that of the table.
pub type Substring = (u64, u64, u64);

impl Part {
    /// Calls `visit` with every frequent substring that `goes_on` admits by its length.
    pub fn for_each_frequent(
        &self,
        goes_on: impl Fn(u64) -> bool,
        mut visit: impl FnMut(Substring) -> Result<()>,
    ) -> Result<()> {
        let mut pending = vec![(0, 0, self.csa.rows)];
        let mut left = self.csa.rows / self.meta.tau;
        while let Some((start, length, end)) = pending.pop() {
            if length > 0 {
                left = left
                    .checked_sub(1)
                    .filter(|_| start < end)
                    .ok_or_else(|| self.csa.damaged())?;
                visit((start, length, end))?;
            }
            if goes_on(length + 1) {
                let least = (length + 1).saturating_mul(self.meta.tau);
                self.csa.common_extensions(start..end, least, |_, rows| {
                    pending.push((rows.start, length + 1, rows.end));
                });
            }
        }
        Ok(())
    }
}

impl Index {
    pub(crate) fn matches_of(&self, (start, length, end): Substring) -> Matches<'_> {
        let mut matches = Matches::new(self, length, Letters::OfRows);
        matches.add(0, start..end);
        matches
    }
}

/// A key that sorts as the value does, with a missing one least.
fn order_of(value: Value) -> (u64, u64) {
    match value {
        Value::Missing => (0, 0),
        Value::Int(count) => (1, count),
        Value::Float(number) => (
            1,
            if number < 0.0 {
                !number.to_bits()
            } else {
                number.to_bits() | 1 << 63
            },
        ),
        Value::Region(region) => (1 + region.record, region.start),
    }
}

impl<'a> Query<'a> {
    /// The `top` frequent substrings with one of these `lengths`: those with the largest value of
    /// the query's first statistic come first, and ties are in lexicographic order.
    ///
    /// This takes 40 bytes for each one listed. A joined index is refused, since what is frequent
    /// over all shards need not be frequent in any.
    pub fn frequent<R: RangeBounds<u64>>(
        &self,
        lengths: R,
        top: usize,
    ) -> Result<impl ExactSizeIterator<Item = Matches<'a>> + use<'a, R>> {
        let index = self.index;
        let part = self.index.whole("listing frequent substrings")?;
        let mut ranked = Vec::new();
        let mut waiting = Vec::new();
        let mut rank = |waiting: &mut Vec<Substring>| {
            let values = self.answer_many(
                &waiting
                    .iter()
                    .map(|&substring| index.matches_of(substring))
                    .collect::<Vec<_>>(),
            )?;
            let key = |number: usize| {
                values
                    .get(number * self.stats().len())
                    .map_or((0, 0), |&value| order_of(value))
            };
            ranked.extend(
                waiting
                    .drain(..)
                    .enumerate()
                    .map(|(number, substring)| (Reverse(key(number)), substring)),
            );
            if ranked.len() / 2 > top {
                ranked.select_nth_unstable(top);
                ranked.truncate(top);
            }
            Ok(())
        };
        let short_enough =
            |length| (std::ops::Bound::Unbounded, lengths.end_bound()).contains(&length);
        part.for_each_frequent(short_enough, |substring| {
            waiting.extend(lengths.contains(&substring.1).then_some(substring));
            if waiting.len() < 1 << 14 {
                Ok(())
            } else {
                rank(&mut waiting)
            }
        })?;
        rank(&mut waiting)?;
        ranked.sort_unstable();
        ranked.truncate(top);
        Ok(ranked
            .into_iter()
            .map(move |(_, substring)| index.matches_of(substring)))
    }
}
