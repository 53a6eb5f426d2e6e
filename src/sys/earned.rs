//! Things that speed up queries, and are made in memory once the work so far shows that they will pay.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::memory::{MIB, limits};

/// For all such things in a process. Many processes may share one index, and each makes its own.
const MOST_BYTES: u64 = 512 * MIB;
/// The memory that is free must be this many times what one takes.
const HEADROOM: u64 = 4;

static TAKEN_BYTES: AtomicU64 = AtomicU64::new(0);

pub struct Earned<T> {
    /// The work at which it is made.
    worth: u64,
    bytes: u64,
    work: AtomicU64,
    made: OnceLock<(T, Allowance)>,
}

/// A part of `MOST_BYTES`, until it is dropped.
struct Allowance(u64);

impl Allowance {
    fn of(bytes: u64) -> Option<Self> {
        if limits().iter().any(|limit| limit.room / HEADROOM < bytes) {
            return None;
        }
        let add = |taken| Some(taken + bytes).filter(|&sum| sum <= MOST_BYTES);
        TAKEN_BYTES.fetch_update(Relaxed, Relaxed, add).ok()?;
        Some(Self(bytes))
    }
}

impl Drop for Allowance {
    fn drop(&mut self) {
        TAKEN_BYTES.fetch_sub(self.0, Relaxed);
    }
}

impl<T> Earned<T> {
    pub fn new(worth: u64, bytes: u64) -> Self {
        Self {
            worth,
            bytes,
            work: AtomicU64::new(0),
            made: OnceLock::new(),
        }
    }

    pub fn never() -> Self {
        Self::new(0, 0)
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&T> {
        self.made.get().map(|(made, _)| made)
    }

    /// The one call that reaches its worth makes it. Other threads go on without, rather than wait.
    #[inline(always)]
    pub fn add_work(&self, work: u64, make: impl FnOnce() -> Option<T>) {
        if self.work.load(Relaxed) >= self.worth {
            return;
        }
        let before = self.work.fetch_add(work, Relaxed);
        if before < self.worth
            && work >= self.worth - before
            && let Some(allowance) = Allowance::of(self.bytes)
            && let Some(made) = make()
        {
            self.made.get_or_init(|| (made, allowance));
        }
    }
}

#[test]
fn it_is_made_once_when_it_is_worth_it_and_fits() {
    let small = Earned::new(10, 1);
    for (work, expected) in [(9, None), (2, Some(&2)), (50, Some(&2))] {
        small.add_work(work, || Some(work));
        assert_eq!(small.get(), expected);
    }
    for unmade in [Earned::never(), Earned::new(1, MOST_BYTES + 1)] {
        unmade.add_work(5, || Some(()));
        assert!(unmade.get().is_none());
    }
}
