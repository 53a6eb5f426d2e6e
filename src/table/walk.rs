//! Visits every stored substring with its occurrences in text order, in O(n√n) steps.
//!
//! A substring's occurrences split stably by their next letter, until it is no longer stored.
//! Three stages share the work: `short` scans the text for the substrings shorter than a bucket's
//! name, `flat` splits plain arrays, and `periodic` takes over where runs could make that quadratic.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use super::lists::{ListWriter, Store};
use super::visitor::{Deliver, Entries, Fold, Substring, Visitor};
use super::{Rule, flat, periodic, short};
use crate::Result;
use crate::event::Listener;
use crate::sys::map::Buffer;
use crate::sys::spool::Scratch;
use crate::text::buckets::{Buckets, Gathered};
use crate::text::progression::Progression;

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

pub struct Walk<'a> {
    pub buckets: &'a Buckets<'a>,
    pub rule: Rule,
    pub plan: WalkPlan,
    pub scratch: Scratch,
    pub listener: Listener,
}

impl<'a> Walk<'a> {
    /// A walk that takes the memory it likes, and says nothing.
    pub fn in_memory(buckets: &'a Buckets<'a>, rule: Rule) -> Self {
        Self {
            buckets,
            rule,
            plan: WalkPlan::roomy(buckets.text.len),
            scratch: Scratch::default(),
            listener: Listener::default(),
        }
    }

    /// Calls `deliver` with the slot and the items of every stored substring, in order of slot.
    pub fn run<F: Fold>(
        &self,
        new_fold: impl Fn() -> F + Sync,
        mut deliver: impl FnMut(u64, &[F::Item]) -> Result<()>,
    ) -> Result<()> {
        let lengths = (1..self.buckets.depth).into_par_iter().with_max_len(1);
        let levels =
            lengths.map(|length| short::fold_all(self.buckets, length, self.rule, &new_fold));
        let levels = levels.collect::<Result<Vec<_>>>()?;
        // Their entries go between those of the buckets. The next one is last.
        let mut shorter: Vec<_> = levels.iter().flat_map(Entries::iter).collect();
        shorter.sort_unstable_by_key(|&(slot, _)| Reverse(slot));
        self.refine_buckets(&new_fold, &mut |slot, items| {
            while let Some((slot, items)) = shorter.pop_if(|(next, _)| *next < slot) {
                deliver(slot, items)?;
            }
            deliver(slot, items)
        })?;
        while let Some((slot, items)) = shorter.pop() {
            deliver(slot, items)?;
        }
        Ok(())
    }

    /// The substring that names a bucket.
    fn root_of(&self, bucket: usize) -> Substring {
        Substring {
            length: self.buckets.depth.into(),
            row: self.buckets.list[bucket].row,
        }
    }

    fn is_stored(&self, bucket: usize) -> bool {
        let buckets = self.buckets;
        buckets.letters_of(bucket) == buckets.depth
            && self
                .rule
                .stores(buckets.depth.into(), buckets.list[bucket].count)
    }

    fn any_stored(&self, buckets: &Range<usize>) -> bool {
        buckets.clone().any(|bucket| self.is_stored(bucket))
    }

    /// Delivers the substrings that are at least as long as a bucket's name.
    fn refine_buckets<F: Fold>(
        &self,
        new_fold: &(impl Fn() -> F + Sync),
        deliver: &mut Deliver<F::Item>,
    ) -> Result<()> {
        let Self { buckets, plan, .. } = *self;
        let counts = buckets.list.iter().map(|bucket| bucket.count);
        let largest = counts
            .filter(|&count| count <= plan.wave)
            .max()
            .unwrap_or(0);
        let for_all_threads = (rayon::current_num_threads() as u64) << 18;
        let usual = for_all_threads.min(plan.wave).min(buckets.letters());
        let mut lists = Buffer::<u64>::zeroed(2 * largest.max(usual) as usize)?;
        let mut space = Buffer::<u32>::zeroed(plan.gathered.min(buckets.letters()) as usize)?;

        for pass in buckets.batches(0..buckets.list.len(), plan.gathered) {
            if !self.any_stored(&pass) {
                continue;
            }
            let gathered = buckets.gather(pass.clone(), &mut space);
            for batch in buckets.batches(pass, usual) {
                if !self.any_stored(&batch) {
                    continue;
                }
                self.listener
                    .progress("tabulating", self.root_of(batch.start).row, buckets.rows());
                match &gathered {
                    Some(gathered) if buckets.suffixes_in(&batch) <= plan.wave => {
                        self.refine_wave(gathered, batch, &mut lists, new_fold, deliver)?;
                    }
                    _ => self.refine_large(batch.start, &mut new_fold(), deliver)?,
                }
            }
        }
        Ok(())
    }

    /// Refines some buckets side by side. `lists` has two words for each of their suffixes.
    fn refine_wave<F: Fold>(
        &self,
        gathered: &Gathered,
        batch: Range<usize>,
        mut lists: &mut [u64],
        new_fold: &(impl Fn() -> F + Sync),
        deliver: &mut Deliver<F::Item>,
    ) -> Result<()> {
        let mut shares = Vec::new();
        for bucket in batch {
            if self.is_stored(bucket) {
                let words = 2 * self.buckets.list[bucket].count as usize;
                shares.push((bucket, lists.split_off_mut(..words).expect("the wave fits")));
            }
        }
        let refine = |fold: &mut F, (bucket, share)| {
            let mut entries = Entries::new();
            let mut keep = |slot, items: &[F::Item]| entries.push(slot, items);
            let mut visitor = Visitor::new(self.buckets.text, self.rule, fold, &mut keep);
            flat::refine(&mut visitor, self.root_of(bucket), gathered, bucket, share)?;
            Ok(entries)
        };
        let subtrees = shares
            .into_par_iter()
            .with_max_len(4)
            .map_init(new_fold, refine);
        for entries in subtrees.collect::<Result<Vec<_>>>()? {
            for (slot, items) in entries.iter() {
                deliver(slot, items)?;
            }
        }
        Ok(())
    }

    /// Refines a bucket too large for a wave, as lists that may overflow to disk.
    fn refine_large<F: Fold>(
        &self,
        bucket: usize,
        fold: &mut F,
        deliver: &mut Deliver<F::Item>,
    ) -> Result<()> {
        let root = self.root_of(bucket);
        let mut store = Store::new(&self.scratch, self.plan.list_bytes);
        let mut list = ListWriter::new(root.length);
        self.buckets.stream(bucket, |start| {
            list.push(Progression::single(start), &mut store)
        })?;
        let list = list.finish(&mut store)?;
        let mut visitor = Visitor::new(self.buckets.text, self.rule, fold, deliver);
        periodic::refine(&mut visitor, root, list, &mut store)
    }
}
