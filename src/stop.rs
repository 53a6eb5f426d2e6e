//! Stopping long work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, ErrorKind, Result};

/// Stops builds and queries from another thread. Its clones are all the same switch.
///
/// The work then fails with [`ErrorKind::Stopped`], and a build leaves no file behind.
///
/// ```
/// use sufstat::{Builder, ErrorKind, Source, Stop};
///
/// let stop = Stop::new();
/// let builder = Builder::new().stop_on(&stop);
/// stop.stop();
/// let outcome = builder.build([Source::record("r", "GATTACA")]);
/// assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Stopped);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// One that has not been used.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops all work that watches it, now or later.
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it has been used, for your own loops.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The `Stop` that some work watches, if there is one.
#[derive(Clone, Debug, Default)]
pub struct Brake(Option<Stop>);

impl Brake {
    pub fn of(stop: &Stop) -> Self {
        Self(Some(stop.clone()))
    }

    /// A loop that cannot fail leaves early on this, and its caller then calls `check`.
    #[inline]
    pub fn is_on(&self) -> bool {
        self.0.as_ref().is_some_and(Stop::is_stopped)
    }

    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.is_on() {
            return Err(Error::new(ErrorKind::Stopped, "stopped on request"));
        }
        Ok(())
    }
}
