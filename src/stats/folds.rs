//! Feeds one stream of occurrences to several accumulators.

use smallvec::SmallVec;

use super::family::AnyAccumulator;
use super::summary::Input;
use super::window_sums::WindowSums;
use super::{Family, Measure};
use crate::annotation::Annotations;
use crate::text::codes::Pattern;
use crate::text::progression::{PERIODIC_LENGTH, Progression};

struct Member<'a> {
    family: &'static Family,
    accumulator: Box<dyn AnyAccumulator + 'a>,
    /// Whether it has this pattern's occurrences already, from a shorter one.
    is_done: bool,
}

/// Occurrences that are weighed together.
pub const FOLDED_AT_ONCE: usize = 1024;

pub struct Folds<'a> {
    members: Vec<Member<'a>>,
    /// Present if some member reads weights.
    weights: Option<WindowSums<'a>>,
    length: u64,
    weighed: Vec<f64>,
}

impl<'a> Folds<'a> {
    pub fn new(annotations: &'a Annotations, measures: impl IntoIterator<Item = Measure>) -> Self {
        let mut members = Vec::new();
        for Measure { family, parameter } in measures {
            let accumulator = (family.accumulator)(annotations, parameter);
            members.push(Member {
                family,
                accumulator,
                is_done: false,
            });
        }
        let weighs = members
            .iter()
            .any(|member| member.family.input == Input::Weights);
        let weights = annotations.weights.as_ref().filter(|_| weighs);
        let is_building = annotations.run_budget.is_some();
        Self {
            members,
            weights: weights.map(|weights| WindowSums::new(weights, is_building)),
            length: 0,
            weighed: Vec::new(),
        }
    }

    pub fn begin(&mut self, length: u64) {
        self.begin_unless(length, |_| false);
    }

    /// As `begin`, for a longer pattern with the same occurrences. True if none needs them again.
    pub fn lengthen(&mut self, length: u64) -> bool {
        self.begin_unless(length, |member| member.accumulator.lengthen(length));
        self.members.iter().all(|member| member.is_done)
    }

    fn begin_unless(&mut self, length: u64, is_done: impl Fn(&mut Member) -> bool) {
        self.length = length;
        if let Some(weights) = &mut self.weights {
            weights.begin(length);
        }
        for member in &mut self.members {
            member.is_done = is_done(member);
            if !member.is_done {
                member.accumulator.begin(length);
            }
        }
    }

    pub fn take(&mut self, starts: &[u64]) {
        for starts in starts.chunks(FOLDED_AT_ONCE) {
            self.feed(starts, |_| true);
        }
    }

    fn feed(&mut self, starts: &[u64], wanted: impl Fn(&Family) -> bool) {
        if starts.is_empty() {
            return;
        }
        if let Some(weights) = &mut self.weights {
            weights.weigh(starts, &mut self.weighed);
        }
        for member in &mut self.members {
            if !member.is_done && wanted(member.family) {
                member.accumulator.take(starts, &self.weighed);
            }
        }
    }

    /// Whether floats take a progression at once depends on the text alone, never on how the build
    /// was cut up, so that the rounding and the file are always the same.
    pub fn take_progression(&mut self, progression: Progression) {
        let long = self.length >= PERIODIC_LENGTH && progression.is_long();
        let at_once = |family: &Family| long || family.input == Input::Places;
        let one_by_one = |family: &Family| !at_once(family);
        for member in &mut self.members {
            if at_once(member.family) {
                member.accumulator.take_progression(progression);
            }
        }
        if self.members.iter().any(|member| one_by_one(member.family)) {
            progression.in_slices(|starts| self.feed(starts, one_by_one));
        }
    }

    /// Calls `deliver` with each measure's words in turn, or `None` if it was left out as too costly.
    pub fn finish(&mut self, pattern: Pattern, mut deliver: impl FnMut(&Family, Option<&[u64]>)) {
        for Member {
            family,
            accumulator,
            ..
        } in &mut self.members
        {
            let mut words = SmallVec::<[u64; 8]>::from_elem(0, family.words);
            let whole = accumulator.finish(pattern, &mut words);
            deliver(family, whole.then_some(&words));
        }
    }
}
