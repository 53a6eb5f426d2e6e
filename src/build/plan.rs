//! Fits a build to its memory. The plan sets sizes and threads, and never changes the file.

use super::budget::{BASE, Budget};
use crate::csa::CsaWriter;
use crate::format::meta::Meta;
use crate::sort::{Parse, SortPlan};
use crate::stats::{AHEAD_BYTES, Measure};
use crate::sys::memory::MIB;
use crate::table::{WalkPlan, entry_words};
use crate::text::buckets::Buckets;
use crate::text::gather::roomy_pass;
use crate::text::packed::letter_width;

/// What each spool holds in memory.
pub const SPOOL_BYTES: u64 = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// Whether the sort and the table share their passes over the text, or take turns with the memory.
    pub together: bool,
    /// Suffixes gathered in one pass, at 4 bytes each.
    pub gathered: u64,
    pub sort: SortPlan,
    pub walk: WalkPlan,
    /// Bytes for putting the ISA samples, and then the long LCPs, in text order.
    pub reorder_bytes: u64,
}

/// Parts of the spare memory, out of 32. Lists take one more for the sort, and one for the table.
#[derive(Clone, Copy)]
struct Shares {
    pass: u64,
    sort: u64,
    walk: u64,
}

const FEW_PASSES: Shares = Shares {
    pass: 20,
    sort: 6,
    walk: 4,
};

/// For a text whose buckets are very uneven, as satellites make them.
const WIDE_WAVES: Shares = Shares {
    pass: 10,
    sort: 7,
    walk: 13,
};

/// The sizes that decide a build's memory.
pub struct Demand {
    /// Positions of the indexed text, and those of them that are letters or gaps.
    pub span: u64,
    pub letters: u64,
    /// How often each letter code occurs.
    pub counts: Vec<u64>,
    /// The packed text: at most this until it is packed, and then exactly.
    pub text_bytes: u64,
    /// What the records take while they are written and looked up, which is before the text is packed.
    pub record_bytes: u64,
    /// Record starts, weights, intervals and matrices, which the table's accumulators read.
    pub annotation_bytes: u64,
    /// What the accumulators of a weighted sequence hold, on each thread.
    pub uncertain_bytes: u64,
    /// What a repetitive index takes to count records and files.
    pub unit_bytes: u64,
}

impl Demand {
    /// The text, and the tables of its buckets.
    fn shared_bytes(&self) -> u64 {
        self.text_bytes + self.span / 50 + 100 * self.counts.len() as u64
    }

    /// The cuts that there is always room for.
    fn least_cuts(&self) -> u64 {
        self.span / 560
    }

    /// What the sort holds throughout, at the least.
    fn sort_bytes(&self) -> u64 {
        let parse = Parse::fixed_bytes(self.span) + self.least_cuts() * Parse::CUT_BYTES;
        parse + CsaWriter::bytes_for(&self.counts) + self.unit_bytes
    }

    /// The windows of `gapped`, which hold the occurrences within one gap, and the like.
    fn accumulator_bytes(&self, meta: &Meta) -> u64 {
        let mut windows = 0;
        for gap in &meta.gaps {
            windows += 48 * (gap.least.min(self.span) + gap.greatest.min(self.span));
        }
        // The base has room for the usual two.
        let lanes = Measure::walked(meta).saturating_sub(2) * AHEAD_BYTES.min(self.span / 2);
        windows * (1 + meta.within.len() as u64) + lanes + self.uncertain_bytes
    }

    /// What the table takes beside its lists, on one thread.
    fn table_bytes(&self, meta: &Meta) -> u64 {
        let words = entry_words(meta);
        // Two spools a section; and an accumulator a section for every short substring.
        let sections = words.saturating_sub(28) * SPOOL_BYTES + words * self.span / 1024;
        let tiles = meta.moments.map_or(0, |_| self.span / 8);
        self.annotation_bytes + sections + tiles + self.accumulator_bytes(meta)
    }

    /// The least memory that works, never less than 0.65 bytes a letter plus the base.
    pub fn floor(&self, meta: &Meta) -> u64 {
        let for_passes = self.span / 8;
        let working = for_passes + self.sort_bytes().max(self.table_bytes(meta));
        let indexing = self.shared_bytes() + working;
        let reading = self.record_bytes
            + if meta.moments.is_some() {
                self.span / 4
            } else {
                0
            };
        BASE + (self.letters * 13 / 20).max(indexing).max(reading)
    }

