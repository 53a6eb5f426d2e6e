//! What a family's file provides: a summary of some occurrences, and the accumulator that makes it.

use bytemuck::Pod;

use crate::annotation::Annotations;
use crate::format::meta::Gap;
use crate::text::codes::Pattern;
use crate::text::progression::Progression;
use crate::text::units::Unit;

/// The type of a statistic's values, for a program that keeps them in columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueKind {
    /// [`Value::Int`](crate::Value::Int).
    Int,
    /// [`Value::Float`](crate::Value::Float).
    Float,
    /// [`Value::Region`](crate::Value::Region).
    Region,
}

/// All that a family knows of one pattern's occurrences.
///
/// It is a `#[repr(C)]` struct of `u64` and `f64` fields. The table stores them in the order in
/// which they are declared, so that order is the file format. With no occurrence, all are zero.
pub trait Summary: Pod {
    /// Names its section in the file.
    const NAME: &'static str;
    /// The statistics that are read from it.
    const COLUMNS: &'static [Column<Self>];
    const INPUT: Input = Input::Places;
    const TAKES: Takes = Takes::Nothing;
    const SHORTCUT: Shortcut = Shortcut::None;
    /// Whether its accumulator takes a progression in much less time than its members. If not, it
    /// walks them with an `Ahead`, within the build's budget.
    const CLOSED_FORM: bool;
    /// Whether a request for all statistics gives these. Its columns must not change between releases.
    const IN_ALL: bool = true;

    fn accumulator(
        annotations: &Annotations,
        parameter: Parameter,
    ) -> impl Accumulator<Summary = Self>;

    /// Adds the summary of later records. Both have occurrences.
    fn append(&mut self, later: &Self, counts: Counts);

    /// Brings what format 1 stored for `count` occurrences up to date. False if it then has too few
    /// digits to be appended.
    fn update_from_format_1(&mut self, _count: u64) -> bool {
        true
    }

    /// Moves the positions that it holds, for a shard that is not the first.
    fn shift(&mut self, _positions: u64) {}
}

pub trait Accumulator: Send {
    type Summary: Summary;

    /// Forgets everything, for a pattern of `length` letters.
    fn begin(&mut self, length: u64);

    /// Goes on to a longer pattern with the same occurrences, if it can without taking them again.
    fn lengthen(&mut self, _length: u64) -> bool {
        false
    }

    /// Takes the next occurrences, at least one. For `Input::Weights`, `weights` has each one's.
    fn take(&mut self, starts: &[u64], weights: &[f64]);

    /// Takes the next occurrences, whose step is the pattern's shortest period.
    /// A family that reads more than places gets only long ones, and must have its own way for them.
    fn take_progression(&mut self, progression: Progression) {
        progression.in_slices(|starts| self.take(starts, &[]));
    }

    fn finish(&mut self, pattern: Pattern) -> Self::Summary;

    /// Whether the summary just finished is not whole, because the budget had no room for it.
    fn is_left_out(&self) -> bool {
        false
    }
}

/// One statistic: its name, and how to read it from a summary.
pub struct Column<S> {
    pub name: &'static str,
    pub kind: ValueKind,
    pub read: fn(&S, Known) -> Cell,
}

/// What is known of a pattern beside its summaries.
#[derive(Clone, Copy)]
pub struct Known {
    pub count: u64,
    pub length: u64,
}

/// The occurrences behind two summaries that are joined.
#[derive(Clone, Copy)]
pub struct Counts {
    pub earlier: u64,
    pub later: u64,
}

pub enum Cell {
    Int(u64),
    Float(f64),
    /// The occurrence that starts at this global position.
    Place(u64),
    Missing,
}

impl Cell {
    /// For a statistic that is not defined without an occurrence.
    pub fn if_any(self, occurrences: u64) -> Self {
        if occurrences == 0 {
            Self::Missing
        } else {
            self
        }
    }
}

/// What an accumulator reads besides the places of the occurrences.
#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    Places,
    Weights,
    Probabilities,
}

/// The kind of a family's parameter.
#[derive(Clone, Copy, PartialEq)]
pub enum Takes {
    Nothing,
    Gap,
    /// It follows the column's name, as in `moment3`.
    Power,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    None,
    Gap(Gap),
    Power(u32),
}

/// When a summary is known without locating anything.
#[derive(Clone, Copy, PartialEq)]
pub enum Shortcut {
    None,
    /// Its one field is the number of rows.
    RowCount,
    /// It is zero if no two occurrences overlap.
    NoOverlaps,
    /// It is zero if there is one occurrence.
    NoPairs,
    /// Its one field is the count less the units that have an occurrence. Where there is only one unit,
    /// it is not stored.
    NoRepeats(Unit),
}
