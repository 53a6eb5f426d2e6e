//! Visits every stored substring with its occurrences in text order, in O(n√n) steps.
//!
//! A substring's occurrences split stably by their next letter, until it is no longer stored.
//! Three stages share the work: `short` scans the text for the substrings shorter than a bucket's
//! name, `flat` splits plain arrays, and `periodic` takes over where runs could make that quadratic.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::visitor::{Deliver, Entries, Fold, Substring, Visitor};
use super::{Rule, flat, periodic, short};
use crate::Result;
use crate::event::{Listener, Phase};
use crate::sys::map::Buffer;
use crate::sys::spool::Scratch;
use crate::text::buckets::Buckets;
use crate::text::gather::{Pass, roomy_pass};
use crate::text::lists::{List, Store};

/// Sizes that bound the memory of a walk. None of them changes its result.
#[derive(Clone, Copy, Debug)]
pub struct WalkPlan {
    /// Suffixes refined at once, at 16 bytes each. Half as many may be of several buckets, whose
    /// entries wait in memory.
    pub wave: u64,
    /// Bytes of progression lists kept in memory for a bucket larger than a wave.
    pub list_bytes: u64,
}

impl WalkPlan {
    /// For when memory is no concern.
    pub fn roomy(letters: u64) -> Self {
        Self {
            wave: (letters / 32).max(1 << 20),
            list_bytes: u64::MAX,
        }
    }
}

type NewFold<'a, F> = Box<dyn Fn() -> F + Send + Sync + 'a>;

pub struct Walk<'a, F: Fold> {
    refiner: Refiner<'a, F>,
    /// The size of a wave, unless one bucket is larger.
    usual: u64,
    /// Two words for each suffix of a wave.
    lists: Buffer<u64>,
    /// The entries of each length below a bucket's name. They go between those of the buckets.
    shorter: Vec<Entries<F::Item>>,
}

/// What the threads share.
struct Refiner<'a, F> {
    buckets: &'a Buckets<'a>,
    rule: Rule,
    plan: WalkPlan,
    scratch: Scratch,
    new_fold: NewFold<'a, F>,
}

impl<'a, F: Fold> Walk<'a, F> {
    /// Works out the substrings that are shorter than a bucket's name.
    pub fn new(
        buckets: &'a Buckets<'a>,
        rule: Rule,
        plan: WalkPlan,
        scratch: &Scratch,
        listener: &Listener,
        new_fold: impl Fn() -> F + Send + Sync + 'a,
    ) -> Result<Self> {
        let done = AtomicU64::new(0);
        let level = |length| {
            let entries = short::fold_all(buckets, length, rule, &new_fold);
            listener.progress(
                Phase::Sampling,
                done.fetch_add(1, Ordering::Relaxed) + 1,
                buckets.depth.into(),
            );
            entries
        };
        let lengths = (1..buckets.depth).into_par_iter().with_max_len(1);
        let shorter = lengths.map(level).collect::<Result<_>>()?;
        let counts = buckets.list.iter().map(|bucket| bucket.count);
        let largest = counts.max().unwrap_or(0).min(plan.wave);
        let for_all_threads = (rayon::current_num_threads() as u64) << 17;
        let usual = for_all_threads.min(plan.wave / 2).min(buckets.letters());
        Ok(Self {
            refiner: Refiner {
                buckets,
                rule,
                plan,
                scratch: scratch.clone(),
                new_fold: Box::new(new_fold),
            },
            usual,
            lists: Buffer::zeroed(2 * largest.max(usual) as usize)?,
            shorter,
        })
    }

    /// A whole walk in memory. It calls `deliver` with the slot and the items of every stored
    /// substring, in order of slot.
    pub fn run(
        buckets: &'a Buckets<'a>,
        rule: Rule,
        plan: WalkPlan,
        new_fold: impl Fn() -> F + Send + Sync + 'a,
        mut deliver: impl FnMut(u64, &[F::Item]) -> Result<()>,
    ) -> Result<()> {
        let mut walk = Self::new(
            buckets,
            rule,
            plan,
            &Scratch::default(),
            &Listener::default(),
            new_fold,
        )?;
        buckets.for_each_pass(roomy_pass(buckets.text.len), |pass| {
            walk.take_pass(pass, &mut deliver, |_| {})
        })?;
        walk.finish(&mut deliver)
    }

