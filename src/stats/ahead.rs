//! Walks a long progression once for many lengths, for the statistics that have no closed form.
//!
//! The table visits a substring and then its extensions, and inside a run they all start at the same
//! places. So each member is taken for hundreds of lengths at once, a *lane* each, which
//! vectorises and reads the text in order. The later lengths then find their answers ready.
//!
//! A window's value is a total up to an anchor, joined with one from there on. Nothing is subtracted
//! or divided, so its error is relative to its own terms. The anchors depend only on the progression's
//! start and the length, so the rounding does not depend on what was kept.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::annotation::Annotations;
use crate::annotation::run_budget::RunBudget;
use crate::annotation::weights::PreciseSum;
use crate::sys::cpu::dispatch;
use crate::text::progression::Progression;

/// More would not stay in the first-level cache, and arrays of 512 would all compete for one part of it.
const MOST_LANES: u64 = 480;
/// Shared among the progressions of one substring.
const ROOM: u64 = 1 << 15;
/// About the most that one `Ahead` holds.
pub const AHEAD_BYTES: u64 = 64 * ROOM;

/// The terms of some neighbouring positions, taken together.
pub trait Total: Copy {
    const EMPTY: Self;

    fn with(self, term: f64) -> Self;

    fn joined(self, other: Self) -> f64;
}

impl Total for PreciseSum {
    const EMPTY: Self = Self {
        high: 0.0,
        low: 0.0,
    };

    #[inline(always)]
    fn with(mut self, term: f64) -> Self {
        self.add(term);
        self
    }

    #[inline(always)]
    fn joined(mut self, other: Self) -> f64 {
        self.add_sum(other);
        self.value()
    }
}

/// A family's summaries for neighbouring lengths, with an array for each field.
pub trait Lanes: Send {
    type Total: Total;
    /// What a lane knows.
    type Lane;

    /// So many lanes with no occurrence, and the settings of `self`.
    fn with_len(&self, len: usize) -> Self;

    /// Takes the occurrence of this number, with a value for each lane from `first` on.
    /// It must be `#[inline(always)]`, and its loop must not jump.
    fn add(&mut self, first: usize, member: u64, values: &[f64]);

    fn get(&self, lane: usize) -> Self::Lane;
}

/// Adds the term of each position of a range.
pub trait Terms: Fn(Range<u64>, &mut Vec<f64>) {}

impl<F: Fn(Range<u64>, &mut Vec<f64>)> Terms for F {}

/// One progression's lanes.
struct Walked<L> {
    /// As it was at the length of the first lane.
    progression: Progression,
    length: u64,
    lanes: L,
    /// Where the run ends is known only to within a step. For each lane, this is the value of the
    /// one member that may or may not fit.
    doubtful: Vec<f64>,
}

impl<L: Lanes> Walked<L> {
    /// The lane for a longer substring, and whether it lacks its doubtful member.
    fn lane_for(&self, length: u64, count: u64) -> Option<(usize, bool)> {
        let lane = length
            .checked_sub(self.length)
            .filter(|&lane| lane < self.doubtful.len() as u64)?;
        let step = self.progression.step;
        let sure = self.progression.count - lane.div_ceil(step);
        let has_doubtful = count == sure + 1 && !lane.is_multiple_of(step);
        (count == sure || has_doubtful).then_some((lane as usize, has_doubtful))
    }

    /// Takes the members that start among the `width` positions before `anchor`.
    #[inline(always)]
    fn add_chunk(
        &mut self,
        anchor: u64,
        width: u64,
        terms: &impl Terms,
        totals: &mut Totals<L::Total>,
    ) {
        let Progression { start, step, count } = self.progression;
        let members = self.progression.below(anchor - width)..self.progression.below(anchor);
        let lanes = self.doubtful.len() as u64;
        let last_end = start + (members.end - 1) * step + self.length + lanes;
        totals.read(terms, anchor - width..last_end, width as usize);
        for member in members {
            let start = start + member * step;
            let before = totals.before[(start + width - anchor) as usize];
            let fitting = lanes.min((count - member) * step) as usize;
            let sure = fitting.min(((count - 1 - member) * step + 1) as usize);
            let after = &totals.after[(start + self.length - anchor) as usize..][..fitting];
            totals.values.resize(fitting, 0.0);
            for (value, &after) in totals.values.iter_mut().zip(after) {
                *value = before.joined(after);
            }
            self.lanes.add(0, member, &totals.values[..sure]);
            self.doubtful[sure..fitting].copy_from_slice(&totals.values[sure..]);
        }
    }
}

/// Those around one anchor.
struct Totals<T> {
    terms: Vec<f64>,
    /// From each position up to the anchor; and of the first 0, 1, ... positions from there on.
    before: Vec<T>,
    after: Vec<T>,
    values: Vec<f64>,
}

