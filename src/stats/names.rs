//! The statistics by their names.

use std::str::FromStr;

use super::families::FAMILIES;
use super::summary::{Parameter, Takes};
use super::{Measure, Stat};
use crate::escape::quoted;
use crate::{Error, Result, limits};

impl Stat {
    /// The statistics that a measure answers.
    pub(crate) fn all_of(measure: Measure) -> impl Iterator<Item = Self> {
        let family = measure.family;
        let power = match measure.parameter {
            Parameter::Power(power) => power,
            _ => 0,
        };
        family.column_names().map(move |name| Self {
            family,
            name,
            power,
        })
    }

    /// Every statistic, with the powers up to `highest_power`.
    fn all(highest_power: u32) -> Vec<Self> {
        let mut all = Vec::new();
        for &family in FAMILIES {
            let powers = if family.takes == Takes::Power {
                2..=highest_power
            } else {
                0..=0
            };
            for power in powers {
                for name in family.column_names() {
                    let stat = Self {
                        family,
                        name,
                        power,
                    };
                    // Two families have a `count`.
                    if !all.contains(&stat) {
                        all.push(stat);
                    }
                }
            }
        }
        all
    }
}

impl FromStr for Stat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        for stat in Self::all(limits::MOMENT) {
            if stat.to_string() == name {
                return Ok(stat);
            }
        }
        let names: Vec<String> = Self::all(2).iter().map(Self::to_string).collect();
        Err(Error::usage(format_args!(
            "no statistic is named {}; there are {}, and moments up to moment{}",
            quoted(name.as_bytes()),
            names.join(", "),
            limits::MOMENT
        )))
    }
}

#[test]
fn an_unknown_name_lists_each_known_one_once() {
    let message = "counts".parse::<Stat>().unwrap_err().to_string();
    assert_eq!(message.matches(" count,").count(), 1, "{message}");
}
