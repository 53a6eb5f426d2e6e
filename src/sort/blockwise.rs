//! Sorting a range of buckets for each scan of the text, in a fraction of a byte a letter.

use std::ops::Range;

use rayon::prelude::*;

use super::group::GroupSorter;
use super::{Chunks, Cover, Sink, SortPlan, Suffix, merge};
use crate::Result;
use crate::sys::cpu::dispatch;
use crate::sys::map::Buffer;
use crate::sys::spool::Scratch;
use crate::text::buckets::{Buckets, Gathered, counts_to_starts};

/// Suffixes in a wave when memory allows more: enough to share among threads, few enough to
/// still be in the cache when the sink reads them.
const USUAL_WAVE: u64 = 1 << 19;
const RADIX_BITS: u32 = 15;

/// Delivers the suffixes that start at a letter.
pub fn sort(
    buckets: &Buckets,
    cover: &Cover,
    plan: &SortPlan,
    scratch: &Scratch,
    sink: &mut impl Sink,
) -> Result<()> {
    let sorter = GroupSorter {
        text: buckets.text,
        period: plan.period,
        cover: Some(cover),
    };
    let largest = buckets
        .list
        .iter()
        .map(|bucket| bucket.count)
        .max()
        .unwrap_or(0);
    let usual = (USUAL_WAVE * (rayon::current_num_threads() as u64).div_ceil(2)).min(plan.wave);
    let wave = largest.clamp(usual, plan.wave);
    let mut space = Buffer::<u32>::zeroed(plan.gathered.min(buckets.letters()) as usize)?;
    let mut sorting = Buffer::<Suffix>::zeroed(wave as usize)?;
    let mut sorted = Buffer::<Suffix>::zeroed(wave as usize)?;
    let mut spare = Buffer::<Suffix>::zeroed(wave as usize)?;
    let mut undelivered = 0;

    for pass in buckets.batches(0..buckets.list.len(), plan.gathered) {
        let gathered = buckets.gather(pass.clone(), &mut space);
        for batch in buckets.batches(pass, usual) {
            let len = buckets.suffixes_in(&batch) as usize;
            if let Some(gathered) = &gathered
                && len as u64 <= wave
            {
                let out = &mut sorting[..len];
                let (delivered, ()) = rayon::join(
                    || sink(&sorted[..undelivered]),
                    || sort_wave(buckets, gathered, batch, &sorter, out, &mut spare),
                );
                delivered?;
                std::mem::swap(&mut sorting, &mut sorted);
                undelivered = len;
            } else {
                sink(&sorted[..undelivered])?;
                undelivered = 0;
                let runs =
                    merge::sorted_runs(buckets, batch.start, &sorter, &mut sorting, scratch)?;
                let mut chunks = Chunks::new(sink);
                let mut first_lcp = Some(lcp_before(buckets, batch.start));
                runs.merge(cover, buckets.text, |mut suffix| {
                    if let Some(lcp) = first_lcp.take() {
                        suffix.key = lcp;
                    }
                    chunks.push(suffix)
                })?;
                chunks.flush()?;
            }
        }
    }
    sink(&sorted[..undelivered])
}

/// The LCP of a bucket's first suffix.
fn lcp_before(buckets: &Buckets, bucket: usize) -> u64 {
    if bucket == 0 {
        return 0;
    }
    let list = &buckets.list;
    buckets
        .text
        .common(list[bucket - 1].key, list[bucket].key)
        .into()
}

/// `spare` is as long as `out`.
fn sort_wave(
    buckets: &Buckets,
    gathered: &Gathered,
    batch: Range<usize>,
    sorter: &GroupSorter,
    mut out: &mut [Suffix],
    mut spare: &mut [Suffix],
) {
    let mut shares = Vec::new();
    for bucket in batch {
        let len = buckets.list[bucket].count as usize;
        let share = out.split_off_mut(..len).expect("the wave fits");
        let spare = spare.split_off_mut(..len).expect("the wave fits");
        shares.push((bucket, share, spare));
    }
    shares
        .into_par_iter()
        .with_max_len(4)
        .for_each(|(bucket, share, spare)| {
            let depth = buckets.letters_of(bucket).into();
            dispatch(
                #[inline(always)]
                || sort_by_key(gathered, bucket, depth, sorter, share, spare),
            );
            sorter.finish(share, depth);
            share[0].key = lcp_before(buckets, bucket);
        });
}

/// Fills `out` with a bucket's suffixes in order of key: one radix pass, then small sorts.
#[inline(always)]
fn sort_by_key(
    gathered: &Gathered,
    bucket: usize,
    depth: u64,
    sorter: &GroupSorter,
    out: &mut [Suffix],
    spare: &mut [Suffix],
) {
    let text = sorter.text;
    let bits = (out.len().ilog2() + 1).min(RADIX_BITS);
    let digit = |suffix: &Suffix| suffix.key.unbounded_shr(64 - bits) as usize;
    let mut ends = vec![0usize; 1 << bits];
    let mut slots = spare.iter_mut();
    gathered.for_each(
        bucket,
        text,
        #[inline(always)]
        |position| {
            *slots.next().expect("one slot a suffix") =
                Suffix::new(text, position, text.key(position + depth));
        },
    );
    for suffix in spare.iter() {
        ends[digit(suffix)] += 1;
    }
    counts_to_starts(&mut ends);
    for suffix in spare {
        let end = &mut ends[digit(suffix)];
        out[*end] = *suffix;
        *end += 1;
    }
    let mut start = 0;
    for end in ends {
        if end - start > 1 {
            out[start..end].sort_unstable_by_key(|suffix| suffix.key);
        }
        start = end;
    }
}