impl<T: Total> Totals<T> {
    /// The anchor is `width` positions into `range`.
    #[inline(always)]
    fn read(&mut self, terms: &impl Terms, range: Range<u64>, width: usize) {
        self.terms.clear();
        terms(range, &mut self.terms);
        let (before, after) = self.terms.split_at(width);
        self.before.resize(before.len(), T::EMPTY);
        let mut total = T::EMPTY;
        for (slot, &term) in self.before.iter_mut().zip(before).rev() {
            total = total.with(term);
            *slot = total;
        }
        self.after.resize(after.len(), T::EMPTY);
        let mut total = T::EMPTY;
        for (slot, &term) in self.after.iter_mut().zip(after) {
            *slot = total;
            total = total.with(term);
        }
    }
}

pub struct Ahead<'a, L> {
    budget: Option<&'a RunBudget>,
    blank: L,
    /// By source and step.
    walked: FxHashMap<(u64, u64), Walked<L>>,
    lanes_held: u64,
    length: u64,
    /// The progressions of this substring so far, and of the latest one that had any.
    runs: u64,
    runs_before: u64,
    pub is_left_out: bool,
}

impl<'a, L: Lanes> Ahead<'a, L> {
    pub fn new(annotations: &'a Annotations, blank: L) -> Self {
        Self {
            budget: annotations.run_budget.as_ref(),
            blank,
            walked: FxHashMap::default(),
            lanes_held: 0,
            length: 0,
            runs: 0,
            runs_before: 0,
            is_left_out: false,
        }
    }

    #[inline]
    pub fn begin(&mut self, length: u64) {
        self.length = length;
        self.is_left_out = false;
        if self.runs > 0 {
            self.runs_before = std::mem::take(&mut self.runs);
        }
    }

    /// The summary of a progression; `None` if the budget leaves the substring out. Progressions of
    /// one `source` and step have the same start and terms.
    pub fn fold(
        &mut self,
        source: u64,
        progression: Progression,
        terms: impl Terms,
    ) -> Option<L::Lane> {
        let budget = self.budget.expect("only a build has progressions");
        self.is_left_out |= !budget.allows(self.length, progression.count);
        if self.is_left_out {
            return None;
        }
        self.runs += 1;
        let key = (source, progression.step);
        let known = self
            .walked
            .get(&key)
            .and_then(|walked| walked.lane_for(self.length, progression.count));
        if known.is_none() {
            let walked = self.walk(progression, &terms, budget);
            self.keep(key, walked);
        }
        let (lane, has_doubtful) = known.unwrap_or((0, false));
        let walked = self.walked.get_mut(&key).expect("found or kept above");
        if has_doubtful {
            walked
                .lanes
                .add(lane, progression.count - 1, &walked.doubtful[lane..=lane]);
        }
        Some(walked.lanes.get(lane))
    }

    fn keep(&mut self, key: (u64, u64), walked: Walked<L>) {
        // Its arrays take about as much again as this many lanes.
        let size = |walked: &Walked<L>| walked.doubtful.len() as u64 + 8;
        if self.lanes_held > ROOM + ROOM / 4 {
            self.walked.clear();
            self.lanes_held = 0;
        }
        self.lanes_held += size(&walked);
        if let Some(old) = self.walked.insert(key, walked) {
            self.lanes_held -= size(&old);
        }
    }

    fn walk(&self, progression: Progression, terms: &impl Terms, budget: &RunBudget) -> Walked<L> {
        // Every window of this length, and up to twice the width, holds its chunk's anchor.
        let width = 1 << self.length.ilog2();
        let share = (ROOM / self.runs.max(self.runs_before)).saturating_sub(8);
        let in_run = (progression.count - 1) * progression.step;
        // With a long period, reading the terms costs more than the lanes, and more lanes share it.
        let most = MOST_LANES.max(6 * progression.step);
        let lanes = most
            .min(2 * width - self.length)
            .min(in_run)
            .min(share)
            .max(1);
        let mut walked = Walked {
            progression,
            length: self.length,
            lanes: self.blank.with_len(lanes as usize),
            doubtful: vec![0.0; lanes as usize],
        };
        let mut totals = Totals {
            terms: Vec::new(),
            before: Vec::new(),
            after: Vec::new(),
            values: Vec::new(),
        };
        for first in (progression.start..=progression.last()).step_by(width as usize) {
            dispatch(
                #[inline(always)]
                || walked.add_chunk(first + width, width, terms, &mut totals),
            );
            budget.count_taken(totals.terms.len() as u64);
        }
        budget.count_taken(lanes * progression.count);
        walked
    }
}
