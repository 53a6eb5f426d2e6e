//! Takes queries from wherever they were given, a few at a time and in order.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::queries::{BATCH, Queries};
use super::regions::Regions;
use super::typed::{refuse_empty, refuse_file_name};
use crate::alphabet::BETWEEN_PRIMERS;
use crate::escape::{quoted, shown_path};
use crate::event::Listener;
use crate::input::pattern::columns::Choice;
use crate::input::pattern::order_sheet::is_modified;
use crate::{Alphabet, Index, Matching, PatternReader, Result, dna_letters};

enum Origin<'a> {
    /// With the number of those that have been taken.
    Memory(Queries, usize),
    /// With the file's path until it has given a pattern.
    PatternFile(Box<PatternReader>, Option<PathBuf>),
    RegionFile(Box<Regions<'a>>),
}

pub struct Reader<'a> {
    index: &'a Index,
    alphabet: Alphabet,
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
            alphabet: index.alphabet(),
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
    #[inline]
    pub fn memory(&mut self) -> &mut Queries {
        match self.origins.back() {
            Some(Origin::Memory(queries, _)) if !queries.is_full(BATCH) => {}
            _ => self.begin_batch(),
        }
        match self.origins.back_mut() {
            Some(Origin::Memory(queries, _)) => queries,
            _ => unreachable!("the last is in memory"),
        }
    }

    #[cold]
    fn begin_batch(&mut self) {
        let queries = Queries::with_room(BATCH);
        self.origins.push_back(Origin::Memory(queries, 0));
    }

    #[inline]
    pub fn add_typed(&mut self, name: Option<&[u8]>, typed: &[u8]) -> Result<()> {
        if !self.alphabet.is_plain(typed) {
            refuse_empty(typed)?;
            refuse_file_name(typed, self.alphabet)?;
            if self.alphabet == Alphabet::Dna {
                self.add_ordered(name.unwrap_or(typed), typed);
                return Ok(());
            }
        }
        self.memory().push_letters(name, typed);
        Ok(())
    }

    /// For DNA that may be written as on an order sheet.
    fn add_ordered(&mut self, name: &[u8], typed: &[u8]) {
        let takes_pairs = self.choice.takes_pairs;
        let mut sequences = Vec::new();
        for typed in typed.split(|&byte| takes_pairs && byte == BETWEEN_PRIMERS) {
            if is_modified(typed) {
                self.note_modifications(typed);
            }
            sequences.push(dna_letters(typed));
        }
        let letters = sequences.join(&BETWEEN_PRIMERS);
        self.memory().push_letters(Some(name), &letters);
    }

    /// Once, with the first pattern that has them.
    fn note_modifications(&mut self, typed: &[u8]) {
        if !std::mem::replace(&mut self.has_noted_modifications, true) {
            self.listener.note(format_args!(
                "modifications and cut marks are dropped, and sets in brackets become codes: {} is read as {}",
                quoted(typed),
                quoted(&dna_letters(typed))
            ));
        }
    }

    pub fn add_pattern_file(&mut self, path: &Path) -> Result<()> {
        let reader = Box::new(PatternReader::open_with(path, self.alphabet, &self.choice)?);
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
        let is_batch =
            |origin: &mut Origin| matches!(origin, Origin::Memory(given, 0) if given.len() == most);
        if let Some(Origin::Memory(batch, _)) = self.origins.pop_front_if(is_batch) {
            return Ok(Some(batch));
        }
        let mut queries = Queries::with_room(most);
        while !queries.is_full(most)
            && let Some(origin) = self.origins.front_mut()
        {
            if !origin.take_some(self.index, &mut queries, most)? {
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
    /// Adds at least one to `queries`, which may have `most`. False if there was none left.
    #[inline]
    fn take_some(&mut self, index: &Index, queries: &mut Queries, most: usize) -> Result<bool> {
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
                let room = most - queries.len();
                reader.read_plain(room, |letters| queries.push_letters(None, letters))?;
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
