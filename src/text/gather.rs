//! Collects the suffixes of some buckets in one scan of the text, at 4 bytes each.
//!
//! A build in little memory makes a dozen such *passes*, so the scan looks at several positions at
//! once, and only at the first few letters of each.

use std::ops::Range;

use rayon::prelude::*;

use super::buckets::{Buckets, Stripe, counts_to_starts, name_of};
use super::lists::{List, ListWriter, Store};
use super::packed::{WINDOW_BITS, body_of};
use super::progression::Progression;
use crate::Result;
use crate::succinct::bits::{low_mask, ones_of};
use crate::sys::cpu::dispatch;
use crate::sys::map::Buffer;

/// The bits of text that one look-up sees. The table stays in the first-level cache.
const SIEVE_BITS: u32 = 14;
/// Positions that are sieved before their candidates are handed on.
const BLOCK: u64 = 4096;

/// Tells which positions may start a suffix of some buckets.
struct Sieve<'a> {
    buckets: &'a Buckets<'a>,
    wanted: Range<usize>,
    /// By the next bits of text: a bit for each of the first positions there.
    table: Box<[u8; 1 << SIEVE_BITS]>,
}

/// The positions that one look-up decides.
#[inline(always)]
fn positions_at_once(width: u32) -> u32 {
    if width <= 2 { 4 } else { 1 }
}

impl<'a> Sieve<'a> {
    fn new(buckets: &'a Buckets<'a>, wanted: Range<usize>) -> Self {
        let width = buckets.text.width;
        let positions = positions_at_once(width);
        let prefix_bits = (SIEVE_BITS - (positions - 1) * width).min(buckets.depth * width);
        let prefix_of = |window: u64| window >> (64 - prefix_bits);
        let prefixes =
            prefix_of(buckets.list[wanted.start].key)..=prefix_of(buckets.list[wanted.end - 1].key);
        let mut table = Box::new([0; 1 << SIEVE_BITS]);
        for (bits, entry) in (0u64..).zip(table.iter_mut()) {
            for position in 0..positions {
                let window = bits << (64 - SIEVE_BITS) << (position * width);
                *entry |= u8::from(prefixes.contains(&prefix_of(window))) << position;
            }
        }
        Self {
            buckets,
            wanted,
            table,
        }
    }

    /// Calls `visit` with the position and the bucket of each wanted suffix in `range`, in text order.
    #[inline(always)]
    fn for_each(&self, range: Range<u64>, mut visit: impl FnMut(u64, usize)) {
        let Buckets { text, depth, .. } = *self.buckets;
        let by_name = &*self.buckets.by_name;
        let first_whole = 1 << (depth * text.width);
        let mut offer = |position: u64, name: usize| {
            let bucket = by_name[name] as usize;
            if self.wanted.contains(&bucket) {
                visit(position, bucket);
            }
        };
        let mut candidates = [0; BLOCK as usize];
        for segment in text.segments_in(range.clone()) {
            let body_end = body_of(&segment, depth).end.min(range.end);
            for start in (segment.start..body_end).step_by(BLOCK as usize) {
                if text.brake.is_on() {
                    return;
                }
                let block = start..body_end.min(start + BLOCK);
                // With a constant width, DNA's loops unroll.
                let count = match text.width {
                    2 => self.sift(block, 2, &mut candidates),
                    width => self.sift(block, width, &mut candidates),
                };
                for &offset in &candidates[..count] {
                    let position = start + u64::from(offset);
                    let letters = text.window(position) >> (64 - depth * text.width);
                    offer(position, first_whole | letters as usize);
                }
            }
            for position in body_end..segment.end.min(range.end) {
                offer(position, name_of(text.key(position, depth), text.width));
            }
        }
    }

    /// Lists the offsets in `block` that pass, and counts them.
    #[inline(always)]
    fn sift(&self, block: Range<u64>, width: u32, candidates: &mut [u16; BLOCK as usize]) -> usize {
        let at_once = positions_at_once(width);
        let look_ups = (WINDOW_BITS - SIEVE_BITS) / (at_once * width) + 1;
        let in_window = look_ups * at_once;
        let windows = 64 / in_window;
        let mut count = 0;
        for start in block.clone().step_by((windows * in_window) as usize) {
            let mut passed = 0;
            for number in 0..windows {
                let first = number * in_window;
                let window = self.buckets.text.window(start + u64::from(first));
                for look_up in 0..look_ups {
                    let bits = window << (look_up * at_once * width) >> (64 - SIEVE_BITS);
                    passed |= u64::from(self.table[bits as usize]) << (first + look_up * at_once);
                }
            }
            passed &= low_mask((block.end - start) as u32);
            for offset in ones_of(passed) {
                candidates[count % BLOCK as usize] = (start - block.start) as u16 + offset as u16;
                count += 1;
            }
        }
        count
    }
}