    /// About the size of the finished file.
    pub fn file_bytes(&self, meta: &Meta, keep_text: bool) -> u64 {
        let letters = self.span * u64::from(letter_width(self.counts.len() as u32)) / 8;
        if meta.runs.is_some() {
            // The rest follows the runs, which are not known yet.
            return BASE + self.record_bytes + self.annotation_bytes;
        }
        let kept = if keep_text { letters } else { 0 };
        BASE + 2 * letters
            + kept
            + 5 * self.span / meta.sample
            + self.record_bytes
            + self.annotation_bytes
    }

    /// What a further thread takes, for its stack, allocator arena, histogram and accumulators.
    fn thread_bytes(&self, meta: &Meta) -> u64 {
        let tiles = meta
            .moments
            .map_or(0, |_| self.span / 64 + 2 * AHEAD_BYTES.min(self.span / 2));
        MIB + self.span / 128 + tiles + self.accumulator_bytes(meta)
    }

    /// What is left beside the text, the threads and `used` bytes.
    fn spare(&self, meta: &Meta, budget: &Budget, used: u64, threads: usize) -> u64 {
        let further_threads = (threads as u64 - 1) * self.thread_bytes(meta);
        budget.spare(self.shared_bytes() + used + further_threads, threads)
    }

    /// Further threads may take a third of what is spare.
    pub fn threads(&self, meta: &Meta, budget: &Budget, most: usize) -> usize {
        let used = self.sort_bytes().max(self.table_bytes(meta));
        let least_spare = self.spare(meta, budget, used, 1) / 3 * 2;
        let affordable = |&threads: &usize| {
            self.spare(meta, budget, used, threads) >= least_spare
                && budget.has_room_for(threads, 0)
        };
        (2..=most).take_while(affordable).last().unwrap_or(1)
    }

    pub fn plan(&self, meta: &Meta, budget: &Budget, threads: usize, buckets: &Buckets) -> Plan {
        let sort = self.sort_bytes();
        let table = self.table_bytes(meta);
        let for_both = self.spare(meta, budget, sort + table, threads);
        let for_one = self.spare(meta, budget, sort.max(table), threads);
        // Sharing halves the passes, so it may cost up to half of their memory.
        let together = 2 * for_both >= for_one;
        let spare = if together { for_both } else { for_one };
        let few_passes = self.share_out(meta, spare, FEW_PASSES, together);
        let wide_waves = self.share_out(meta, spare, WIDE_WAVES, together);
        let misfits = |plan: &Plan| buckets.suffixes_in_larger_than(plan.walk.wave);
        if misfits(&few_passes) > misfits(&wide_waves) + buckets.letters() / 8 {
            wide_waves
        } else {
            few_passes
        }
    }

    /// A fifth may go to further cuts. A parse is at its peak before there is a pass.
    fn share_out(&self, meta: &Meta, spare: u64, shares: Shares, together: bool) -> Plan {
        let mut sort = SortPlan::roomy(self.span);
        let affordable_cuts = self.least_cuts() + spare / 5 / Parse::CUT_BYTES;
        sort.most_cuts = sort.most_cuts.min(affordable_cuts);
        let further_cuts = sort.most_cuts.saturating_sub(self.least_cuts());
        let part = (spare - further_cuts * Parse::CUT_BYTES) / 32;
        sort.wave = sort.wave.min(shares.sort * part / SortPlan::WAVE_BYTES);
        sort.list_bytes = sort.list_bytes.min(part);
        let mut walk = WalkPlan::roomy(self.span);
        let entry_bytes = 16 * (entry_words(meta) + 1);
        let suffix_bytes = 24 + entry_bytes.div_ceil(2 * meta.tau);
        walk.wave = walk.wave.min(shares.walk * part / suffix_bytes);
        walk.list_bytes = part;
        Plan {
            together,
            gathered: roomy_pass(self.span).min(shares.pass * part / 4),
            sort,
            walk,
            reorder_bytes: 18 * part,
        }
    }
}
