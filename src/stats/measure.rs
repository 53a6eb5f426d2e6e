//! A family with its parameter: what one section of the answer table stores.

use super::Family;
use super::families::FAMILIES;
use super::families::count::Count;
use super::families::utility::Utility;
use super::summary::{Parameter, Shortcut, Takes};
use crate::format::meta::Meta;

#[derive(Clone, Copy)]
pub struct Measure {
    pub family: &'static Family,
    pub parameter: Parameter,
}

impl PartialEq for Measure {
    fn eq(&self, other: &Self) -> bool {
        self.family.name == other.family.name && self.parameter == other.parameter
    }
}

impl Measure {
    pub const COUNT: Self = Self {
        family: Family::of::<Count>(),
        parameter: Parameter::None,
    };
    pub const UTILITY: Self = Self {
        family: Family::of::<Utility>(),
        parameter: Parameter::None,
    };

    /// All that an index with these settings offers, `COUNT` first.
    pub fn offered(meta: &Meta) -> Vec<Self> {
        let mut measures = Vec::new();
        for &family in FAMILIES {
            if family.lacks(meta).is_some() {
                continue;
            }
            let parameters = match family.takes {
                Takes::Nothing => vec![Parameter::None],
                Takes::Gap => meta.gaps.iter().copied().map(Parameter::Gap).collect(),
                Takes::Power => (2..=meta.moments.unwrap_or(0))
                    .map(Parameter::Power)
                    .collect(),
            };
            for parameter in parameters {
                measures.push(Self { family, parameter });
            }
        }
        measures
    }

    /// What the table holds for the whole text, or within a set of intervals.
    pub fn stored(meta: &Meta, within: Option<usize>) -> Vec<Self> {
        let mut measures = Self::offered(meta);
        if within.is_none() {
            measures.retain(|measure| measure.family.shortcut != Shortcut::RowCount);
        }
        measures
    }

    /// The sections of the table that have no closed form over a run.
    pub fn walked(meta: &Meta) -> u64 {
        let measures = Self::offered(meta)
            .into_iter()
            .filter(|measure| !measure.family.closed_form);
        (measures.count() * (1 + meta.within.len())) as u64
    }

    pub fn section(&self, within: Option<usize>) -> String {
        let scope = within.map_or(String::new(), |set| format!("within{set}."));
        let name = self.family.name;
        match self.parameter {
            Parameter::None => format!("table.{scope}{name}"),
            Parameter::Gap(gap) => format!("table.{scope}{name}{gap}"),
            Parameter::Power(power) => format!("table.{scope}{name}{power}"),
        }
    }
}
