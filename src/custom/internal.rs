//! The other end of the trade-off: internal utility queries from n·τ stored answers.

use std::fmt;

use sucds::bit_vectors::{BitVector, Rank, Rank9Sel};
use sucds::int_vectors::CompactVector;

use crate::annotation::weights::{PreciseSum, Weights};
use crate::format::{Kind, Writer};
use crate::shard::Shard;
use crate::sort::{SortPlan, Sorter, Suffix};
use crate::stats::Measure;
use crate::succinct::bits::width_of;
use crate::succinct::{Minima, MinimaWriter};
use crate::sys::memory::{self, MIB, show};
use crate::sys::spool::Scratch;
use crate::table::{EveryScope, Rule, Walk, WalkPlan};
use crate::text::buckets::{Buckets, LongestStripe};
use crate::text::gather::roomy_pass;
use crate::{Error, Index, Region, Result, limits};

/// Answers "what is the utility of the pattern at this region?" faster than the index can, in
/// much more memory.
///
/// It stores the utility of the at most n·τ substrings U with |U| < τ·occ(U), beside a plain
/// suffix array. Any other region of m letters has at most m/τ occurrences to add up. It lives
/// in memory only.
///
/// ```
/// # fn main() -> sufstat::Result<()> {
/// use sufstat::{Builder, InternalUtility, Source};
///
/// let index = Builder::new().weights([1.0, 2.0, 0.0, 4.0, 8.0]).build([Source::record("r", "ACGAC")])?;
/// let fast = InternalUtility::build(&index, 4, None)?;
/// assert_eq!(fast.utility(index.region("r:1-2")?)?, 15.0);
/// # Ok(()) }
/// ```
pub struct InternalUtility<'a> {
    index: &'a Index,
    weights: &'a Weights,
    rule: Rule,
    sa: CompactVector,
    /// The row of each position; 0 at a gap, which is never a letter's row.
    isa: CompactVector,
    lcp: Minima,
    slots: Rank9Sel,
    pub(crate) stored: Vec<f64>,
}

impl<'a> InternalUtility<'a> {
    /// The most bytes that [`build`](Self::build) can take: about 8·τ + 25 a letter.
    pub fn memory_needed(index: &Index, tau: u64) -> u64 {
        let span: u64 = index.shards.iter().map(|shard| shard.outline().span).sum();
        span.saturating_mul(tau.saturating_mul(33) / 4 + 25)
            .saturating_add(64 * MIB)
    }

    /// Builds it for an index with weights, unless it might take more than `max_memory` bytes or,
    /// without that, more than is free.
    pub fn build(index: &'a Index, tau: u64, max_memory: Option<u64>) -> Result<Self> {
        let shard = index.whole("the internal utility structure")?;
        let weights = shard.weights()?;
        limits::check_range("tau", Some(tau), 1..=limits::TAU)?;
        let needed = Self::memory_needed(index, tau);
        let threads = rayon::current_num_threads();
        let free = memory::limits()
            .iter()
            .map(|limit| limit.room_for(threads))
            .min();
        let allowed = max_memory.or(free).unwrap_or(1 << 36);
        if allowed < needed {
            return Err(Error::memory(format_args!(
                "not enough memory: tau {tau} needs up to {}, and {} may be used",
                show(needed),
                show(allowed)
            )));
        }
        let text = shard.unpack()?;
        let buckets = Buckets::new(&text, LongestStripe::USUAL)?;
        let (sa, isa, lcp) = plain_arrays(&buckets)?;

        let rule = Rule::Inflated(tau);
        let slot_count = (buckets.rows() * tau) as usize;
        let mut slots = BitVector::from_bit(false, slot_count);
        let mut stored = Vec::with_capacity(slot_count);
        let mut plan = WalkPlan::roomy(text.len);
        // A wave's entries wait in memory, and a suffix can have τ of them.
        plan.wave = ((1 << 20) / tau).max(1);
        let new_fold = || EveryScope::default().with(&shard.annotations, None, &[Measure::UTILITY]);
        Walk::run(&buckets, rule, plan, new_fold, |slot, entry| {
            let &[_left_out, utility] = entry else {
                unreachable!("a utility is one word")
            };
            stored.push(f64::from_bits(utility));
            slots.set_bit(slot as usize, true).map_err(Error::memory)
        })?;
        stored.shrink_to_fit();
        Ok(Self {
            index,
            weights,
            rule,
            sa,
            isa,
            lcp,
            slots: Rank9Sel::new(slots),
            stored,
        })
    }

    /// The sum of the weights of all occurrences of the pattern at `region`; 0 if it holds a gap.
    pub fn utility(&self, region: Region) -> Result<f64> {
        let range = self.index.place_pattern(region)?.range;
        let shard = self.shard();
        if shard
            .outline()
            .segment_at(range.start)
            .is_none_or(|segment| segment.end < range.end)
        {
            return Ok(0.0);
        }
        let length = range.end - range.start;
        let row = self.isa.get_int(range.start as usize).unwrap_or(0);
        let start = self.lcp.previous_below(row, length).unwrap_or(0);
        let end = self
            .lcp
            .next_below(row + 1, length)
            .unwrap_or(shard.outline().rows);
        if self.rule.stores(length, end - start) {
            let entry = self.slots.rank1(self.rule.slot(start, length) as usize);
            return entry
                .and_then(|entry| self.stored.get(entry))
                .copied()
                .ok_or_else(|| shard.damaged());
        }
        #[cfg(test)]
        crate::suffixes::LOCATED.set(crate::suffixes::LOCATED.get() + end - start);
        let mut sum = PreciseSum::default();
        for start in (start..end).filter_map(|row| self.sa.get_int(row as usize)) {
            sum.add(self.weights.sum(start..start + length));
        }
        Ok(sum.value())
    }

    fn shard(&self) -> &Shard {
        &self.index.shards[0]
    }
}

/// The suffix array, its inverse, and the LCP array under its minima.
fn plain_arrays(buckets: &Buckets) -> Result<(CompactVector, CompactVector, Minima)> {
    let span = buckets.text.len;
    let scratch = Scratch::default();
    let zeros = |len: u64| {
        CompactVector::from_int(0, len as usize, width_of(span) as usize).map_err(Error::memory)
    };
    let mut sa = zeros(buckets.rows())?;
    let mut isa = zeros(span)?;
    let mut lcp = MinimaWriter::new(&scratch);
    let mut row = 0;
    let mut sink = |suffixes: &[Suffix]| {
        for suffix in suffixes {
            sa.set_int(row, suffix.position())
                .and(isa.set_int(suffix.position() as usize, row as u64))
                .map_err(Error::memory)?;
            lcp.push(suffix.lcp())?;
            row += 1;
        }
        Ok(())
    };
    let mut sorter = Sorter::new(buckets, SortPlan::roomy(span), &scratch)?;
    sorter.start(&mut sink)?;
    buckets.for_each_pass(roomy_pass(span), |pass| sorter.sort_pass(pass, &mut sink))?;
    sorter.finish(&mut sink)?;
    let mut out = Writer::to_memory(scratch)?;
    lcp.finish(&mut out, "lcp")?;
    Ok((sa, isa, Minima::load(&out.finish(Kind::Answers)?, "lcp")?))
}

impl fmt::Debug for InternalUtility<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InternalUtility")
            .field("stored", &self.stored.len())
            .finish_non_exhaustive()
    }
}
