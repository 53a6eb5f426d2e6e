//! Suffixes grouped by their first few letters, gathered from the text some buckets at a time.
//!
//! The suffix sort and the answer table both start from these. Gathering costs one scan of the
//! text and 4 bytes a suffix: the text is cut into stripes, and a suffix is its offset in one.

use std::ops::Range;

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

impl<'a> Buckets<'a> {
    /// Few enough letters for the tables here to stay under a fiftieth of a byte a letter.
    fn depth_for(text: &PackedText) -> u32 {
        (width_of(text.len).saturating_sub(9).clamp(6, 21) / text.width).max(1)
    }

    pub fn new(text: &'a PackedText, longest_stripe: u64) -> Result<Self> {
        let depth = Self::depth_for(text);
        let bits = depth * text.width;
        let stripe_len = text
            .len
            .div_ceil(rayon::current_num_threads() as u64)
            .min(longest_stripe - 1);
        let ranges: Vec<_> = (0..text.len)
            .step_by(stripe_len as usize)
            .map(|at| at..text.len.min(at + stripe_len))
            .collect();
        // For each stripe, the windows that occur and how often.
        let histograms = ranges.par_iter().map(|range| {
            let mut counts = Buffer::<u32>::zeroed(1 << bits)?;
            let slots = &mut *counts;
            dispatch(
                #[inline(always)]
                || text.scan(range.clone(), depth, |_, window| slots[window] += 1),
            );
            let letters = slots
                .iter()
                .copied()
                .enumerate()
                .skip(1 << (bits - text.width));
            Ok(letters
                .filter(|&(_, count)| count > 0)
                .map(|(window, count)| (window as u32, count))
                .collect())
        });
        let histograms: Vec<Vec<(u32, u32)>> = histograms.collect::<Result<_>>()?;

        let mut lookup = Buffer::<u32>::zeroed(1 << bits)?;
        for &(window, _) in histograms.iter().flatten() {
            lookup[window as usize] = 1;
        }
        let mut list: Vec<Bucket> = Vec::new();
        for (window, slot) in lookup
            .iter_mut()
            .enumerate()
            .filter(|(_, slot)| **slot == 1)
        {
            let key = text.cut((window as u64) << (64 - bits));
            if list.last().is_none_or(|last| last.key != key) {
                list.push(Bucket {
                    key,
                    count: 0,
                    row: 0,
                });
            }
            *slot = list.len() as u32 - 1;
        }
        let mut stripes = Vec::new();
        for (range, histogram) in ranges.into_iter().zip(histograms) {
            let mut counts = vec![0; list.len()];
            for (window, count) in histogram {
                let bucket = lookup[window as usize] as usize;
                counts[bucket] += count;
                list[bucket].count += u64::from(count);
            }
            stripes.push(Stripe { range, counts });
        }
        let mut segments = 0;
        text.for_each_segment(|_, _| {
            segments += 1;
            Ok(())
        })?;
        let mut row = segments;
        for bucket in &mut list {
            bucket.row = row;
            row += bucket.count;
        }
        Ok(Self {
            text,
            depth,
            list,
            segments,
            stripes,
            lookup,
        })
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

    /// Collects the suffixes of `buckets` into `space`, in one parallel scan.
    pub fn gather<'s>(&self, buckets: Range<usize>, mut space: &'s mut [u32]) -> Gathered<'s> {
        let mut shares = Vec::new();
        for stripe in &self.stripes {
            let len = stripe.counts[buckets.clone()]
                .iter()
                .map(|&count| count as usize)
                .sum();
            shares.push((
                stripe,
                space
                    .split_off_mut(..len)
                    .expect("the batch fits its space"),
            ));
        }
        let stripes = shares.into_par_iter().map(|(stripe, offsets)| {
            let starts = stripe.counts[buckets.clone()]
                .iter()
                .scan(0, |end, count| Some(std::mem::replace(end, *end + count)));
            let mut ends: Vec<u32> = starts.collect();
            let lookup = &*self.lookup;
            dispatch(
                #[inline(always)]
                || {
                    self.filter(&buckets, stripe.range.clone(), |found| {
                        for &suffix in found {
                            let end =
                                &mut ends[lookup[suffix as u32 as usize] as usize - buckets.start];
                            offsets[*end as usize] = (suffix >> 32) as u32;
                            *end += 1;
                        }
                    });
                },
            );
            GatheredStripe {
                start: stripe.range.start,
                ends,
                offsets,
            }
        });
        Gathered {
            first_bucket: buckets.start,
            stripes: stripes.collect(),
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
