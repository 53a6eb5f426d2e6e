//! Answers for the frequent substrings, keyed by (range start, length).
//!
//! The key needs no hashing. A frequent substring of length m whose rows start at `row` owns
//! the m-th multiple of τ from `row` on: it has more than m·τ rows, its prefixes own earlier
//! multiples, and its extensions later ones. So `⌈row/τ⌉ + m - 1` is a slot that no other has,
//! and there are at most n/τ. A look-up is one rank on the bitmap of used slots.

mod flat;
mod lists;
mod periodic;
mod short;
mod walk;

pub use walk::{Fold, WalkPlan, walk};

use crate::Result;
use crate::annotations::Annotations;
use crate::event::Listener;
use crate::format::meta::Meta;
use crate::format::{Container, Writer};
use crate::stats::{Folds, Group, Pattern, Progression};
use crate::succinct::{Columns, ColumnsWriter, RankedBits, RankedBitsWriter};
use crate::text::buckets::Buckets;

/// From this length on, occurrences always come as longest progressions.
pub const PERIODIC_LENGTH: u64 = 24;

/// Which substrings have their answers stored.
#[derive(Clone, Copy)]
pub enum Rule {
    /// length · τ < occurrences: at most n/τ substrings.
    Frequent(u64),
    /// length < τ · occurrences: at most n·τ substrings.
    Inflated(u64),
}

impl Rule {
    #[inline]
    pub fn stores(self, length: u64, occurrences: u64) -> bool {
        match self {
            Self::Frequent(tau) => length.saturating_mul(tau) < occurrences,
            Self::Inflated(tau) => length < occurrences.saturating_mul(tau),
        }
    }

    /// Slots ascend in the lexicographic order of the substrings.
    #[inline]
    pub fn slot(self, row: u64, length: u64) -> u64 {
        match self {
            Self::Frequent(tau) => row.div_ceil(tau) + length - 1,
            Self::Inflated(tau) => row * tau + length - 1,
        }
    }
}

pub struct Table {
    pub rule: Rule,
    slots: RankedBits,
    /// By set of intervals, the whole text first. A row is a flag for "left out", then the words.
    scopes: Vec<Vec<(Group, Columns)>>,
}

fn scopes(meta: &Meta) -> impl Iterator<Item = Option<usize>> + use<> {
    std::iter::once(None).chain((0..meta.within.len()).map(Some))
}

impl Table {
    pub fn load(file: &Container, meta: &Meta) -> Result<Self> {
        // A family newer than the file has no section, and is answered by locating.
        let load = |within| {
            let present = Group::stored(meta, within)
                .into_iter()
                .filter(|group| file.has(&group.section(within)));
            present
                .map(|group| Ok((group, Columns::load(file, &group.section(within))?)))
                .collect()
        };
        Ok(Self {
            rule: Rule::Frequent(meta.tau),
            slots: RankedBits::load(file, "table.slots")?,
            scopes: scopes(meta).map(load).collect::<Result<_>>()?,
        })
    }

    pub fn entries(&self) -> u64 {
        self.slots.ones()
    }

    /// The entry of a frequent substring; `None` only if the file is damaged.
    #[inline]
    pub fn entry(&self, row: u64, length: u64) -> Option<u64> {
        self.slots.rank_if_set(self.rule.slot(row, length))
    }

    pub fn columns(&self, within: Option<usize>, wanted: Group) -> Option<&Columns> {
        let groups = &self.scopes[within.map_or(0, |set| set + 1)];
        groups
            .iter()
            .find(|(group, _)| *group == wanted)
            .map(|(_, columns)| columns)
    }

    /// Words in an entry, over all its sections.
    pub fn entry_words(meta: &Meta) -> u64 {
        scopes(meta)
            .flat_map(|within| Group::stored(meta, within))
            .map(|group| group.family.words as u64 + 1)
            .sum()
    }

    pub fn write(
        out: &mut Writer,
        buckets: &Buckets,
        annotations: &Annotations,
        meta: &Meta,
        plan: WalkPlan,
        listener: &Listener,
    ) -> Result<()> {
        let stored: Vec<_> = scopes(meta)
            .map(|within| (within, Group::stored(meta, within)))
            .collect();
        let mut sections = Vec::new();
        for (within, groups) in &stored {
            for group in groups {
                let width = group.family.words + 1;
                sections.push((
                    group.section(*within),
                    width,
                    ColumnsWriter::new(&out.scratch, width),
                ));
            }
        }
        let mut slots = RankedBitsWriter::new(&out.scratch, meta.rows / meta.tau);
        let new_fold = || {
            EveryScope(
                stored
                    .iter()
                    .map(|(within, groups)| {
                        Folds::new(annotations, *within, groups.iter().copied())
                    })
                    .collect(),
            )
        };
        walk(
            buckets,
            Rule::Frequent(meta.tau),
            plan,
            &out.scratch,
            listener,
            new_fold,
            |slot, mut words| {
                slots.set(slot)?;
                sections.iter_mut().try_for_each(|(_, width, columns)| {
                    columns.push(words.split_off(..*width).expect("a full entry"))
                })
            },
        )?;
        slots.finish(out, "table.slots")?;
        sections
            .into_iter()
            .try_for_each(|(name, _, columns)| columns.finish(out, &name))
    }
}

/// An entry is, for each group of each, a flag for "left out" and its words.
pub struct EveryScope<'a>(pub Vec<Folds<'a>>);

impl Fold for EveryScope<'_> {
    type Item = u64;

    fn begin(&mut self, length: u64) {
        for folds in &mut self.0 {
            folds.begin(length);
        }
    }

    fn take(&mut self, starts: &[u64]) {
        for folds in &mut self.0 {
            folds.take(starts);
        }
    }

    fn take_progression(&mut self, progression: Progression) {
        for folds in &mut self.0 {
            folds.take_progression(progression);
        }
    }

    fn finish(&mut self, pattern: Pattern, entry: &mut Vec<u64>) {
        for folds in &mut self.0 {
            folds.finish(pattern, |family, words| {
                entry.push(words.is_none().into());
                match words {
                    Some(words) => entry.extend_from_slice(words),
                    None => entry.resize(entry.len() + family.words, 0),
                }
            });
        }
    }
}
