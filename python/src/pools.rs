//! Thread pools, each lent to one job at a time.
//!
//! Rayon's global pool will not do: a child of `fork` inherits it without its threads, and a job
//! that waits for Python would hold up all others.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::Python;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{Error, Outcome};

const MOST_IDLE: usize = 8;

static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

pub struct Pool {
    /// `None` only while it is dropped.
    threads: Option<ThreadPool>,
    /// 0 stands for all cores.
    size: usize,
    process: u32,
}

/// Python forks only while it holds its own lock, so a child never inherits this one locked.
fn idle(_attached: Python<'_>) -> MutexGuard<'static, Vec<Pool>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    pub fn borrow(py: Python<'_>, size: usize) -> Outcome<Self> {
        let mut idle = idle(py);
        idle.retain(|pool| !pool.is_inherited());
        if let Some(place) = idle.iter().rposition(|pool| pool.size == size) {
            return Ok(idle.remove(place));
        }
        let threads = ThreadPoolBuilder::new().num_threads(size).build();
        let threads =
            threads.map_err(|cause| Error::new_err(format!("cannot start threads: {cause}")))?;
        Ok(Self {
            threads: Some(threads),
            size,
            process: std::process::id(),
        })
    }

    pub fn give_back(self, py: Python<'_>) {
        let mut idle = idle(py);
        if idle.len() == MOST_IDLE {
            idle.remove(0);
        }
        idle.push(self);
    }

    pub fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        if let Some(threads) = &self.threads {
            threads.spawn(work);
        }
    }

    /// Whether its threads are those of the process that this one was forked from.
    pub fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        // Ending the threads takes their locks, which in a child nobody would release.
        if self.is_inherited() {
            std::mem::forget(self.threads.take());
        }
    }
}
