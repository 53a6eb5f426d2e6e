//! A difference-cover sample: the ranks and LCPs of about 1% of the suffixes.
//!
//! Some shift below the period lands any two positions in the sample. So two suffixes
//! that share a period's worth of letters have their LCP found in constant time.

use rayon::prelude::*;
use vers_vecs::FastRmq;

use super::compare::Comparer;
use super::sample::Sample;
use super::{SortPlan, Suffix, group};
use crate::sys::cpu::dispatch;
use crate::sys::map::Buffer;
use crate::text::packed::PackedText;
use crate::{Error, Result};

const RMQ_BLOCK: usize = 64;
/// Suffixes whose keys agree above this bit are sorted by one thread.
const GROUP_SHIFT: u32 = 52;

pub struct Cover<'a> {
    text: &'a PackedText,
    sample: Sample,
    /// The rank of each sampled suffix among them.
    ranks: Buffer<i32>,
    /// By rank: the LCP with the sampled suffix before, at most `saturated`.
    lcps: Buffer<u32>,
    block_minima: FastRmq,
    saturated: u32,
}

impl Sample {
    /// Names each sampled suffix by its first `period` letters. Also says how many names there are.
    fn names(&self, text: &PackedText) -> Result<(Buffer<i32>, usize)> {
        let mut suffixes = Buffer::<Suffix>::zeroed(self.len())?;
        let blocks = (0..text.len).step_by(self.period as usize);
        let positions =
            blocks.flat_map(|block| self.residues.iter().map(move |residue| block + residue));
        for (suffix, position) in suffixes.iter_mut().zip(positions) {
            *suffix = Suffix::new(text, position, 0);
        }
        suffixes.par_sort_unstable_by_key(|suffix| suffix.key);
        let groups = suffixes.par_chunk_by_mut(|a, b| a.key >> GROUP_SHIFT == b.key >> GROUP_SHIFT);
        groups.for_each(|group| group::finish(group, 0, &mut Comparer::up_to(text, self.period)));
        let mut names = Buffer::zeroed(self.len())?;
        let mut distinct = 0;
        for suffix in suffixes.iter() {
            distinct += usize::from(suffix.lcp() < self.period);
            names[self.number(suffix.position())] = distinct as i32 - 1;
        }
        Ok((names, distinct))
    }

    /// By rank, the LCP of each sampled suffix with the one before, at most `longest`.
    fn lcps(
        &self,
        text: &PackedText,
        ranks: &[i32],
        order: Buffer<i32>,
        longest: u32,
    ) -> Result<Buffer<u32>> {
        // By number: first the predecessor's number, then in its place the LCP.
        let mut by_number = Buffer::<u32>::zeroed(self.len())?;
        by_number
            .par_iter_mut()
            .zip(ranks)
            .for_each(|(slot, &rank)| *slot = order[(rank as usize).max(1) - 1] as u32);
        drop(order);
        let chunk_len = self.len().div_ceil(self.residues.len());
        by_number
            .par_chunks_mut(chunk_len)
            .enumerate()
            .for_each(|(index, chunk)| {
                dispatch(
                    #[inline(always)]
                    || self.replace_by_lcps(text, index * chunk_len, chunk, longest),
                );
            });
        let mut lcps = Buffer::zeroed(self.len())?;
        for (&rank, &lcp) in ranks.iter().zip(by_number.iter()) {
            lcps[rank as usize] = lcp;
        }
        Ok(lcps)
    }

    /// `slots` hold the predecessors of the suffixes numbered from `first`. From one of a residue
    /// to the next, the LCP falls by at most a period, as in Kasai's algorithm.
    #[inline(always)]
    fn replace_by_lcps(&self, text: &PackedText, first: usize, slots: &mut [u32], longest: u32) {
        const AHEAD: usize = 16;
        let mut shared = 0;
        for at in 0..slots.len() {
            if let Some(&later) = slots.get(at + AHEAD) {
                text.prefetch(self.position(later as usize));
                text.prefetch(self.position(first + at + AHEAD));
            }
            let a = self.position(first + at);
            let b = self.position(slots[at] as usize);
            shared = if a == b {
                0
            } else {
                shared + text.lce(a + shared, b + shared, u64::MAX)
            };
            slots[at] = shared.min(longest.into()) as u32;
            shared = shared.saturating_sub(self.period);
        }
    }
}

impl<'a> Cover<'a> {
    /// The bytes that a cover holds once built, and at its peak while being built.
    pub fn bytes_for(span: u64, period: u64) -> (u64, u64) {
        let samples = Sample::new(period, span).len() as u64;
        (samples * 33 / 4, samples * 20)
    }

    pub fn new(text: &'a PackedText, plan: &SortPlan) -> Result<Self> {
        let sample = Sample::new(plan.period, text.len);
        let (mut names, distinct) = sample.names(text)?;
        // The last suffix of each residue reaches the text's end, so its name is unique and no
        // comparison of names runs from one residue into the next.
        let order = suffix_array(&mut names, distinct as i32)?;
        let mut ranks = names;
        for (rank, &number) in (0..).zip(&order[..sample.len()]) {
            ranks[number as usize] = rank;
        }
        let lcps = sample.lcps(text, &ranks, order, plan.longest_stored_lcp)?;
        let minima = lcps
            .chunks(RMQ_BLOCK)
            .map(|block| least(block).into())
            .collect();
        let block_minima = FastRmq::from_vec(minima);
        Ok(Self {
            text,
            sample,
            ranks,
            lcps,
            block_minima,
            saturated: plan.longest_stored_lcp,
        })
    }

    #[inline(always)]
    fn rank(&self, position: u64) -> usize {
        self.ranks[self.sample.number(position)] as usize
    }

    /// The LCP of two different suffixes.
    pub fn lce(&self, a: u64, b: u64) -> u64 {
        let shift = self.sample.shift(a, b);
        let shared = self.text.lce(a, b, shift);
        if shared < shift {
            return shared;
        }
        let x = self.rank(a + shift);
        let y = self.rank(b + shift);
        let stored = self.least_lcp(x.min(y) + 1, x.max(y) + 1);
        let shared = shift + u64::from(stored);
        if stored < self.saturated {
            shared
        } else {
            shared + self.lce(a + shared, b + shared)
        }
    }

    fn least_lcp(&self, start: usize, end: usize) -> u32 {
        let first = start.div_ceil(RMQ_BLOCK);
        let last = end / RMQ_BLOCK;
        if first >= last {
            return least(&self.lcps[start..end]);
        }
        let inner = self.block_minima[self.block_minima.range_min(first, last - 1)] as u32;
        inner
            .min(least(&self.lcps[start..first * RMQ_BLOCK]))
            .min(least(&self.lcps[last * RMQ_BLOCK..end]))
    }
}

fn least(values: &[u32]) -> u32 {
    values
        .iter()
        .fold(u32::MAX, |least, &value| least.min(value))
}

/// The suffix array of `symbols`, which are below `alphabet`, and then some leftover space.
fn suffix_array(symbols: &mut [i32], alphabet: i32) -> Result<Buffer<i32>> {
    // Without this room libsais takes its buckets from the allocator, which keeps them resident.
    let room = alphabet.min(i32::MAX - symbols.len() as i32);
    let mut order = Buffer::zeroed(symbols.len() + room as usize)?;
    match libsais_rs::libsais_int(symbols, &mut order, alphabet, room) {
        0 => Ok(order),
        _ => Err(Error::memory("suffix sorting ran out of memory")),
    }
}
