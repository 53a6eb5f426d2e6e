//! Suffixes grouped by their first few letters, gathered from the text some buckets at a time.
//!
//! The suffix sort and the answer table both start from these. Gathering costs one scan of the
//! text and 4 bytes a suffix: the text is cut into stripes, and a suffix is its offset in one.

use std::ops::{AddAssign, Range};

use rayon::prelude::*;

use super::packed::PackedText;
use crate::Result;
use crate::succinct::bits::width_of;
use crate::sys::cpu::dispatch;
use crate::sys::map::Buffer;

pub const LONGEST_STRIPE: u64 = 1 << 32;

pub struct Bucket {
    /// The letters, as a sort key.
    pub key: u64,
    pub count: u64,
    /// The suffix-array row of its first suffix.
    pub row: u64,
}

pub struct Buckets<'a> {
    pub text: &'a PackedText,
    /// Letters that name a bucket. One that reaches a segment's end has fewer.
    pub depth: u32,
    /// The buckets that are not empty, in order. No suffix of theirs starts at a gap.
    pub list: Vec<Bucket>,
    pub segments: u64,
    stripes: Vec<Stripe>,
    /// The bucket of each `depth` letters that occur.
    lookup: Buffer<u32>,
}

struct Stripe {
    range: Range<u64>,
    /// Suffixes that each bucket has in this stripe.
    counts: Vec<u32>,
}

struct Tally {
    window: u32,
    count: u32,
}

/// The windows of `depth` letters that start at a letter in `range`, and how often each does.
fn histogram(text: &PackedText, range: Range<u64>, depth: u32) -> Result<Vec<Tally>> {
    let bits = depth * text.width;
    let mut counts = Buffer::<u32>::zeroed(1 << bits)?;
    let counts = &mut *counts;
    dispatch(
        #[inline(always)]
        || text.scan(range, depth, |_, window| counts[window] += 1),
    );
    let mut tallies = Vec::new();
    for window in 1 << (bits - text.width)..1 << bits {
        let count = counts[window as usize];
        if count > 0 {
            tallies.push(Tally { window, count });
        }
    }
    Ok(tallies)
}

/// Replaces each count by the sum of those before it, as a counting sort needs.
#[inline(always)]
pub fn counts_to_starts<T: Copy + Default + AddAssign>(counts: &mut [T]) {
    let mut start = T::default();
    for slot in counts {
        let count = *slot;
        *slot = start;
        start += count;
    }
}

impl<'a> Buckets<'a> {
    /// Few enough letters for the tables here to stay under a fiftieth of a byte a letter.
    fn depth_for(text: &PackedText) -> u32 {
        (width_of(text.len).saturating_sub(9).clamp(6, 21) / text.width).max(1)
    }

    pub fn new(text: &'a PackedText, longest_stripe: u64) -> Result<Self> {
        let depth = Self::depth_for(text);
        let for_each_thread = text.len.div_ceil(rayon::current_num_threads() as u64);
        let stripe_len = for_each_thread.min(longest_stripe - 1);
        let starts = (0..text.len).step_by(stripe_len as usize);
        let ranges: Vec<_> = starts
            .map(|start| start..text.len.min(start + stripe_len))
            .collect();
        let histograms = ranges
            .par_iter()
            .map(|range| histogram(text, range.clone(), depth));
        let histograms = histograms.collect::<Result<Vec<_>>>()?;
        let mut buckets = Self {
            text,
            depth,
            list: Vec::new(),
            segments: 0,
            stripes: Vec::new(),
            lookup: Buffer::zeroed(1 << (depth * text.width))?,
        };
        buckets.name_buckets(&histograms);
        for (range, histogram) in ranges.into_iter().zip(histograms) {
            buckets.add_stripe(range, &histogram);
        }
        text.for_each_segment(|_, _| {
            buckets.segments += 1;
            Ok(())
        })?;
        let mut row = buckets.segments;
        for bucket in &mut buckets.list {
            bucket.row = row;
            row += bucket.count;
        }
        Ok(buckets)
    }

    /// Makes a bucket for each window that occurs. Those that differ only after a segment's end
    /// share one.
    fn name_buckets(&mut self, histograms: &[Vec<Tally>]) {
        for tally in histograms.iter().flatten() {
            self.lookup[tally.window as usize] = 1;
        }
        let bits = self.depth * self.text.width;
        for (window, slot) in (0..).zip(self.lookup.iter_mut()) {
            if *slot == 0 {
                continue;
            }
            let key = self.text.cut(window << (64 - bits));
            if self.list.last().is_none_or(|last| last.key != key) {
                self.list.push(Bucket {
                    key,
                    count: 0,
                    row: 0,
                });
            }
            *slot = self.list.len() as u32 - 1;
        }
    }

    fn add_stripe(&mut self, range: Range<u64>, histogram: &[Tally]) {
        let mut counts = vec![0; self.list.len()];
        for tally in histogram {
            let bucket = self.lookup[tally.window as usize] as usize;
            counts[bucket] += tally.count;
            self.list[bucket].count += u64::from(tally.count);
        }
        self.stripes.push(Stripe { range, counts });
    }

    /// Suffix-array rows: the segments' ends, then every letter.
    pub fn rows(&self) -> u64 {
        self.list
            .last()
            .map_or(self.segments, |last| last.row + last.count)
    }

    pub fn letters(&self) -> u64 {
        self.rows() - self.segments
    }

