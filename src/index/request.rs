//! Asking for statistics: what is wanted, checked once against an index.

use std::ops::RangeInclusive;

use super::Index;
use super::query::Query;
use crate::escape::{quoted, some_names};
use crate::format::meta::{Gap, Meta};
use crate::stats::{Group, Parameter, Takes};
use crate::{Error, Result, Setting, Stat, limits};

/// Which statistics are wanted, and over which occurrences. [`Index::prepare`] makes it a [`Query`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    /// `None` for all that are stored.
    stats: Option<Vec<Stat>>,
    gap: Option<Gap>,
    within: Option<String>,
}

impl Request {
    /// These statistics, in this order.
    pub fn new(stats: impl IntoIterator<Item = Stat>) -> Self {
        Self {
            stats: Some(stats.into_iter().collect()),
            ..Self::all()
        }
    }

    /// Every statistic that the index stores; [`Query::stats`] tells which. Those that need a gap
    /// are left out if the index stores several and none is chosen, and so are [`Stat::RECORDS`] and
    /// [`Stat::FILES`].
    pub fn all() -> Self {
        Self {
            stats: None,
            gap: None,
            within: None,
        }
    }

    /// The distances that [`Stat::CONSECUTIVE`] and [`Stat::GAPPED`] count. Not needed if the
    /// index stores exactly one gap.
    pub fn gap(self, distances: RangeInclusive<u64>) -> Self {
        Self {
            gap: Some(distances.into()),
            ..self
        }
    }

    /// Takes only the occurrences that lie wholly inside one interval of a
    /// [stored set](crate::Builder::within).
    pub fn within(self, set: impl Into<String>) -> Self {
        Self {
            within: Some(set.into()),
            ..self
        }
    }
}

impl Index {
    /// Checks a request against what the index holds, once for any number of patterns.
    pub fn prepare(&self, request: &Request) -> Result<Query<'_>> {
        let meta = self.meta();
        let gap = match (request.gap, &meta.gaps[..]) {
            (None, &[only]) => Some(only),
            (asked, _) => asked,
        };
        if let Some(gap) = gap {
            gap.check()?;
        }
        let mut query = Query::new(self);
        query.set_name.clone_from(&request.within);
        let stats = request
            .stats
            .clone()
            .unwrap_or_else(|| stored_stats(meta, gap));
        for mut stat in stats {
            if stat == Stat::COUNT && meta.z().is_some() {
                stat = Stat::PROBABLE_COUNT;
            }
            query.layout.add(stat, group_of(stat, meta, gap)?);
        }
        if let Some(name) = &request.within {
            for (within, part) in query.within.iter_mut().zip(&self.parts) {
                *within = Some(set_named(name, &part.meta)?);
            }
        }
        Ok(query)
    }
}

fn stored_stats(meta: &Meta, gap: Option<Gap>) -> Vec<Stat> {
    let mut stats = Vec::new();
    for group in Group::offered(meta) {
        if !group.family.in_all || (group.family.takes == Takes::Gap && gap.is_none()) {
            continue;
        }
        for stat in Stat::all_of(group) {
            if !stats.contains(&stat) {
                stats.push(stat);
            }
        }
    }
    stats
}

/// What has to be worked out for a statistic, if the index can.
fn group_of(stat: Stat, meta: &Meta, gap: Option<Gap>) -> Result<Group> {
    let family = stat.family;
    if let Some(why) = family.lacks(meta) {
        return Err(Error::usage(format_args!("{stat} {why}")));
    }
    let parameter = match (family.takes, gap) {
        (Takes::Nothing, _) => Parameter::None,
        (Takes::Power, _) => {
            limits::check_range(
                "the power of a moment",
                Some(stat.power),
                2..=limits::MOMENT,
            )?;
            Parameter::Power(stat.power)
        }
        (Takes::Gap, Some(gap)) => Parameter::Gap(gap),
        (Takes::Gap, None) => {
            let setting = Setting::RequestGap.mention();
            let stored = some_names(meta.gaps.iter().map(Gap::to_string));
            return Err(Error::usage(format_args!(
                "{stat} needs {setting}; the index stores {stored}"
            )));
        }
    };
    Ok(Group { family, parameter })
}

fn set_named(name: &str, meta: &Meta) -> Result<usize> {
    let found = meta.within.iter().position(|set| set == name);
    found.ok_or_else(|| {
        Error::usage(format_args!(
            "no set of intervals is named {}; the index has {}",
            quoted(name.as_bytes()),
            some_names(&meta.within)
        ))
    })
}
