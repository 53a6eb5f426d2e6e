//! The public names of statistics, and their values.

use std::fmt;

use super::Family;
use super::summary::{Summary, Takes, ValueKind};
use crate::Region;

/// A statistic over the occurrences of a pattern.
///
/// Two occurrences of a pattern of length m *overlap* when their starts are less than m apart.
/// No overlap or pair reaches across two records. A statistic prints and parses as its
/// command-line name, such as `nonoverlapping` or `moment3`.
#[derive(Clone, Copy)]
pub struct Stat {
    pub(crate) family: &'static Family,
    pub(super) name: &'static str,
    pub(crate) power: u32,
}

impl Stat {
    /// The column of `S` that has this name.
    pub(super) const fn of<S: Summary>(name: &'static str) -> Self {
        Self {
            family: Family::of::<S>(),
            name,
            power: 0,
        }
    }

    /// Its number among its family's columns.
    pub(crate) fn column(&self) -> usize {
        self.family
            .column_names()
            .position(|name| name == self.name)
            .expect("a statistic is a column of its family")
    }

    /// What its values are, where they are not [missing](Value::Missing).
    pub fn kind(&self) -> ValueKind {
        (self.family.kind)(self.column())
    }

    fn identity(&self) -> (&'static str, u32) {
        (self.name, self.power)
    }
}

impl PartialEq for Stat {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Stat {}

impl std::hash::Hash for Stat {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Display for Stat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.family.takes {
            Takes::Power => f.pad(&format!("{}{}", self.name, self.power)),
            _ => f.pad(self.name),
        }
    }
}

impl fmt::Debug for Stat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The value of one statistic for one pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A count.
    Int(u64),
    /// A weight or a probability, always finite.
    Float(f64),
    /// One occurrence.
    Region(Region),
    /// The statistic is not defined without an occurrence.
    Missing,
}

impl Value {
    /// The count, if this is one.
    pub fn as_int(self) -> Option<u64> {
        if let Self::Int(count) = self {
            Some(count)
        } else {
            None
        }
    }

    /// The weight or probability, if this is one.
    pub fn as_float(self) -> Option<f64> {
        if let Self::Float(number) = self {
            Some(number)
        } else {
            None
        }
    }

    /// The occurrence, if this is one.
    pub fn as_region(self) -> Option<Region> {
        if let Self::Region(region) = self {
            Some(region)
        } else {
            None
        }
    }
}