    /// Letters that all suffixes of a bucket are known to share.
    pub fn letters_of(&self, bucket: usize) -> u32 {
        self.text
            .common(self.list[bucket].key, self.list[bucket].key)
    }

    pub fn suffixes_in(&self, buckets: &Range<usize>) -> u64 {
        let last = &self.list[buckets.end - 1];
        last.row + last.count - self.list[buckets.start].row
    }

    /// Cuts `buckets` into runs of at most `most` suffixes. A larger bucket is a run of its own.
    pub fn batches(&self, buckets: Range<usize>, most: u64) -> impl Iterator<Item = Range<usize>> {
        let mut start = buckets.start;
        std::iter::from_fn(move || {
            let rest = self
                .list
                .get(start..buckets.end)
                .filter(|rest| !rest.is_empty())?;
            let fitting =
                rest.partition_point(|bucket| bucket.row + bucket.count - rest[0].row <= most);
            let batch = start..start + fitting.max(1);
            start = batch.end;
            Some(batch)
        })
    }

    /// Calls `visit` with blocks of the suffixes in `buckets` that start in `range`, in text
    /// order, each as `offset in the range << 32 | window`.
    #[inline(always)]
    fn filter(&self, buckets: &Range<usize>, range: Range<u64>, mut visit: impl FnMut(&[u64])) {
        const BLOCK: usize = 1024;
        let bits = self.depth * self.text.width;
        let window_of = |bucket: &Bucket| (bucket.key >> (64 - bits)) as usize;
        let low = window_of(&self.list[buckets.start]);
        let breadth = self.list.get(buckets.end).map_or(1 << bits, window_of) - low;
        let mut found = [0; BLOCK];
        for start in range.clone().step_by(BLOCK) {
            let mut len = 0;
            // No branch: whether a suffix is wanted cannot be predicted.
            self.text.scan(
                start..range.end.min(start + BLOCK as u64),
                self.depth,
                |position, window| {
                    found[len % BLOCK] = (position - range.start) << 32 | window as u64;
                    len += usize::from(window.wrapping_sub(low) < breadth);
                },
            );
            visit(&found[..len]);
        }
    }

    /// Collects the suffixes of `buckets` into `space`, in one parallel scan; `None` if they do not
    /// fit.
    pub fn gather<'s>(
        &self,
        buckets: Range<usize>,
        mut space: &'s mut [u32],
    ) -> Option<Gathered<'s>> {
        let mut shares = Vec::new();
        for stripe in &self.stripes {
            let len = stripe.counts[buckets.clone()]
                .iter()
                .map(|&count| count as usize)
                .sum();
            shares.push((stripe, space.split_off_mut(..len)?));
        }
        let stripes = shares.into_par_iter().map(|(stripe, offsets)| {
            dispatch(
                #[inline(always)]
                || self.gather_stripe(&buckets, stripe, offsets),
            )
        });
        Some(Gathered {
            first_bucket: buckets.start,
            stripes: stripes.collect(),
        })
    }

    #[inline(always)]
    fn gather_stripe<'s>(
        &self,
        buckets: &Range<usize>,
        stripe: &Stripe,
        offsets: &'s mut [u32],
    ) -> GatheredStripe<'s> {
        let mut ends = stripe.counts[buckets.clone()].to_vec();
        counts_to_starts(&mut ends);
        let lookup = &*self.lookup;
        self.filter(buckets, stripe.range.clone(), |found| {
            for &suffix in found {
                let bucket = lookup[suffix as u32 as usize] as usize;
                let end = &mut ends[bucket - buckets.start];
                offsets[*end as usize] = (suffix >> 32) as u32;
                *end += 1;
            }
        });
        GatheredStripe {
            start: stripe.range.start,
            ends,
            offsets,
        }
    }

    /// Streams the suffixes of a bucket too large to gather, in text order.
    pub fn stream(&self, bucket: usize, mut visit: impl FnMut(u64) -> Result<()>) -> Result<()> {
        let mut outcome = Ok(());
        for stripe in self
            .stripes
            .iter()
            .filter(|stripe| stripe.counts[bucket] > 0)
        {
            self.filter(&(bucket..bucket + 1), stripe.range.clone(), |found| {
                if outcome.is_ok() {
                    outcome = found
                        .iter()
                        .try_for_each(|suffix| visit(stripe.range.start + (suffix >> 32)));
                }
            });
        }
        outcome
    }
}

pub struct Gathered<'s> {
    first_bucket: usize,
    stripes: Vec<GatheredStripe<'s>>,
}

struct GatheredStripe<'s> {
    start: u64,
    /// Where each bucket's offsets end.
    ends: Vec<u32>,
    offsets: &'s [u32],
}

impl Gathered<'_> {
    /// Calls `visit` with the suffixes of `bucket` in text order, prefetching their letters.
    #[inline(always)]
    pub fn for_each(&self, bucket: usize, text: &PackedText, mut visit: impl FnMut(u64)) {
        const AHEAD: usize = 128;
        let index = bucket - self.first_bucket;
        for stripe in &self.stripes {
            let start = index.checked_sub(1).map_or(0, |before| stripe.ends[before]) as usize;
            for at in start..stripe.ends[index] as usize {
                if let Some(&later) = stripe.offsets.get(at + AHEAD) {
                    text.prefetch(stripe.start + u64::from(later));
                }
                visit(stripe.start + u64::from(stripe.offsets[at]));
            }
        }
    }
}
