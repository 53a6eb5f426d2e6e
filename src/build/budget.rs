//! The memory that a build may use: the user's cap, or else what the system's limits leave.

use crate::sys::memory::{self, Limit, MIB, show};
use crate::{Error, Result, Setting};

/// The constant of the least cap. Half of it is for what the process holds before it builds.
pub const BASE: u64 = 24 * MIB;
/// The code, once all of it has run; and stacks, spools and other small buffers.
const BARE_PROCESS: u64 = 8 * MIB;
const SMALL_THINGS: u64 = 6 * MIB;

const UNKNOWN: Limit = Limit {
    name: "the default where the system does not tell",
    room: 4 << 30,
    per_thread: 0,
    counts_files: false,
};

pub struct Budget {
    cap: Option<u64>,
    limits: Vec<Limit>,
    /// What the process held before the build, if that counts.
    held: u64,
    /// An index that is built in memory needs two thirds, with the letters as they were read.
    divisor: u64,
}

impl Budget {
    pub fn new(cap: Option<u64>, in_memory: bool) -> Self {
        Self {
            cap,
            limits: memory::limits(),
            held: if cap.is_some() { memory::resident() } else { 0 },
            divisor: if in_memory { 3 } else { 1 },
        }
    }

    fn tightest(&self, threads: usize) -> Limit {
        self.limits
            .iter()
            .copied()
            .min_by_key(|limit| limit.room_for(threads))
            .unwrap_or(UNKNOWN)
    }

    fn bytes(&self, threads: usize) -> u64 {
        let found = self.tightest(threads).room_for(threads) / 16 * 15;
        self.cap.unwrap_or(found) / self.divisor
    }

    /// What is left beside `used` bytes, the process itself and the start of its threads.
    pub fn spare(&self, used: u64, threads: usize) -> u64 {
        self.bytes(threads)
            .saturating_sub(self.held.max(BARE_PROCESS) + SMALL_THINGS + used)
    }

    /// Whether the system's limits have room for so many threads beside `needed` bytes, or beside the
    /// whole cap.
    pub fn has_room_for(&self, threads: usize, needed: u64) -> bool {
        let needed = self.cap.unwrap_or(needed);
        self.limits
            .iter()
            .all(|limit| limit.per_thread == 0 || limit.room_for(threads) >= needed)
    }

    pub fn require(&self, needed: u64, what: &str) -> Result<()> {
        let least = needed.saturating_add(self.held.saturating_sub(BASE / 2));
        if self.bytes(1) >= least {
            return Ok(());
        }
        if self.cap.is_none() {
            return Err(refusal(what, least, self.tightest(1).name, self.bytes(1)));
        }
        let setting = Setting::MaxMemory.mention();
        Err(Error::memory(format_args!(
            "not enough memory: {what} needs {setting} {} or more",
            show(least)
        )))
    }

    /// A finished index is mapped, which must not be what fails.
    pub fn require_mapping(&self, bytes: u64, what: &str) -> Result<()> {
        for limit in &self.limits {
            if self.cap.is_none() && limit.counts_files && limit.room_for(1) < bytes {
                return Err(refusal(what, bytes, limit.name, limit.room_for(1)));
            }
        }
        Ok(())
    }

    /// What to tell a user who set no cap.
    pub fn describe(&self, threads: usize) -> Option<String> {
        if self.cap.is_some() {
            return None;
        }
        Some(format!(
            "memory: up to {}, going by {}",
            show(self.bytes(threads)),
            self.tightest(threads).name
        ))
    }
}

fn refusal(what: &str, needed: u64, limit: &str, room: u64) -> Error {
    Error::memory(format_args!(
        "not enough memory: {what} needs {}, and {limit} leaves {}; {} overrides that",
        show(needed),
        show(room),
        Setting::MaxMemory.mention()
    ))
}
