//! Listing the frequent substrings.
//!
//! Every suffix of a frequent substring is frequent, so backward search reaches them all and
//! the table need not store their letters.

use std::cmp::Reverse;
use std::ops::{Bound, RangeBounds};

use super::Query;
use crate::Index;
use crate::search::matches::{Letters, Matches};
use crate::shard::Shard;
use crate::{Result, Value};

/// A frequent substring. The order of the fields is lexicographic, and that of the table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Frequent {
    first_row: u64,
    length: u64,
    end_row: u64,
}

impl Shard {
    /// Calls `visit` with every frequent substring that `goes_on` admits by its length.
    pub fn for_each_frequent(
        &self,
        goes_on: impl Fn(u64) -> bool,
        mut visit: impl FnMut(Frequent) -> Result<()>,
    ) -> Result<()> {
        let mut pending = vec![Frequent {
            first_row: 0,
            length: 0,
            end_row: self.outline().rows,
        }];
        // Only damage can make more, and then perhaps without end.
        let mut allowed = self.outline().rows / self.meta.tau;
        while let Some(substring) = pending.pop() {
            let rows = substring.first_row..substring.end_row;
            if substring.length > 0 {
                if allowed == 0 || rows.is_empty() {
                    return Err(self.damaged());
                }
                allowed -= 1;
                visit(substring)?;
            }
            let length = substring.length + 1;
            if goes_on(length) {
                let least = length.saturating_mul(self.meta.tau);
                self.suffixes.common_extensions(rows, least, |_, rows| {
                    pending.push(Frequent {
                        first_row: rows.start,
                        length,
                        end_row: rows.end,
                    });
                });
            }
        }
        Ok(())
    }
}

impl Index {
    pub(crate) fn matches_of(&self, substring: Frequent) -> Matches<'_> {
        let mut matches = Matches::new(self, substring.length, Letters::OfRows);
        matches.add(0, substring.first_row..substring.end_row);
        matches
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    order: Reverse<(u64, u64)>,
    substring: Frequent,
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
        let index = self.scope.index;
        let shard = index.whole("listing frequent substrings")?;
        let mut ranked = Vec::new();
        let mut waiting = Vec::new();
        let short_enough = |length| (Bound::Unbounded, lengths.end_bound()).contains(&length);
        shard.for_each_frequent(short_enough, |substring| {
            self.scope.brake.check()?;
            if lengths.contains(&substring.length) {
                waiting.push(substring);
            }
            if waiting.len() == 1 << 14 {
                self.rank(&waiting, &mut ranked, top)?;
                waiting.clear();
            }
            Ok(())
        })?;
        self.rank(&waiting, &mut ranked, top)?;
        ranked.sort_unstable();
        ranked.truncate(top);
        Ok(ranked
            .into_iter()
            .map(move |entry| index.matches_of(entry.substring)))
    }

    /// Adds `substrings` to `ranked`, and now and then drops all but the `top`.
    fn rank(&self, substrings: &[Frequent], ranked: &mut Vec<Ranked>, top: usize) -> Result<()> {
        let matches: Vec<_> = substrings
            .iter()
            .map(|&substring| self.scope.index.matches_of(substring))
            .collect();
        let values = self.answer_many(&matches)?;
        for (number, &substring) in substrings.iter().enumerate() {
            let value = values
                .get(number * self.stats().len())
                .unwrap_or(&Value::Missing);
            ranked.push(Ranked {
                order: Reverse(order_of(*value)),
                substring,
            });
        }
        if ranked.len() / 2 > top {
            ranked.select_nth_unstable(top);
            ranked.truncate(top);
        }
        Ok(())
    }
}
