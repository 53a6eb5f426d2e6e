//! A family without its types, for the table and the queries, which handle plain words.
//!
//! This is the one place where a summary becomes words, and words a summary.

use super::summary::{
    Accumulator, Cell, Counts, Input, Known, Parameter, Shortcut, Summary, Takes,
};
use crate::annotation::Annotations;
use crate::format::meta::Meta;
use crate::text::codes::Pattern;
use crate::text::progression::Progression;
use crate::{Setting, ValueKind};

fn load<S: Summary>(words: &[u64]) -> &S {
    bytemuck::from_bytes(bytemuck::cast_slice(words))
}

fn load_mut<S: Summary>(words: &mut [u64]) -> &mut S {
    bytemuck::from_bytes_mut(bytemuck::cast_slice_mut(words))
}

/// The constants and methods of a `Summary`.
pub struct Family {
    pub name: &'static str,
    pub words: usize,
    pub input: Input,
    pub takes: Takes,
    pub shortcut: Shortcut,
    pub closed_form: bool,
    pub in_all: bool,
    pub accumulator: for<'a> fn(&'a Annotations, Parameter) -> Box<dyn AnyAccumulator + 'a>,
    pub append: fn(&mut [u64], &[u64], Counts),
    pub update_from_format_1: fn(&mut [u64], u64) -> bool,
    pub shift: fn(&mut [u64], u64),
    /// Reads the column of this number.
    pub read: fn(&[u64], usize, Known) -> Cell,
    pub kind: fn(usize) -> ValueKind,
    columns: usize,
    column_name: fn(usize) -> &'static str,
}

impl Family {
    pub const fn of<S: Summary>() -> &'static Self {
        const {
            &Self {
                name: S::NAME,
                words: size_of::<S>() / 8,
                input: S::INPUT,
                takes: S::TAKES,
                shortcut: S::SHORTCUT,
                closed_form: S::CLOSED_FORM,
                in_all: S::IN_ALL,
                accumulator: |annotations, parameter| {
                    Box::new(S::accumulator(annotations, parameter))
                },
                append: |words, later, counts| load_mut::<S>(words).append(load(later), counts),
                update_from_format_1: |words, count| {
                    load_mut::<S>(words).update_from_format_1(count)
                },
                shift: |words, positions| load_mut::<S>(words).shift(positions),
                read: |words, column, known| (S::COLUMNS[column].read)(load(words), known),
                kind: |column| S::COLUMNS[column].kind,
                columns: S::COLUMNS.len(),
                column_name: |column| S::COLUMNS[column].name,
            }
        }
    }

    pub fn column_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        (0..self.columns).map(self.column_name)
    }

    /// Whether this index needs neither a table nor locating for it.
    pub fn follows_from_count(&self, annotations: &Annotations) -> bool {
        matches!(self.shortcut, Shortcut::NoRepeats(unit) if annotations.units(unit).is_none())
    }

    /// Why an index with these settings cannot answer this family, if it cannot.
    pub fn lacks(&self, meta: &Meta) -> Option<String> {
        if self.shortcut == Shortcut::RowCount {
            return None;
        }
        let is_weighted_sequence = meta.z().is_some();
        match self.input {
            Input::Probabilities if !is_weighted_sequence => Some(format!(
                "needs a weighted sequence; build one with {}",
                Setting::Z.mention()
            )),
            Input::Places | Input::Weights if is_weighted_sequence => Some(
                "has no meaning for a weighted sequence, which has count, max_prob and mean_prob"
                    .into(),
            ),
            Input::Weights if meta.moments.is_none() => Some(format!(
                "needs weights; build with {} or {}",
                Setting::Weights.mention(),
                Setting::WeightsFromQuality.mention()
            )),
            _ => None,
        }
    }
}

/// An `Accumulator` whose summary comes as words.
pub trait AnyAccumulator: Send {
    fn begin(&mut self, length: u64);
    fn lengthen(&mut self, length: u64) -> bool;
    fn take(&mut self, starts: &[u64], weights: &[f64]);
    fn take_progression(&mut self, progression: Progression);
    /// False if the summary is left out.
    fn finish(&mut self, pattern: Pattern, words: &mut [u64]) -> bool;
}

impl<A: Accumulator> AnyAccumulator for A {
    fn begin(&mut self, length: u64) {
        Accumulator::begin(self, length);
    }

    fn lengthen(&mut self, length: u64) -> bool {
        Accumulator::lengthen(self, length)
    }

    fn take(&mut self, starts: &[u64], weights: &[f64]) {
        Accumulator::take(self, starts, weights);
    }

    fn take_progression(&mut self, progression: Progression) {
        Accumulator::take_progression(self, progression);
    }

    fn finish(&mut self, pattern: Pattern, words: &mut [u64]) -> bool {
        *load_mut(words) = Accumulator::finish(self, pattern);
        !self.is_left_out()
    }
}