    /// Takes the passes in order, and calls `reached` with the rows that are done.
    pub fn take_pass(
        &mut self,
        pass: &Pass,
        deliver: &mut Deliver<F::Item>,
        reached: impl Fn(u64),
    ) -> Result<()> {
        let refiner = &self.refiner;
        let mut in_order = |slot, items: &[F::Item]| {
            deliver_before(slot, &mut self.shorter, deliver)?;
            deliver(slot, items)
        };
        for batch in refiner.buckets.batches(pass.buckets.clone(), self.usual) {
            let last = &refiner.buckets.list[batch.end - 1];
            if pass.is_gathered() && refiner.buckets.suffixes_in(&batch) <= self.usual {
                refiner.refine_wave(pass, batch, &mut self.lists, &mut in_order)?;
            } else if refiner.is_stored(batch.start) {
                refiner.refine_large(pass, batch.start, &mut self.lists, &mut in_order)?;
            }
            reached(last.row + last.count);
        }
        Ok(())
    }

    pub fn finish(mut self, deliver: &mut Deliver<F::Item>) -> Result<()> {
        deliver_before(u64::MAX, &mut self.shorter, deliver)
    }
}

/// Delivers, in order, the entries of `levels` that come before `slot`.
fn deliver_before<T: Clone>(
    slot: u64,
    levels: &mut [Entries<T>],
    deliver: &mut Deliver<T>,
) -> Result<()> {
    while let Some(level) = levels.iter_mut().min_by_key(|level| level.next_slot())
        && level.next_slot() < slot
    {
        level.deliver_next(deliver)?;
    }
    Ok(())
}

impl<F: Fold> Refiner<'_, F> {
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

    /// Refines some buckets side by side. `lists` has two words for each of their suffixes.
    fn refine_wave(
        &self,
        pass: &Pass,
        batch: Range<usize>,
        mut lists: &mut [u64],
        deliver: &mut Deliver<F::Item>,
    ) -> Result<()> {
        let mut shares = Vec::new();
        for bucket in batch {
            if self.is_stored(bucket) {
                let words = 2 * self.buckets.list[bucket].count as usize;
                shares.push((bucket, lists.split_off_mut(..words).expect("the wave fits")));
            }
        }
        let refine = |fold: &mut F, (bucket, share): (usize, &mut [u64])| {
            let mut entries = Entries::new();
            let mut keep = |slot, items: &[F::Item]| entries.push(slot, items);
            let mut visitor = Visitor::new(self.buckets.text, self.rule, fold, &mut keep);
            pass.fill(bucket, share, |slot, start| *slot = start);
            flat::refine(&mut visitor, self.root_of(bucket), share)?;
            Ok(entries)
        };
        let subtrees = shares
            .into_par_iter()
            .with_max_len(2)
            .map_init(&self.new_fold, refine);
        for mut entries in subtrees.collect::<Result<Vec<_>>>()? {
            deliver_before(u64::MAX, std::slice::from_mut(&mut entries), deliver)?;
        }
        Ok(())
    }

    /// Refines a bucket that is a wave of its own. While its substrings have too many occurrences for
    /// `lists`, they are kept as progressions that may overflow to disk.
    fn refine_large(
        &self,
        pass: &Pass,
        bucket: usize,
        lists: &mut [u64],
        deliver: &mut Deliver<F::Item>,
    ) -> Result<()> {
        let mut fold = (self.new_fold)();
        let mut visitor = Visitor::new(self.buckets.text, self.rule, &mut fold, deliver);
        let root = self.root_of(bucket);
        let room = lists.len() as u64 / 2;
        let count = self.buckets.list[bucket].count;
        if pass.is_gathered() && count <= room {
            let space = &mut lists[..2 * count as usize];
            pass.fill(bucket, space, |slot, start| *slot = start);
            return flat::refine(&mut visitor, root, space);
        }
        let mut store = Store::new(&self.scratch, self.plan.list_bytes);
        let list = pass.list(bucket, &mut store, |_| true)?;
        let as_array = |visitor: &mut Visitor<F>, substring, list: List, store: &mut Store| {
            let space = &mut lists[..2 * list.count as usize];
            let mut slots = space.iter_mut();
            list.drain_each(store, |start, _| {
                *slots.next().expect("the list fits") = start;
                Ok(())
            })?;
            flat::refine(visitor, substring, space)
        };
        periodic::refine(&mut visitor, root, list, &mut store, room, as_array)
    }
}
