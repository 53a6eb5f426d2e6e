//! Visits every stored substring with its occurrences in text order, in O(n√n) steps.
//!
//! A substring's occurrences split stably by their next letter, until it is no longer stored.
//! Three stages share the work: `short` scans the text for the substrings shorter than a bucket's
//! name, `flat` splits plain arrays, and `periodic` takes over where runs could make that quadratic.

use rayon::prelude::*;

use super::lists::{ListWriter, Store};
use super::{Rule, flat, periodic, short};
use crate::Result;
use crate::event::Listener;
use crate::format::Scratch;
use crate::stats::{Pattern, Progression};
use crate::sys::map::Buffer;
use crate::text::buckets::Buckets;
use crate::text::packed::PackedText;

/// Turns one substring's occurrences, given in text order, into a fixed number of items.
pub trait Fold: Send {
    type Item: Clone + Send;

    fn begin(&mut self, length: u64);

    fn take(&mut self, starts: &[u64]);

    /// The step is the substring's shortest period.
    fn take_progression(&mut self, progression: Progression) {
        progression.in_slices(|starts| self.take(starts));
    }

    fn finish(&mut self, pattern: Pattern, items: &mut Vec<Self::Item>);
}

/// Sizes that bound the memory of a walk. None of them changes its result.
#[derive(Clone, Copy, Debug)]
pub struct WalkPlan {
    /// Suffixes gathered in one scan of the text, at 4 bytes each.
    pub gathered: u64,
    /// Suffixes refined at once, at 16 bytes each and their entries.
    pub wave: u64,
    /// Bytes of progression lists kept in memory for a bucket larger than a wave.
    pub list_bytes: u64,
}

impl WalkPlan {
    /// For when memory is no concern.
    pub fn roomy(letters: u64) -> Self {
        Self {
            gathered: (letters / 2).max(1 << 22),
            wave: (letters / 32).max(1 << 20),
            list_bytes: u64::MAX,
        }
    }
}

/// A substring: its length and its first row.
#[derive(Clone, Copy)]
pub struct Node {
    pub length: u64,
    pub row: u64,
}

/// Takes an entry's slot and items.
type Deliver<'a, T> = dyn FnMut(u64, &[T]) -> Result<()> + 'a;

/// What one thread needs to refine a subtree.
pub struct Visitor<'a, F: Fold> {
    pub text: &'a PackedText,
    pub rule: Rule,
    pub fold: &'a mut F,
    items: Vec<F::Item>,
    deliver: &'a mut Deliver<'a, F::Item>,
}

impl<'a, F: Fold> Visitor<'a, F> {
    pub fn new(
        text: &'a PackedText,
        rule: Rule,
        fold: &'a mut F,
        deliver: &'a mut Deliver<'a, F::Item>,
    ) -> Self {
        Self {
            text,
            rule,
            fold,
            items: Vec::new(),
            deliver,
        }
    }

    /// Delivers the entry of `node`, which occurs at `start` and has been folded.
    pub fn finish(&mut self, node: Node, start: u64) -> Result<()> {
        self.items.clear();
        self.fold
            .finish(&|offset| self.text.code(start + offset), &mut self.items);
        (self.deliver)(self.rule.slot(node.row, node.length), &self.items)
    }
}

/// Entries waiting for their turn.
pub struct Entries<T> {
    slots: Vec<u64>,
    items: Vec<T>,
}

impl<T: Clone> Entries<T> {
    pub fn new() -> Self {
        Self {
            slots: Vec::new(),
            items: Vec::new(),
        }
    }

    pub fn push(&mut self, slot: u64, items: &[T]) -> Result<()> {
        self.slots.push(slot);
        self.items.extend_from_slice(items);
        Ok(())
    }

    fn iter(&self) -> impl Iterator<Item = (u64, &[T])> {
        let width = self.items.len().checked_div(self.slots.len()).unwrap_or(1);
        self.slots.iter().copied().zip(self.items.chunks(width))
    }
}

