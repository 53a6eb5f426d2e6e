//! Fits a build to its memory. The plan sets sizes and threads, and never changes the file.

use super::budget::{BASE, Budget};
use crate::csa::CsaWriter;
use crate::format::meta::Meta;
use crate::sort::{Cover, SortPlan};
use crate::stats::{AHEAD_BYTES, Group};
use crate::sys::memory::MIB;
use crate::table::{WalkPlan, entry_words};
use crate::text::buckets::LONGEST_STRIPE;
use crate::text::gather::roomy_pass;
use crate::text::packed::letter_width;

/// What each spool holds in memory.
pub const SPOOL_BYTES: u64 = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub threads: usize,
    pub longest_stripe: u64,
    /// Whether the sort and the table share their passes over the text, or take turns with the memory.
    pub together: bool,
    /// Suffixes gathered in one pass, at 4 bytes each.
    pub gathered: u64,
    pub sort: SortPlan,
    pub walk: WalkPlan,
    /// Bytes for putting the ISA samples, and then the long LCPs, in text order.
    pub reorder_bytes: u64,
}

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
}

impl Demand {
    /// The text, and the tables of its buckets.
    fn shared_bytes(&self) -> u64 {
        self.text_bytes + self.span / 50 + 100 * self.counts.len() as u64
    }

    /// What the sort holds throughout.
    fn sort_bytes(&self) -> u64 {
        Cover::bytes_for(self.span, SortPlan::PERIOD).0 + CsaWriter::bytes_for(&self.counts)
    }

    fn cover_peak(&self) -> u64 {
        Cover::bytes_for(self.span, SortPlan::PERIOD).1
    }

    /// The windows of `gapped`, which hold the occurrences within one gap, and the like.
    fn accumulator_bytes(&self, meta: &Meta) -> u64 {
        let mut windows = 0;
        for gap in &meta.gaps {
            windows += 48 * (gap.least.min(self.span) + gap.greatest.min(self.span));
        }
        // The base has room for the usual two.
        let lanes = Group::walked(meta).saturating_sub(2) * AHEAD_BYTES.min(self.span / 2);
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
        let indexing = self.shared_bytes() + working.max(self.cover_peak());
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

    pub fn plan(&self, meta: &Meta, budget: &Budget, most_threads: usize) -> Plan {
        let table = self.table_bytes(meta);
        let spare_beside = |used: u64, threads: usize| {
            let further_threads = (threads as u64 - 1) * self.thread_bytes(meta);
            budget.spare(self.shared_bytes() + used + further_threads, threads)
        };
        let apart = self.sort_bytes().max(table);
        // Further threads may take a third of what is spare.
        let least_spare = spare_beside(apart, 1) / 3 * 2;
        let affordable = |&threads: &usize| {
            spare_beside(apart, threads) >= least_spare && budget.has_room_for(threads, 0)
        };
        let threads = (2..=most_threads)
            .take_while(affordable)
            .last()
            .unwrap_or(1);

        // Sharing halves the passes, so it may cost up to half of their memory.
        let both = self.sort_bytes() + table;
        let together = 2 * spare_beside(both, threads) >= spare_beside(apart, threads)
            && spare_beside(self.cover_peak() + table, threads) > 0;
        let spare = spare_beside(if together { both } else { apart }, threads);
        self.share_out(meta, spare, threads, together)
    }

    /// In sixteenths: nine for a pass, four for the sort and three for the table.
    fn share_out(&self, meta: &Meta, spare: u64, threads: usize, together: bool) -> Plan {
        let sixteenth = spare / 16;
        let mut sort = SortPlan::roomy(self.span);
        sort.wave = sort.wave.min(5 * sixteenth / 2 / SortPlan::WAVE_BYTES);
        sort.list_bytes = sort.list_bytes.min(sixteenth / 2);
        sort.memo_bytes = sort.memo_bytes.min(sixteenth / threads as u64);
        let mut walk = WalkPlan::roomy(self.span);
        let entry_bytes = 16 * (entry_words(meta) + 1);
        walk.wave = walk
            .wave
            .min(2 * sixteenth / (32 + entry_bytes.div_ceil(meta.tau)));
        walk.list_bytes = sixteenth / 2;
        Plan {
            threads,
            longest_stripe: LONGEST_STRIPE,
            together,
            gathered: roomy_pass(self.span).min(9 * sixteenth / 4),
            sort,
            walk,
            reorder_bytes: 9 * sixteenth,
        }
    }
}
