//! Work that runs on other threads, while the caller's waits without the interpreter's lock.
//!
//! Only the caller's thread touches Python: it sees Ctrl-C, reports events and supplies patterns.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use sufstat::{Event, Stop};

use crate::errors::{Error, Outcome, guarded};
use crate::pools::Pool;
use crate::supply::{Given, Supply};

const BETWEEN_SIGNALS: Duration = Duration::from_millis(50);
/// Work that has not stopped by then is left to end by itself.
const TIME_TO_STOP: Duration = Duration::from_secs(1);

enum Message<T> {
    Note(String),
    Warning(String),
    Progress(Progress),
    /// The work has taken what was supplied, and the next can be made ready.
    Taken,
    Result(T),
    End(Outcome),
}

struct Progress {
    phase: &'static str,
    done: u64,
    /// From 0 to 1, if it is known.
    overall: Option<f64>,
}

/// The work's end of a job.
pub struct Caller<T> {
    messages: SyncSender<Message<T>>,
    supplied: Receiver<Given>,
    pub stop: Stop,
}

impl<T: Send + 'static> Caller<T> {
    pub fn listener(&self) -> impl Fn(Event<'_>) + Send + Sync + 'static {
        let messages = self.messages.clone();
        // It is no fault that nobody listens any more, or that some progress is never shown.
        move |event| match event {
            Event::Note(text) => drop(messages.send(Message::Note(text.into()))),
            Event::Warning(text) => drop(messages.send(Message::Warning(text.into()))),
            Event::Progress {
                phase,
                done,
                overall,
                ..
            } => {
                let overall = (overall > 0.0).then_some(overall);
                let progress = Progress {
                    phase,
                    done,
                    overall,
                };
                drop(messages.try_send(Message::Progress(progress)));
            }
            _ => {}
        }
    }

    /// The next patterns; `None` when there are no more.
    pub fn take(&self) -> Option<Given> {
        let given = self.supplied.recv().ok()?;
        self.messages.send(Message::Taken).ok()?;
        Some(given)
    }

    /// Waits while the caller has not taken the earlier results.
    pub fn give(&self, result: T) -> Outcome {
        let sent = self.messages.send(Message::Result(result));
        sent.map_err(|_| Error::new_err("nobody takes the results").into())
    }
}

/// The caller's end. Dropping it stops the work.
pub struct Job<T> {
    messages: Receiver<Message<T>>,
    supplier: Option<Supplier>,
    /// `None` once the work has ended.
    pool: Option<Pool>,
    stop: Stop,
    /// A `sufstat._report.Report`.
    report: Py<PyAny>,
}

struct Supplier {
    supply: Py<Supply>,
    to_work: mpsc::Sender<Given>,
}

/// How a job is to run.
pub struct Setup {
    /// 0 stands for all cores.
    pub threads: usize,
    pub supply: Option<Py<Supply>>,
    pub report: Py<PyAny>,
}

impl From<Py<PyAny>> for Setup {
    fn from(report: Py<PyAny>) -> Self {
        Self {
            threads: 0,
            supply: None,
            report,
        }
    }
}

/// Runs work that has one result, to its end.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    setup: Setup,
    work: impl FnOnce(&Caller<T>) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let mut job = Job::start(py, setup, |caller| caller.give(work(caller)?))?;
    let result = job.next(py)?;
    job.next(py)?;
    result.ok_or_else(|| Error::new_err("the work ended without a result").into())
}

impl<T: Send + 'static> Job<T> {
    pub fn start(
        py: Python<'_>,
        setup: Setup,
        work: impl FnOnce(&Caller<T>) -> Outcome + Send + 'static,
    ) -> Outcome<Self> {
        let (to_caller, messages) = mpsc::sync_channel(2);
        let (to_work, supplied) = mpsc::channel();
        let stop = Stop::new();
        let caller = Caller {
            messages: to_caller,
            supplied,
            stop: stop.clone(),
        };
        let mut job = Self {
            messages,
            supplier: setup.supply.map(|supply| Supplier { supply, to_work }),
            pool: None,
            stop,
            report: setup.report,
        };
        job.supply(py)?;
        let pool = job.pool.insert(Pool::borrow(py, setup.threads)?);
        pool.spawn(move || {
            let outcome = guarded(|| work(&caller));
            drop(caller.messages.send(Message::End(outcome)));
        });
        Ok(job)
    }

    /// The next result; `None` after the last, and after a failure.
    pub fn next(&mut self, py: Python<'_>) -> Outcome<Option<T>> {
        if self.pool.as_ref().is_some_and(Pool::is_inherited) {
            let why = "these batches were begun before a fork; call `locate_batches` again";
            return Err(Error::new_err(why).into());
        }
        let next = self.serve(py);
        if next.is_err() {
            self.abandon(py);
        }
        next
    }

    fn serve(&mut self, py: Python<'_>) -> Outcome<Option<T>> {
        while self.pool.is_some() {
            py.check_signals()?;
            match self.wait(py) {
                None => {}
                Some(Message::Taken) => self.supply(py)?,
                Some(Message::Note(text)) => drop(self.report.call_method1(py, "note", (text,))?),
                Some(Message::Warning(text)) => {
                    drop(self.report.call_method1(py, "warn", (text,))?)
                }
                Some(Message::Progress(progress)) => {
                    let figures = (progress.phase, progress.done, progress.overall);
                    self.report.call_method1(py, "progress", figures)?;
                }
                Some(Message::Result(result)) => return Ok(Some(result)),
                Some(Message::End(outcome)) => outcome?,
            }
        }
        Ok(None)
    }

    /// `None` if no message came in a short while.
    fn wait(&mut self, py: Python<'_>) -> Option<Message<T>> {
        let messages = &mut self.messages;
        let message = match py.detach(move || Receiver::recv_timeout(messages, BETWEEN_SIGNALS)) {
            Ok(message) => message,
            Err(RecvTimeoutError::Timeout) => return None,
            Err(RecvTimeoutError::Disconnected) => {
                Message::End(Err(Error::new_err("the work has vanished").into()))
            }
        };
        if let Message::End(_) = message
            && let Some(pool) = self.pool.take()
        {
            pool.give_back(py);
        }
        Some(message)
    }

    fn supply(&mut self, py: Python<'_>) -> Outcome {
        let Some(Supplier { supply, to_work }) = &self.supplier else {
            return Ok(());
        };
        let next = supply.borrow_mut(py).next(py)?;
        if next.is_none_or(|given| to_work.send(given).is_err()) {
            self.supplier = None;
        }
        Ok(())
    }

    fn abandon(&mut self, py: Python<'_>) {
        self.stop.stop();
        self.supplier = None;
        let started = Instant::now();
        while self.pool.is_some() && started.elapsed() < TIME_TO_STOP {
            self.wait(py);
        }
        self.pool = None;
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.stop.stop();
    }
}
