//! Takes queries from wherever they were given, a few at a time and in order.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::queries::Queries;
use super::regions::Regions;
use crate::escape::{quoted, shown_path};
use crate::event::Listener;
use crate::input::pattern::columns::Choice;
use crate::{Index, Matching, PatternReader, Result, dna_letters};

/// So that long patterns are not read many at a time.
const MOST_BYTES: usize = 1 << 20;

enum Origin<'a> {
    /// With the number of those that have been taken.
    Memory(Queries, usize),
    /// With the file's path until it has given a pattern.
    PatternFile(Box<PatternReader>, Option<PathBuf>),
    RegionFile(Box<Regions<'a>>),
}

pub struct Reader<'a> {
    index: &'a Index,
    origins: VecDeque<Origin<'a>>,
    listener: Listener,
    is_circular: bool,
    has_noted_modifications: bool,
    /// For the files that are added from now on.
    pub choice: Choice,
}

impl<'a> Reader<'a> {
    pub fn new(index: &'a Index, matching: &Matching) -> Self {
        Self {
            index,
            origins: VecDeque::new(),
            listener: matching.listener.clone(),
            has_noted_modifications: false,
            is_circular: matching.is_circular,
            choice: Choice {
                takes_pairs: matching.amplicons.is_some(),
                ..Choice::default()
            },
        }
    }

    /// Where a query in memory goes, to follow all others.
    pub fn memory(&mut self) -> &mut Queries {
        if !matches!(self.origins.back(), Some(Origin::Memory(..))) {
            self.origins
                .push_back(Origin::Memory(Queries::default(), 0));
        }
        match self.origins.back_mut() {
            Some(Origin::Memory(queries, _)) => queries,
            _ => unreachable!("the last is in memory"),
        }
    }

    /// Once, with the first pattern that has them.
    pub fn note_modifications(&mut self, typed: &[u8]) {
        if !std::mem::replace(&mut self.has_noted_modifications, true) {
            self.listener.note(format_args!(
                "modifications and cut marks are dropped, and sets in brackets become codes: {} is read as {}",
                quoted(typed),
                quoted(&dna_letters(typed))
            ));
        }
    }

    pub fn add_pattern_file(&mut self, path: &Path) -> Result<()> {
        let reader = Box::new(PatternReader::open_with(
            path,
            self.index.alphabet(),
            &self.choice,
        )?);
        if let Some(guesses) = reader.guesses() {
            self.listener.note(guesses);
        }
        self.origins
            .push_back(Origin::PatternFile(reader, Some(path.into())));
        Ok(())
    }

    pub fn add_region_file(&mut self, path: &Path) -> Result<()> {
        let regions = Box::new(self.index.read_regions(path)?.circular(self.is_circular));
        self.origins.push_back(Origin::RegionFile(regions));
        Ok(())
    }

    /// Up to `most` more queries; `None` when there are no more.
    pub fn next(&mut self, most: usize) -> Result<Option<Queries>> {
        let mut queries = Queries::with_room(most);
        while queries.len() < most
            && queries.bytes().len() < MOST_BYTES
            && let Some(origin) = self.origins.front_mut()
        {
            if !origin.take_one(self.index, &mut queries)? {
                if let Some(warning) = origin.warning() {
                    self.listener.warn(warning);
                }
                if let Some(Origin::PatternFile(reader, _)) = self.origins.pop_front()
                    && let Some(typed) = &reader.modified
                {
                    self.note_modifications(typed);
                }
            }
        }
        Ok((queries.len() > 0).then_some(queries))
    }
}

impl Origin<'_> {
    /// False if there was none left.
    #[inline]
    fn take_one(&mut self, index: &Index, queries: &mut Queries) -> Result<bool> {
        match self {
            Self::Memory(given, taken) => {
                if *taken == given.len() {
                    return Ok(false);
                }
                queries.push_from(given, *taken);
                *taken += 1;
            }
            Self::PatternFile(reader, unused) => {
                let Some(entry) = reader.read()? else {
                    return Ok(false);
                };
                queries.push_letters(entry.name, entry.letters);
                *unused = None;
            }
            Self::RegionFile(regions) => {
                let Some(region) = regions.next().transpose()? else {
                    return Ok(false);
                };
                let record = index.record_name(region.record).unwrap_or_default();
                queries.push_region(&region.to_text(record), region);
            }
        }
        Ok(true)
    }

    /// Once it has ended.
    fn warning(&self) -> Option<String> {
        match self {
            Self::PatternFile(_, Some(path)) => {
                Some(format!("{}: the file holds no pattern", shown_path(path)))
            }
            Self::RegionFile(regions) => regions.warning(),
            _ => None,
        }
    }
}
