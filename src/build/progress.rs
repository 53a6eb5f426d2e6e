//! How far the sort and the table have come. They take about equally long, side by side or in turn.

use std::sync::Mutex;

use crate::event::{Listener, Phase};

/// Reports in all, at most.
const STEPS: u64 = 2048;

#[derive(Clone, Copy)]
pub enum Work {
    Sorting,
    Tabulating,
}

pub struct Progress<'a> {
    listener: &'a Listener,
    rows: u64,
    done: Mutex<Done>,
}

#[derive(Default)]
struct Done {
    /// By `Work`.
    rows: [u64; 2],
    reported_step: u64,
}

impl<'a> Progress<'a> {
    pub fn new(listener: &'a Listener, rows: u64) -> Self {
        Self {
            listener,
            rows,
            done: Mutex::default(),
        }
    }

    /// This work has passed all rows before `row`.
    pub fn reach(&self, work: Work, row: u64) {
        let mut done = self.done.lock().expect("no listener has panicked");
        done.rows[work as usize] = row;
        let rows = done.rows.iter().sum::<u64>() / 2;
        let step = rows * STEPS / self.rows.max(1);
        if step > done.reported_step {
            done.reported_step = step;
            self.listener.progress(Phase::Indexing, rows, self.rows);
        }
    }
}
