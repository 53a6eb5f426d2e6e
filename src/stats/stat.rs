//! The public names of statistics, and their values.

use std::fmt;
use std::str::FromStr;

use super::{FAMILIES, Family, Group, Parameter};
use crate::text::escape::quoted;
use crate::{Error, Region, Result, limits};

/// A statistic over the occurrences of a pattern.
///
/// Two occurrences of a pattern of length m *overlap* when their starts are less than m apart.
/// No overlap or pair reaches across two records. A statistic prints and parses as its
/// command-line name, such as `nonoverlapping` or `moment3`.
#[derive(Clone, Copy)]
pub struct Stat {
    pub(crate) family: &'static Family,
    pub(crate) column: usize,
    pub(crate) power: u32,
}

impl Stat {
    pub(super) const fn of(family: &'static Family, column: usize) -> Self {
        Self {
            family,
            column,
            power: 0,
        }
    }

    /// The statistics that a group answers.
    pub(crate) fn all_of(group: Group) -> impl Iterator<Item = Self> {
        let Group { family, parameters } = group;
        let power = if family.parameter == Parameter::Power {
            parameters[0] as u32
        } else {
            0
        };
        (0..family.columns.len()).map(move |column| Self {
            family,
            column,
            power,
        })
    }

    fn identity(&self) -> (&'static str, u32) {
        (self.family.columns[self.column], self.power)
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
        match (self.identity(), self.family.parameter) {
            ((name, power), Parameter::Power) => f.pad(&format!("{name}{power}")),
            ((name, _), _) => f.pad(name),
        }
    }
}

impl fmt::Debug for Stat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Stat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = |powers: std::ops::RangeInclusive<u32>| {
            FAMILIES.iter().flat_map(move |&family| {
                let powers = if family.parameter == Parameter::Power {
                    powers.clone()
                } else {
                    0..=0
                };
                powers.flat_map(move |power| {
                    Self::all_of(Group {
                        family,
                        parameters: [power.into(), 0],
                    })
                })
            })
        };
        known(2..=limits::MOMENT)
            .find(|stat| stat.to_string() == name)
            .ok_or_else(|| {
                let names: Vec<String> = known(2..=2).map(|stat| stat.to_string()).collect();
                Error::usage(format_args!(
                    "no statistic is named {}; there are {}, and moments up to moment{}",
                    quoted(name.as_bytes()),
                    names.join(", "),
                    limits::MOMENT
                ))
            })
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
