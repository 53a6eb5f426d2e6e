//! Fits a build to its memory. The plan sets sizes and threads, and never changes the file.

use crate::csa::CsaWriter;
use crate::event::Listener;
use crate::format::meta::Meta;
use crate::sort::{Cover, SortPlan, Whole, whole_bytes};
use crate::succinct::bits::width_of;
use crate::sys::memory::{self, MIB, show};
use crate::table::{WalkPlan, entry_words};
use crate::text::buckets::LONGEST_STRIPE;
use crate::text::packed::PackedText;
use crate::{Error, Result, Setting};

/// What each spool holds in memory.
pub const SPOOL_BYTES: u64 = 1 << 16;
/// The constant of the floor. Half of it is for what the process holds before it builds.
const BASE: u64 = 24 * MIB;
/// The code, once all of it has run; and stacks, spools and other small buffers.
const BARE_PROCESS: u64 = 8 * MIB;
const SMALL_THINGS: u64 = 6 * MIB;

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub threads: usize,
    pub longest_stripe: u64,
    pub sort: SortPlan,
    /// Bytes for putting the ISA samples, and then the long LCPs, in text order.
    pub reorder_bytes: u64,
    pub walk: WalkPlan,
}

/// The memory that a build may use.
#[derive(Clone, Copy)]
pub struct Budget {
    pub bytes: u64,
    /// What set it, unless the user did.
    pub found: Option<&'static str>,
    /// What the process held before the build, if that counts against `bytes`.
    held: u64,
}

impl Budget {
    pub fn new(cap: Option<u64>, threads: usize) -> Self {
        let held = memory::resident();
        match (cap, memory::available(threads)) {
            (Some(bytes), _) => Self {
                bytes,
                found: None,
                held,
            },
            (None, Some((room, limit))) => Self {
                bytes: room / 16 * 15,
                found: Some(limit),
                held: 0,
            },
            (None, None) => Self {
                bytes: 4 << 30,
                found: Some("the default where the system does not tell"),
                held: 0,
            },
        }
    }

    /// What is left beside `used` bytes and the process itself.
    pub fn spare(&self, used: u64) -> u64 {
        self.bytes
            .saturating_sub(self.held.max(BARE_PROCESS) + SMALL_THINGS + used)
    }

    pub fn require(&self, needed: u64, what: &str) -> Result<()> {
        let least = needed.saturating_add(self.held.saturating_sub(BASE / 2));
        if self.bytes >= least {
            return Ok(());
        }
        let setting = Setting::MaxMemory.mention();
        Err(Error::memory(match self.found {
            None => format!(
                "not enough memory: {what} needs {setting} {} or more",
                show(least)
            ),
            Some(limit) => format!(
                "not enough memory: {what} needs {}, and {limit} leaves {}; {setting} overrides that",
                show(least),
                show(self.bytes)
            ),
        }))
    }
}

/// The sizes that decide a build's memory.
pub struct Demand {
    /// Positions of the indexed text, and those of them that are letters or gaps.
    pub span: u64,
    pub letters: u64,
    /// How often each letter code occurs.
    pub counts: Vec<u64>,
    /// Records, weights, intervals and matrices, which the table's accumulators read.
    pub annotation_bytes: u64,
    /// What the accumulators of a weighted sequence hold, on each thread.
    pub uncertain_bytes: u64,
}

impl Demand {
    /// The text, and the tables of its buckets.
    fn text_bytes(&self) -> u64 {
        PackedText::bytes_for(self.span, self.counts.len() as u32)
            + self.span / 50
            + 100 * self.counts.len() as u64
    }

    /// The windows of `gapped`, which hold the occurrences within one gap, and the like.
    fn accumulator_bytes(&self, meta: &Meta) -> u64 {
        let windows: u64 = meta
            .gaps
            .iter()
            .map(|gap| 48 * (gap.least.min(self.span) + gap.greatest.min(self.span)))
            .sum();
        windows * (1 + meta.within.len() as u64) + self.uncertain_bytes
    }

    /// What the table takes beside its lists, on one thread.
    fn table_bytes(&self, meta: &Meta) -> u64 {
        let words = entry_words(meta);
        // Two spools a section; and an accumulator a section for every short substring.
        let sections = words.saturating_sub(24) * SPOOL_BYTES + words * self.span / 1024;
        let tiles = meta.moments.map_or(0, |_| self.span / 8);
        self.text_bytes() + sections + tiles + self.accumulator_bytes(meta)
    }

    /// The least memory that works, never less than a byte a letter plus the base.
    pub fn floor(&self, meta: &Meta) -> u64 {
        let (cover, cover_peak) = Cover::bytes_for(self.span, SortPlan::PERIOD);
        let sorting =
            self.text_bytes() + cover_peak.max(cover + CsaWriter::bytes_for(&self.counts));
        BASE + self.annotation_bytes
            + self
                .letters
                .max(sorting.max(self.table_bytes(meta)) + self.span / 8)
    }

    pub fn plan(&self, meta: &Meta, budget: Budget, threads: usize, listener: &Listener) -> Plan {
        let sort_spare = budget.spare(
            self.text_bytes()
                + Cover::bytes_for(self.span, SortPlan::PERIOD).0
                + CsaWriter::bytes_for(&self.counts),
        );
        let table_spare = budget.spare(self.annotation_bytes + self.table_bytes(meta));
        // Threads may take a quarter of what is spare, for stacks, allocator arenas and histograms.
        let each_sorting = MIB / 2 + self.span / 256;
        let each_tabulating = MIB + self.span / 64 + self.accumulator_bytes(meta);
        let affordable = 1 + (sort_spare / 4 / each_sorting).min(table_spare / 4 / each_tabulating);
        let threads = threads.min(affordable as usize);
        let sort_spare = sort_spare - (threads as u64 - 1) * each_sorting;
        let table_spare = table_spare - (threads as u64 - 1) * each_tabulating;

        let roomy = WalkPlan::roomy(self.span);
        let width = width_of(self.counts.len() as u64);
        let gaps = self.span - self.counts.iter().sum::<u64>().min(self.span);
        let whole_fits =
            whole_bytes(self.span, gaps, width).is_some_and(|bytes| bytes <= sort_spare);
        let sort = SortPlan {
            whole: match whole_fits {
                true if self.span < 1 << 16 => Whole::Always,
                true => Whole::IfRepetitive,
                false => Whole::Never,
            },
            gathered: (sort_spare / 6).min(roomy.gathered),
            wave: (sort_spare / 4 / 48).min(self.span),
            ..SortPlan::roomy(self.span)
        };
        let entry_bytes = 16 * (entry_words(meta) + 1);
        let walk = WalkPlan {
            gathered: (table_spare / 8).min(roomy.gathered),
            wave: (table_spare / 4 / (32 + entry_bytes.div_ceil(meta.tau))).min(roomy.wave),
            list_bytes: table_spare / 8,
        };
        if let Some(limit) = budget.found {
            listener.note(format_args!(
                "memory: up to {}, going by {limit}; threads: {threads}",
                show(budget.bytes)
            ));
        }
        Plan {
            threads,
            longest_stripe: LONGEST_STRIPE,
            sort,
            reorder_bytes: sort_spare,
            walk,
        }
    }
}
