//! Suffixes grouped by their first few letters. The suffix sort and the answer table both start
//! from these, and `gather` collects some of them at a time.

use std::ops::{AddAssign, Range};

use rayon::prelude::*;

use super::packed::{PackedText, body_of, key_length};
use crate::Result;
use crate::succinct::bits::width_of;
use crate::sys::cpu::dispatch;
use crate::sys::map::Buffer;

/// A stripe has fewer positions than this.
#[derive(Clone, Copy)]
pub struct LongestStripe(pub u64);

impl LongestStripe {
    pub const USUAL: Self = Self(1 << 32);
}

pub struct Bucket {
    /// The letters that its suffixes share.
    pub key: u64,
    pub count: u64,
    /// The suffix-array row of its first suffix.
    pub row: u64,
}

pub struct Buckets<'a> {
    pub text: &'a PackedText,
    /// Letters that name a bucket. One that reaches a segment's end has fewer.
    pub depth: u32,
    /// The buckets that are not empty, in order.
    pub list: Vec<Bucket>,
    pub segments: u64,
    pub(super) stripes: Vec<Stripe>,
    /// The bucket of each name.
    pub(super) by_name: Buffer<u32>,
}

/// A piece of the text for one thread, short enough for 32-bit offsets.
pub(super) struct Stripe {
    pub range: Range<u64>,
    /// Suffixes that each bucket has in this stripe.
    pub counts: Vec<u32>,
}

struct NameCount {
    name: usize,
    count: u32,
}

/// A key's letters as a number, under a one bit that tells how many they are.
#[inline(always)]
pub(super) fn name_of(key: u64, width: u32) -> usize {
    ((key >> 1 | 1 << 63) >> (63 - key_length(key) * width)) as usize
}

fn key_of(name: usize, width: u32) -> u64 {
    let bits = name.ilog2();
    (name as u64) << (64 - bits) | u64::from(bits / width)
}

/// The names that start in `range`, and how often each does.
fn histogram(text: &PackedText, range: Range<u64>, depth: u32) -> Result<Vec<NameCount>> {
    let first_whole = 1 << (depth * text.width);
    let mut counts = Buffer::<u32>::zeroed(2 * first_whole)?;
    for segment in text.segments_in(range.clone()) {
        let body_end = body_of(&segment, depth).end.min(range.end);
        let whole = &mut counts[first_whole..];
        dispatch(
            #[inline(always)]
            || {
                text.scan_unless_stopped(segment.start..body_end, depth, |_, letters| {
                    whole[letters] += 1
                })
            },
        )?;
        for position in body_end..segment.end.min(range.end) {
            counts[name_of(text.key(position, depth), text.width)] += 1;
        }
    }
    let mut found = Vec::new();
    for (name, &count) in counts.iter().enumerate() {
        if count > 0 {
            found.push(NameCount { name, count });
        }
    }
    Ok(found)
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
    /// A bucket of DNA then fits the second-level cache. Wider letters leave most names unused, so
    /// they get as many as keep the tables here under a fiftieth of a byte a letter.
    fn depth_for(text: &PackedText) -> u32 {
        let bits = match text.width {
            ..=2 => width_of(text.len).saturating_sub(15).clamp(6, 16),
            _ => width_of(text.len).saturating_sub(10).clamp(6, 21),
        };
        (bits / text.width).max(1)
    }

    pub fn new(text: &'a PackedText, longest_stripe: LongestStripe) -> Result<Self> {
        let depth = Self::depth_for(text);
        let for_each_thread = text.len.div_ceil(rayon::current_num_threads() as u64);
        let stripe_len = for_each_thread.min(longest_stripe.0 - 1);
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
            segments: text.segments().count() as u64,
            stripes: Vec::new(),
            by_name: Buffer::zeroed(2 << (depth * text.width))?,
        };
        buckets.name_buckets(&histograms);
        for (range, histogram) in ranges.into_iter().zip(histograms) {
            buckets.add_stripe(range, &histogram);
        }
        let mut row = buckets.segments;
        for bucket in &mut buckets.list {
            bucket.row = row;
            row += bucket.count;
        }
        Ok(buckets)
    }

    fn name_buckets(&mut self, histograms: &[Vec<NameCount>]) {
        let width = self.text.width;
        let mut keys: Vec<u64> = histograms
            .iter()
            .flatten()
            .map(|named| key_of(named.name, width))
            .collect();
        keys.sort_unstable();
        keys.dedup();
        for (bucket, key) in (0..).zip(keys) {
            self.by_name[name_of(key, width)] = bucket;
            self.list.push(Bucket {
                key,
                count: 0,
                row: 0,
            });
        }
    }

    fn add_stripe(&mut self, range: Range<u64>, histogram: &[NameCount]) {
        let mut counts = vec![0; self.list.len()];
        for named in histogram {
            let bucket = self.by_name[named.name] as usize;
            counts[bucket] = named.count;
            self.list[bucket].count += u64::from(named.count);
        }
        self.stripes.push(Stripe { range, counts });
    }

    /// Letters that all suffixes of a bucket are known to share.
    pub fn letters_of(&self, bucket: usize) -> u32 {
        key_length(self.list[bucket].key)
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

    /// How often each letter occurs.
    pub fn letter_counts(&self, sigma: u32) -> Vec<u64> {
        let mut counts = vec![0; sigma as usize];
        for bucket in &self.list {
            let letter = bucket.key >> (64 - self.text.width);
            counts[letter as usize] += bucket.count;
        }
        counts
    }

    pub fn suffixes_in(&self, buckets: &Range<usize>) -> u64 {
        let last = &self.list[buckets.end - 1];
        last.row + last.count - self.list[buckets.start].row
    }

    /// Of all buckets that have more than `most`.
    pub fn suffixes_in_larger_than(&self, most: u64) -> u64 {
        let counts = self.list.iter().map(|bucket| bucket.count);
        counts.filter(|&count| count > most).sum()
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
}