/// Calls `deliver` with the slot and the items of every stored substring, in order of slot.
pub fn walk<F: Fold>(
    buckets: &Buckets,
    rule: Rule,
    plan: WalkPlan,
    scratch: &Scratch,
    listener: &Listener,
    new_fold: impl Fn() -> F + Sync,
    mut deliver: impl FnMut(u64, &[F::Item]) -> Result<()>,
) -> Result<()> {
    let text = buckets.text;
    let length = u64::from(buckets.depth);
    let levels = (1..buckets.depth)
        .into_par_iter()
        .with_max_len(1)
        .map(|length| short::fold_all(buckets, length, rule, &new_fold));
    let levels = levels.collect::<Result<Vec<_>>>()?;
    let mut shorter: Vec<_> = levels.iter().flat_map(Entries::iter).collect();
    shorter.sort_unstable_by_key(|&(slot, _)| std::cmp::Reverse(slot));
    let mut deliver_in_order = |slot: u64, items: &[F::Item]| {
        while let Some((slot, items)) = shorter.pop_if(|&mut (next, _)| next < slot) {
            deliver(slot, items)?;
        }
        deliver(slot, items)
    };

    let is_stored = |bucket: usize| {
        buckets.letters_of(bucket) == buckets.depth
            && rule.stores(length, buckets.list[bucket].count)
    };
    let largest = buckets
        .list
        .iter()
        .map(|bucket| bucket.count)
        .filter(|&count| count <= plan.wave)
        .max();
    let usual = ((rayon::current_num_threads() as u64) << 18)
        .min(plan.wave)
        .min(buckets.letters());
    let mut lists = Buffer::<u64>::zeroed(2 * largest.unwrap_or(0).max(usual) as usize)?;
    let mut space = Buffer::<u32>::zeroed(plan.gathered.min(buckets.letters()) as usize)?;

    for pass in buckets
        .batches(0..buckets.list.len(), plan.gathered)
        .filter(|pass| pass.clone().any(is_stored))
    {
        let fits = buckets.suffixes_in(&pass) <= plan.gathered;
        let gathered = fits.then(|| buckets.gather(pass.clone(), &mut space));
        for batch in buckets
            .batches(pass, usual)
            .filter(|batch| batch.clone().any(is_stored))
        {
            let node = |bucket: usize| Node {
                length,
                row: buckets.list[bucket].row,
            };
            listener.progress("tabulating", node(batch.start).row, buckets.rows());
            let Some(gathered) = gathered
                .as_ref()
                .filter(|_| buckets.suffixes_in(&batch) <= plan.wave)
            else {
                let mut store = Store::new(scratch, plan.list_bytes);
                let mut list = ListWriter::new(length);
                buckets.stream(batch.start, |start| {
                    list.push(Progression::single(start), &mut store)
                })?;
                let list = list.finish(&mut store)?;
                let mut fold = new_fold();
                let mut visitor = Visitor::new(text, rule, &mut fold, &mut deliver_in_order);
                periodic::refine(&mut visitor, node(batch.start), list, &mut store)?;
                continue;
            };
            let mut lists = &mut *lists;
            let share = |bucket: usize| {
                Some((
                    bucket,
                    lists.split_off_mut(..2 * buckets.list[bucket].count as usize)?,
                ))
            };
            let shares: Vec<_> = batch
                .filter(|&bucket| is_stored(bucket))
                .filter_map(share)
                .collect();
            let subtrees = shares.into_par_iter().with_max_len(4).map_init(
                &new_fold,
                |fold, (bucket, share)| {
                    let mut entries = Entries::new();
                    let mut keep = |slot, items: &[F::Item]| entries.push(slot, items);
                    flat::refine(
                        &mut Visitor::new(text, rule, fold, &mut keep),
                        node(bucket),
                        gathered,
                        bucket,
                        share,
                    )?;
                    Ok(entries)
                },
            );
            for entries in subtrees.collect::<Result<Vec<_>>>()? {
                for (slot, items) in entries.iter() {
                    deliver_in_order(slot, items)?;
                }
            }
        }
    }
    shorter
        .into_iter()
        .rev()
        .try_for_each(|(slot, items)| deliver(slot, items))
}
