//! Users' functions and operators as folds for the table's walk.

use std::ops::Range;

use crate::shard::Shard;
use crate::stats::operator::{FoldTree, Operator, absorb, combine_all};
use crate::stats::tiles::Tiles;
use crate::table::{Fold, Walk, WalkPlan};
use crate::text::buckets::{Buckets, LongestStripe};
use crate::text::codes::Pattern;
use crate::text::progression::Progression;
use crate::{Position, Region, Result};

/// One item for each frequent substring, in the table's order.
pub fn tabulate<F: Fold>(
    shard: &Shard,
    new_fold: impl Fn() -> F + Send + Sync,
) -> Result<Vec<F::Item>> {
    let text = shard.unpack()?;
    let buckets = Buckets::new(&text, LongestStripe::USUAL)?;
    let mut stored = Vec::new();
    Walk::run(
        &buckets,
        shard.table.rule,
        WalkPlan::roomy(text.len),
        new_fold,
        |_, items| {
            stored.extend_from_slice(items);
            Ok(())
        },
    )?;
    Ok(stored)
}

fn regions(shard: &Shard, starts: &[u64], length: u64) -> impl Iterator<Item = Region> {
    starts
        .iter()
        .filter_map(move |&start| shard.region(start, length).ok())
}

/// Holds all occurrences for a function of them.
pub struct Collect<'a, F> {
    shard: &'a Shard,
    function: &'a F,
    length: u64,
    starts: Vec<u64>,
}

impl<'a, F> Collect<'a, F> {
    pub fn new(shard: &'a Shard, function: &'a F) -> Self {
        Self {
            shard,
            function,
            length: 0,
            starts: Vec::new(),
        }
    }
}

impl<A: Clone + Send, F: Fn(&[Region]) -> A + Sync> Fold for Collect<'_, F> {
    type Item = A;

    fn begin(&mut self, length: u64) {
        self.length = length;
        self.starts.clear();
    }

    fn take(&mut self, starts: &[u64]) {
        self.starts.extend_from_slice(starts);
    }

    fn finish(&mut self, _: Pattern, items: &mut Vec<A>) {
        items.push((self.function)(
            &regions(self.shard, &self.starts, self.length).collect::<Vec<_>>(),
        ));
    }
}

/// Combines a value for each occurrence.
pub struct Summarize<'a, O: Operator, F> {
    shard: &'a Shard,
    operator: &'a O,
    value: &'a F,
    length: u64,
    total: Option<O::Value>,
}

impl<'a, O: Operator, F> Summarize<'a, O, F> {
    pub fn new(shard: &'a Shard, operator: &'a O, value: &'a F) -> Self {
        Self {
            shard,
            operator,
            value,
            length: 0,
            total: None,
        }
    }
}

impl<O: Operator, F: Fn(Region) -> O::Value + Sync> Fold for Summarize<'_, O, F> {
    type Item = Option<O::Value>;

    fn begin(&mut self, length: u64) {
        self.length = length;
    }

    fn take(&mut self, starts: &[u64]) {
        for region in regions(self.shard, starts, self.length) {
            absorb(self.operator, &mut self.total, &(self.value)(region));
        }
    }

    fn finish(&mut self, _: Pattern, items: &mut Vec<Self::Item>) {
        items.push(self.total.take());
    }
}

const BLOCK: u64 = 16;

/// A value for each position, with folds over ranges in O(log n).
pub struct LetterValues<'a, O: Operator, F> {
    shard: &'a Shard,
    pub operator: O,
    value: F,
    blocks: FoldTree<O::Value>,
}

impl<'a, O: Operator, F: Fn(Position) -> O::Value> LetterValues<'a, O, F> {
    pub fn new(shard: &'a Shard, operator: O, value: F) -> Result<Self> {
        let mut values = Self {
            shard,
            blocks: FoldTree::new(&operator, Vec::new()),
            operator,
            value,
        };
        let records = shard.records();
        let some_letter = (0..records.len())
            .map(|record| records.extent(record))
            .find(|extent| !extent.is_empty());
        let some_letter = some_letter.ok_or_else(|| shard.damaged())?.start;
        let block = |block: u64| {
            // No range spans a block with a separator, so any value will do for one.
            let range = Some(block * BLOCK..(block + 1) * BLOCK)
                .filter(|range| shard.region(range.start, BLOCK).is_ok());
            values
                .one_by_one(range.unwrap_or(some_letter..some_letter + 1))
                .expect("the range has letters")
        };
        values.blocks = FoldTree::new(
            &values.operator,
            (0..records.span() / BLOCK).map(block).collect(),
        );
        Ok(values)
    }

    fn one_by_one(&self, range: Range<u64>) -> Option<O::Value> {
        let record = self.shard.records().containing(range.start);
        let base = self.shard.records().extent(record).start;
        let value = |position| {
            (self.value)(Position {
                record,
                offset: position - base,
            })
        };
        combine_all(&self.operator, range.map(value))
    }

    /// The operator over a range inside one record, which is not empty.
    pub fn fold(&self, range: Range<u64>) -> O::Value {
        let inner = range.start.div_ceil(BLOCK)..range.end / BLOCK;
        let pieces = if inner.is_empty() {
            [self.one_by_one(range), None, None]
        } else {
            [
                self.one_by_one(range.start..inner.start * BLOCK),
                self.one_by_one(inner.end * BLOCK..range.end),
                self.blocks.fold(&self.operator, inner),
            ]
        };
        combine_all(&self.operator, pieces.into_iter().flatten()).expect("the range has letters")
    }
}

/// Combines the values of all letters of all occurrences.
pub struct LetterFold<'a, O: Operator, F> {
    values: &'a LetterValues<'a, O, F>,
    tiles: Tiles<O::Value>,
    length: u64,
    total: Option<O::Value>,
}

impl<'a, O: Operator, F> LetterFold<'a, O, F> {
    pub fn new(values: &'a LetterValues<'a, O, F>) -> Self {
        Self {
            values,
            tiles: Tiles::new(values.shard.outline().span),
            length: 0,
            total: None,
        }
    }
}

impl<O: Operator, F: Fn(Position) -> O::Value + Sync> Fold for LetterFold<'_, O, F> {
    type Item = Option<O::Value>;

    fn begin(&mut self, length: u64) {
        self.length = length;
    }

    fn take(&mut self, starts: &[u64]) {
        for &start in starts {
            absorb(
                &self.values.operator,
                &mut self.total,
                &self.values.fold(start..start + self.length),
            );
        }
    }

    fn take_progression(&mut self, progression: Progression) {
        if !progression.is_long() {
            return progression.in_slices(|starts| self.take(starts));
        }
        let total = self.tiles.fold(
            &self.values.operator,
            &|range| self.values.fold(range),
            progression,
            self.length,
        );
        absorb(&self.values.operator, &mut self.total, &total);
    }

    fn finish(&mut self, _: Pattern, items: &mut Vec<Self::Item>) {
        items.push(self.total.take());
    }
}
