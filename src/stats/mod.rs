//! The statistics, a family a file.
//!
//! A family's one accumulator, fed occurrences in text order, defines it for the stored and the
//! located path alike. To add a statistic, write its file and name it in `FAMILIES`.

mod count;
mod ends;
mod folds;
mod moment;
mod overlap;
mod probability;
mod progression;
mod spacing;
mod spread;
mod stat;
mod utility;

pub use folds::Folds;
pub use progression::Progression;
pub use stat::{Stat, Value};

use crate::annotations::Annotations;
use crate::format::meta::Meta;

/// In the order of `--stats all`.
const FAMILIES: &[&Family] = &[
    &count::FAMILY,
    &overlap::FAMILY,
    &ends::FAMILY,
    &spacing::FAMILY,
    &utility::FAMILY,
    &spread::FAMILY,
    &moment::FAMILY,
    &probability::FAMILY,
];

/// Statistics that one accumulator computes together, as a few words.
pub struct Family {
    /// Names its section in the file.
    pub name: &'static str,
    pub columns: &'static [&'static str],
    pub words: usize,
    /// The words that are global positions.
    pub places: &'static [usize],
    pub input: Input,
    pub parameter: Parameter,
    pub shortcut: Shortcut,
    /// Whether a progression costs much less than its members.
    pub closed_form: bool,
    pub accumulator: for<'a> fn(&'a Annotations, Parameters) -> Box<dyn Accumulator + 'a>,
    /// Adds the answer for later records to the words and count so far. Both counts are positive.
    pub merge: fn(&mut [u64], u64, Tally),
    /// Reads a column from an answer.
    pub cell: fn(usize, Tally) -> Cell,
}

/// What an accumulator reads besides the places of the occurrences.
#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    Places,
    Weights,
    Probabilities,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    None,
    /// The least and the greatest distance.
    Gap,
    /// A power, which follows the column's name.
    Power,
}

pub type Parameters = [u64; 2];

/// When the words are known without locating anything.
#[derive(Clone, Copy, PartialEq)]
pub enum Shortcut {
    None,
    /// The one word is the number of rows.
    RowCount,
    /// All words are zero if no two occurrences overlap.
    NoOverlaps,
    /// All words are zero if there is one occurrence.
    NoPairs,
}

/// One family's answer for one pattern. With no occurrence, all words are zero.
#[derive(Clone, Copy)]
pub struct Tally<'a> {
    pub words: &'a [u64],
    pub count: u64,
    pub length: u64,
}

impl Tally<'_> {
    fn float(&self, word: usize) -> f64 {
        f64::from_bits(self.words[word])
    }
}

pub enum Cell {
    Int(u64),
    Float(f64),
    /// The occurrence that starts at this global position.
    Place(u64),
    Missing,
}

/// The letter code at each offset of the pattern.
pub type Pattern<'a> = &'a dyn Fn(u64) -> u32;

pub trait Accumulator: Send {
    /// Forgets everything, for a pattern of `length` letters.
    fn begin(&mut self, length: u64);

    /// Takes the next occurrences, at least one. For `Input::Weights`, `weights` has each one's.
    fn take(&mut self, starts: &[u64], weights: &[f64]);

    /// Takes the next occurrences, whose step is the pattern's shortest period.
    /// A family that reads weights only gets here if it claims a closed form.
    fn take_progression(&mut self, progression: Progression) {
        progression.in_slices(|starts| self.take(starts, &[]));
    }

    fn finish(&mut self, pattern: Pattern, words: &mut [u64]);
}

/// A family with its parameters: what one section of the answer table stores.
#[derive(Clone, Copy)]
pub struct Group {
    pub family: &'static Family,
    pub parameters: Parameters,
}

impl PartialEq for Group {
    fn eq(&self, other: &Self) -> bool {
        self.family.name == other.family.name && self.parameters == other.parameters
    }
}

impl Group {
    pub const COUNT: Self = Self {
        family: &count::FAMILY,
        parameters: [0; 2],
    };

    /// All that an index with these settings offers, `COUNT` first.
    pub fn offered(meta: &Meta) -> Vec<Self> {
        let mut groups = Vec::new();
        for &family in FAMILIES
            .iter()
            .filter(|family| family.lacks(meta).is_none())
        {
            let choices: Vec<Parameters> = match family.parameter {
                Parameter::None => vec![[0; 2]],
                Parameter::Gap => meta.gaps.iter().map(|&gap| gap.into()).collect(),
                Parameter::Power => (2..=meta.moments.unwrap_or(0))
                    .map(|power| [power.into(), 0])
                    .collect(),
            };
            groups.extend(
                choices
                    .into_iter()
                    .map(|parameters| Self { family, parameters }),
            );
        }
        groups
    }

    /// What the table holds for the whole text, or within a set of intervals.
    pub fn stored(meta: &Meta, within: Option<usize>) -> Vec<Self> {
        let mut groups = Self::offered(meta);
        groups.retain(|group| within.is_some() || group.family.shortcut != Shortcut::RowCount);
        groups
    }

    pub fn section(&self, within: Option<usize>) -> String {
        let scope = within.map_or(String::new(), |set| format!("within{set}."));
        let [first, second] = self.parameters;
        let name = self.family.name;
        match self.family.parameter {
            Parameter::None => format!("table.{scope}{name}"),
            Parameter::Gap => format!("table.{scope}{name}{first}:{second}"),
            Parameter::Power => format!("table.{scope}{name}{first}"),
        }
    }
}

impl Family {
    /// Why an index with these settings cannot answer this family, if it cannot.
    pub fn lacks(&self, meta: &Meta) -> Option<&'static str> {
        match (self.input, meta.z_bits.is_some()) {
            _ if self.shortcut == Shortcut::RowCount => None,
            (Input::Probabilities, false) => Some("needs a weighted sequence; build one with --z"),
            (Input::Places | Input::Weights, true) => Some(
                "has no meaning for a weighted sequence, which has count, max_prob and mean_prob",
            ),
            (Input::Weights, _) if meta.moments.is_none() => {
                Some("needs weights; build with --weights or --weights-from-quality")
            }
            _ => None,
        }
    }
}

/// `Family::merge` for words that are all counts.
fn add_counts(words: &mut [u64], _: u64, later: Tally) {
    for (word, more) in words.iter_mut().zip(later.words) {
        *word = word.saturating_add(*more);
    }
}

/// `Family::merge` for one word that is a sum of floats.
fn add_floats(words: &mut [u64], _: u64, later: Tally) {
    words[0] = (f64::from_bits(words[0]) + later.float(0)).to_bits();
}
