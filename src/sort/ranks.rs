//! The suffixes that start at cuts, in order, with the letters that any two of them share.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use vers_vecs::FastRmq;

use super::compare::Comparer;
use crate::Result;
use crate::sys::cpu::{dispatch, prefetch};
use crate::sys::map::Buffer;

const RMQ_BLOCK: usize = 16;

/// A cut at its rank. Two numbers of 48 bits are in halves, so that four cuts fill a cache line.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Ranked {
    /// The rank of the cut after it in the text.
    pub next_rank: u32,
    position_low: u32,
    lcp_low: u32,
    position_high: u16,
    lcp_high: u16,
}

impl Ranked {
    fn new(next_rank: u32, position: u64, lcp: u64) -> Self {
        Self {
            next_rank,
            position_low: position as u32,
            lcp_low: lcp as u32,
            position_high: (position >> 32) as u16,
            lcp_high: (lcp >> 32) as u16,
        }
    }

    #[inline(always)]
    pub fn position(&self) -> u64 {
        u64::from(self.position_high) << 32 | u64::from(self.position_low)
    }

    /// With the cut of the rank before.
    #[inline(always)]
    pub fn lcp(&self) -> u64 {
        u64::from(self.lcp_high) << 32 | u64::from(self.lcp_low)
    }
}

pub struct Ranks {
    ranked: Buffer<Ranked>,
    block_minima: FastRmq,
}

impl Ranks {
    /// `order` has the number of the cut at each rank, and `rank_of` is its inverse.
    pub fn new(
        comparer: Comparer,
        order: &[i32],
        rank_of: impl Fn(usize) -> u32 + Sync,
    ) -> Result<Self> {
        let cuts = comparer.cuts;
        // By number: first the position of the cut one rank before, then in its place the LCP.
        let mut lcps = Buffer::<u64>::zeroed(cuts.len)?;
        lcps.par_iter_mut().enumerate().for_each(|(number, slot)| {
            let before = rank_of(number).saturating_sub(1);
            *slot = cuts.position(order[before as usize] as usize);
        });
        let share = cuts.len / (4 * rayon::current_num_threads()) + 1;
        let shares = lcps.par_chunks_mut(share).enumerate();
        shares.for_each(|(index, slots)| {
            dispatch(
                #[inline(always)]
                || replace_by_lcps(comparer, index * share, slots),
            );
        });
        let mut ranked = Buffer::zeroed(cuts.len)?;
        ranked.par_iter_mut().zip(order).for_each(|(slot, &cut)| {
            let cut = cut as usize;
            *slot = Ranked::new(rank_of(cut + 1), cuts.position(cut), lcps[cut]);
        });
        let minima = ranked.chunks(RMQ_BLOCK).map(least_lcp).collect();
        Ok(Self {
            ranked,
            block_minima: FastRmq::from_vec(minima),
        })
    }

    #[inline(always)]
    pub fn of(&self, ranks: Range<u32>) -> &[Ranked] {
        &self.ranked[ranks.start as usize..ranks.end as usize]
    }

    /// Of a long range just the start, after which the processor follows by itself.
    #[inline(always)]
    pub fn prefetch(&self, ranks: Range<u32>) {
        for rank in ranks.step_by(4).take(32) {
            prefetch(&self.ranked, rank as usize);
        }
    }

    /// The letters that the cuts of two ranks share. The first is the lower.
    #[inline(always)]
    pub fn lcp(&self, lower: u32, higher: u32) -> u64 {
        let start = lower as usize + 1;
        let end = higher as usize + 1;
        if end - start < 4 * RMQ_BLOCK {
            return least_lcp(&self.ranked[start..end]);
        }
        let first = start.div_ceil(RMQ_BLOCK);
        let last = end / RMQ_BLOCK;
        self.block_minima[self.block_minima.range_min(first, last - 1)]
            .min(least_lcp(&self.ranked[start..first * RMQ_BLOCK]))
            .min(least_lcp(&self.ranked[last * RMQ_BLOCK..end]))
    }
}

#[inline(always)]
fn least_lcp(ranked: &[Ranked]) -> u64 {
    ranked.iter().map(Ranked::lcp).fold(u64::MAX, u64::min)
}

/// `slots` hold the positions that the cuts numbered from `first` are to be compared with. Where two
/// cuts start equal phrases, the cuts after them share the rest, as in Kasai's algorithm.
#[inline(always)]
fn replace_by_lcps(comparer: Comparer, first: usize, slots: &mut [u64]) {
    const AHEAD: usize = 16;
    let Comparer { text, cuts } = comparer;
    let mut known = 0;
    for at in 0..slots.len() {
        if let Some(&later) = slots.get(at + AHEAD) {
            text.prefetch((later + known).min(text.len));
        }
        let position = cuts.position(first + at);
        let other = slots[at];
        slots[at] = 0;
        if position != other {
            slots[at] = comparer.lce(position, other, known, u64::MAX);
        }
        known = slots[at].saturating_sub(cuts.position(first + at + 1) - position);
        if known < cuts.context() {
            known = 0;
        }
    }
}

#[test]
fn a_cut_keeps_numbers_past_32_bits() {
    let ranked = Ranked::new(7, (1 << 36) - 1, (5 << 32) + 3);
    assert_eq!(ranked.position(), (1 << 36) - 1);
    assert_eq!(ranked.lcp(), (5 << 32) + 3);
}
