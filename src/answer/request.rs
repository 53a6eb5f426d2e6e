//! Asking for statistics: what is wanted, checked once against an index.

use std::ops::RangeInclusive;

use super::Query;
use super::assays::ASSAY_STATS;
use super::layout::TallyLayout;
use crate::Index;
use crate::escape::{quoted, some_names};
use crate::format::meta::{Gap, Meta};
use crate::locate::Scope;
use crate::stats::{Measure, Takes};
use crate::stop::Brake;
use crate::{Error, Matching, Result, Setting, Stat, Stop, limits};

/// Which statistics are wanted, and over which occurrences. [`Index::prepare`] makes it a [`Query`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    wanted: Wanted,
    gap: Option<Gap>,
    pub(crate) within: Option<String>,
    brake: Brake,
}

#[derive(Clone, Debug)]
enum Wanted {
    /// What a user gets who names none.
    Usual,
    Stored,
    These(Vec<Stat>),
}

impl Request {
    /// These statistics, in this order.
    pub fn new(stats: impl IntoIterator<Item = Stat>) -> Self {
        Self::all().with_stats(stats)
    }

    /// Statistics as a user names them. `all` is [`Request::all`]. No name gives `count`,
    /// `nonoverlapping` and `covered`, or all that there are where those have no meaning.
    pub fn named(names: &[impl AsRef<str>]) -> Result<Self> {
        let names: Vec<&str> = names.iter().map(|name| name.as_ref().trim()).collect();
        let wanted = match names[..] {
            [] => Wanted::Usual,
            ["all"] => Wanted::Stored,
            _ if names.contains(&"all") => {
                return Err(Error::usage("among the statistics, all stands alone"));
            }
            _ => Wanted::These(names.into_iter().map(str::parse).collect::<Result<_>>()?),
        };
        Ok(Self {
            wanted,
            ..Self::all()
        })
    }

    pub(crate) fn with_stats(self, stats: impl IntoIterator<Item = Stat>) -> Self {
        Self {
            wanted: Wanted::These(stats.into_iter().collect()),
            ..self
        }
    }

    /// Every statistic that the index stores; [`Query::stats`] tells which. Those that need a gap
    /// are left out if the index stores several and none is chosen, and so are [`Stat::RECORDS`] and
    /// [`Stat::FILES`].
    pub fn all() -> Self {
        Self {
            wanted: Wanted::Stored,
            gap: None,
            within: None,
            brake: Brake::default(),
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

    /// Lets another thread stop whatever the query is doing.
    pub fn stop_on(self, stop: &Stop) -> Self {
        Self {
            brake: Brake::of(stop),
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
        let mut layout = TallyLayout::new(meta.z().is_some());
        let stats = match &request.wanted {
            Wanted::These(stats) => stats.clone(),
            Wanted::Usual if meta.z().is_none() => {
                vec![Stat::COUNT, Stat::NONOVERLAPPING, Stat::COVERED]
            }
            Wanted::Usual | Wanted::Stored => stored_stats(meta, gap),
        };
        for stat in stats {
            require_answerable(stat, meta, gap)?;
            layout.add(stat, gap);
        }
        let mut scope = Scope::new(self, request.brake.clone());
        if let Some(name) = &request.within {
            for (within, shard) in scope.within.iter_mut().zip(&self.shards) {
                *within = Some(set_named(name, &shard.meta)?);
            }
        }
        Ok(Query {
            scope,
            layout,
            request: request.clone(),
        })
    }

    /// As [`prepare`](Self::prepare), for patterns that will be matched in this way. Circles and pairs
    /// have their own usual statistics, and a note tells of any that will be slow or left out.
    pub fn prepare_for(&self, request: &Request, matching: &Matching) -> Result<Query<'_>> {
        let assay_stats: &[Stat] = match (&request.wanted, matching.assay()) {
            (Wanted::These(_), _) | (_, None) => &[],
            (Wanted::Usual, Some(Setting::Circular)) => &[Stat::COUNT],
            _ => &ASSAY_STATS,
        };
        if !assay_stats.is_empty() {
            return self.prepare(&request.clone().with_stats(assay_stats.iter().copied()));
        }
        let has_choice = self.meta().gaps.len() > 1 && request.gap.is_none();
        if has_choice && matches!(request.wanted, Wanted::Stored) {
            matching.listener.note(format_args!(
                "the index stores several gaps; choose one with {} to get consecutive and gapped",
                Setting::Gap.mention()
            ));
        }
        let query = self.prepare(request)?;
        let unstored: Vec<String> = query.unstored().iter().map(Stat::to_string).collect();
        if !unstored.is_empty() {
            matching.listener.note(format_args!(
                "the index does not store {} as asked, so every occurrence is located; the answer is exact",
                unstored.join(", ")
            ));
        }
        Ok(query)
    }
}

fn stored_stats(meta: &Meta, gap: Option<Gap>) -> Vec<Stat> {
    let mut stats = Vec::new();
    for measure in Measure::offered(meta) {
        if !measure.family.in_all || (measure.family.takes == Takes::Gap && gap.is_none()) {
            continue;
        }
        for stat in Stat::all_of(measure) {
            if !stats.contains(&stat) {
                stats.push(stat);
            }
        }
    }
    stats
}

fn require_answerable(stat: Stat, meta: &Meta, gap: Option<Gap>) -> Result<()> {
    if let Some(why) = stat.family.lacks(meta) {
        return Err(Error::usage(format_args!("{stat} {why}")));
    }
    match (stat.family.takes, gap) {
        (Takes::Power, _) => limits::check_range(
            "the power of a moment",
            Some(stat.power),
            2..=limits::MOMENT,
        ),
        (Takes::Gap, None) => {
            let setting = Setting::RequestGap.mention();
            let stored = some_names(meta.gaps.iter().map(Gap::to_string));
            Err(Error::usage(format_args!(
                "{stat} needs {setting}; the index stores {stored}"
            )))
        }
        _ => Ok(()),
    }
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