/// The suffixes of a pass when memory is no concern.
pub fn roomy_pass(letters: u64) -> u64 {
    (letters / 6).max(1 << 22)
}

/// Some buckets that follow each other.
pub struct Pass<'a> {
    pub buckets: Range<usize>,
    all: &'a Buckets<'a>,
    /// Empty for a lone bucket that was too large to gather.
    stripes: Vec<Gathered<'a>>,
}

/// One stripe's suffixes, bucket after bucket.
struct Gathered<'a> {
    start: u64,
    /// Where each bucket's offsets end.
    ends: Vec<u32>,
    offsets: &'a [u32],
}

impl Buckets<'_> {
    /// Calls `visit` with all buckets in order, up to `most` suffixes at a time.
    pub fn for_each_pass(
        &self,
        most: u64,
        mut visit: impl FnMut(&Pass) -> Result<()>,
    ) -> Result<()> {
        let mut space = Buffer::<u32>::zeroed(most.min(self.letters()) as usize)?;
        for buckets in self.batches(0..self.list.len(), most) {
            let mut stripes = Vec::new();
            if self.suffixes_in(&buckets) <= most {
                stripes = self.gather(&buckets, &mut space);
            }
            self.text.brake.check()?;
            visit(&Pass {
                buckets,
                all: self,
                stripes,
            })?;
        }
        Ok(())
    }

    fn gather<'s>(&self, buckets: &Range<usize>, mut space: &'s mut [u32]) -> Vec<Gathered<'s>> {
        let sieve = Sieve::new(self, buckets.clone());
        let mut shares = Vec::new();
        for stripe in &self.stripes {
            let len = stripe.counts[buckets.clone()]
                .iter()
                .map(|&count| count as usize)
                .sum();
            shares.push((stripe, space.split_off_mut(..len).expect("the pass fits")));
        }
        let gather = |(stripe, offsets)| {
            dispatch(
                #[inline(always)]
                || gather_stripe(&sieve, stripe, offsets),
            )
        };
        shares.into_par_iter().map(gather).collect()
    }
}

#[inline(always)]
fn gather_stripe<'s>(sieve: &Sieve, stripe: &Stripe, offsets: &'s mut [u32]) -> Gathered<'s> {
    let mut ends = stripe.counts[sieve.wanted.clone()].to_vec();
    counts_to_starts(&mut ends);
    let start = stripe.range.start;
    let first_bucket = sieve.wanted.start;
    let cursors = &mut ends[..];
    sieve.for_each(
        stripe.range.clone(),
        #[inline(always)]
        |position, bucket| {
            let end = &mut cursors[bucket - first_bucket];
            offsets[*end as usize] = (position - start) as u32;
            *end += 1;
        },
    );
    Gathered {
        start,
        ends,
        offsets,
    }
}

impl Pass<'_> {
    pub fn is_gathered(&self) -> bool {
        !self.stripes.is_empty()
    }

    /// The suffixes of a gathered `bucket` in text order: each stripe's start, and the offsets from it.
    #[inline(always)]
    fn offsets(&self, bucket: usize) -> impl Iterator<Item = (u64, &[u32])> {
        let index = bucket - self.buckets.start;
        self.stripes.iter().map(move |stripe| {
            let start = index.checked_sub(1).map_or(0, |before| stripe.ends[before]);
            let offsets = &stripe.offsets[start as usize..stripe.ends[index] as usize];
            (stripe.start, offsets)
        })
    }

    /// Puts the suffixes of a gathered `bucket` into the first `slots`, in text order.
    #[inline(always)]
    pub fn fill<T>(&self, bucket: usize, mut slots: &mut [T], put: impl Fn(&mut T, u64)) {
        for (start, offsets) in self.offsets(bucket) {
            let share = slots
                .split_off_mut(..offsets.len())
                .expect("the bucket fits");
            for (slot, &offset) in share.iter_mut().zip(offsets) {
                put(slot, start + u64::from(offset));
            }
        }
    }

    /// The wanted suffixes of a bucket of any size. There is at least one.
    pub fn list(
        &self,
        bucket: usize,
        store: &mut Store,
        is_wanted: impl Fn(u64) -> bool,
    ) -> Result<List> {
        let mut list = ListWriter::new(self.all.letters_of(bucket).into());
        let mut outcome = Ok(());
        let mut push = |position| {
            if outcome.is_ok() && is_wanted(position) {
                outcome = list.push(Progression::single(position), store);
            }
        };
        if self.is_gathered() {
            for (start, offsets) in self.offsets(bucket) {
                for &offset in offsets {
                    push(start + u64::from(offset));
                }
            }
        } else {
            let sieve = Sieve::new(self.all, bucket..bucket + 1);
            dispatch(
                #[inline(always)]
                || sieve.for_each(0..self.all.text.len, |position, _| push(position)),
            );
        }
        outcome?;
        self.all.text.brake.check()?;
        list.finish(store)
    }
}
