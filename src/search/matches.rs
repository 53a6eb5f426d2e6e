//! A pattern that has been searched for.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::pair::Pair;
use crate::Index;
use crate::alphabet::{BETWEEN_PRIMERS, other_strand};
use crate::bwt::{Found, Rows};
use crate::motif::Motif;
use crate::{Error, Region, Result, Setting};

/// What is known of the pattern itself.
#[derive(Clone)]
pub enum Letters {
    Bytes(SmallVec<[u8; 32]>),
    Tokens(Vec<u32>),
    /// These bases, or their reverse complement, which is another string.
    EitherStrand(SmallVec<[u8; 32]>),
    Loose(Arc<Loose>),
    Pair(Arc<Pair>),
    At(Region),
    /// Whatever stands at its first row.
    OfRows,
}

/// A pattern with codes or mismatches. Its strings are not kept, but searched for each answer.
pub struct Loose {
    pub motif: Motif,
    /// As they were given.
    pub symbols: Vec<u32>,
    /// As many as were asked for, which may be more than its letters.
    pub mismatches: u32,
}

impl Loose {
    fn letters(&self) -> Result<Vec<u8>> {
        let byte = |&symbol| u8::try_from(symbol).map_err(|_| made_of_tokens());
        self.symbols.iter().map(byte).collect()
    }

    pub fn reverse_complement(&self) -> Result<Self> {
        Ok(Self {
            motif: self.motif.reverse_complement(),
            symbols: other_strand(&self.letters()?).map(u32::from).collect(),
            mismatches: self.mismatches,
        })
    }
}

fn made_of_tokens() -> Error {
    Error::usage("the pattern is made of tokens, which `Matches::tokens` gives")
}

/// Some of the occurrences in one shard.
#[derive(Clone)]
pub struct InShard {
    pub shard: usize,
    pub found: Found,
}

impl InShard {
    /// None if the occurrence is known by its position instead.
    #[inline]
    pub fn rows(&self) -> Rows {
        match &self.found {
            Found::Rows(rows) => rows.clone(),
            Found::At(_) => 0..0,
        }
    }

    #[inline]
    pub fn position(&self) -> Option<u64> {
        match self.found {
            Found::At(position) => Some(position),
            Found::Rows(_) => None,
        }
    }
}

/// The result of a search, from which every answer starts: mostly the pattern's suffix-array range.
///
/// The methods here suit a few patterns. For many, [prepare](Index::prepare) a [`Query`](crate::Query).
#[derive(Clone)]
pub struct Matches<'a> {
    pub(crate) index: &'a Index,
    pub(crate) length: u64,
    pub(crate) letters: Letters,
    /// By shard, and none empty. Only merged strands have two ranges of rows in one shard, and then
    /// in order. A loose pattern has none, and neither has a pair.
    pub(crate) found: SmallVec<[InShard; 1]>,
    /// Whether it also occurs over the origins, of which `found` knows nothing.
    pub(crate) is_circular: bool,
}

pub fn occurrence_count(found: &[InShard]) -> u64 {
    found.iter().map(|found| found.found.count()).sum()
}

/// Refuses matches that belong to another index.
pub fn require_from(index: &Index, patterns: &[Matches]) -> Result<()> {
    let is_own = |matches: &Matches| std::ptr::eq(matches.index, index);
    if patterns.iter().all(is_own) {
        return Ok(());
    }
    Err(Error::usage(
        "the pattern was searched in another index than the query was prepared for",
    ))
}

impl<'a> Matches<'a> {
    #[inline]
    pub(crate) fn new(index: &'a Index, length: u64, letters: Letters) -> Self {
        Self {
            index,
            length,
            letters,
            found: SmallVec::new(),
            is_circular: false,
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, shard: usize, rows: Rows) {
        if !rows.is_empty() {
            self.push(shard, Found::Rows(rows));
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, shard: usize, found: Found) {
        self.found.push(InShard { shard, found });
    }

    #[inline]
    pub(crate) fn in_shard(&self, shard: usize) -> &[InShard] {
        if self.index.shards.len() == 1 {
            return &self.found;
        }
        let rest = &self.found[self.found.partition_point(|found| found.shard < shard)..];
        &rest[..rest.partition_point(|found| found.shard == shard)]
    }

    #[inline]
    pub(crate) fn motif(&self) -> Option<&Motif> {
        match &self.letters {
            Letters::Loose(loose) => Some(&loose.motif),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn pair(&self) -> Option<&Pair> {
        match &self.letters {
            Letters::Pair(pair) => Some(pair),
            _ => None,
        }
    }

    /// The option that makes this an assay, if there is one.
    #[inline]
    pub(crate) fn assay(&self) -> Option<Setting> {
        match self.pair() {
            Some(_) => Some(Setting::Amplicons),
            None => self.is_circular.then_some(Setting::Circular),
        }
    }

    /// The mismatches that were allowed.
    pub(crate) fn most_mismatches(&self) -> u32 {
        match &self.letters {
            Letters::Loose(loose) => loose.mismatches,
            _ => 0,
        }
    }

    /// The first shard from `from` on in which the pattern may occur.
    pub(crate) fn next_shard(&self, from: usize) -> Option<usize> {
        if self.motif().is_some() {
            return (from < self.index.shards.len()).then_some(from);
        }
        let passed = self.found.partition_point(|found| found.shard < from);
        Some(self.found.get(passed)?.shard)
    }

    /// The pattern's first row in a shard, if it is frequent there.
    #[inline]
    pub(crate) fn frequent_row(&self, number: usize) -> Option<u64> {
        let found = self.in_shard(number);
        let rule = self.index.shards[number].table.rule;
        let is_one_string = !matches!(self.letters, Letters::EitherStrand(_));
        (is_one_string && rule.stores(self.length, occurrence_count(found)))
            .then(|| found[0].rows().start)
    }

    /// The pattern's entry in a shard's table, if it is frequent there.
    #[inline]
    pub(crate) fn table_entry(&self, number: usize) -> Result<Option<u64>> {
        let Some(row) = self.frequent_row(number) else {
            return Ok(None);
        };
        let shard = &self.index.shards[number];
        match shard.table.entry(row, self.length) {
            Some(entry) => Ok(Some(entry)),
            None => Err(shard.damaged()),
        }
    }

    /// The pattern's letter codes in one shard. Only a weighted sequence reads them, and its
    /// patterns are always spelled out.
    pub(crate) fn codes_in(&self, shard: usize) -> impl Fn(u64) -> u32 {
        let codes = &self.index.shards[shard].outline().codes;
        move |offset| match &self.letters {
            Letters::Bytes(bytes) => codes.of_byte(bytes[offset as usize]),
            Letters::Tokens(tokens) => codes.of_symbol(tokens[offset as usize]),
            _ => 0,
        }
    }

    /// The number of letters in the pattern, or in both primers of a pair.
    pub fn pattern_len(&self) -> u64 {
        self.length
    }

    /// The pattern: as it was given, or else extracted from the text.
    pub fn letters(&self) -> Result<Vec<u8>> {
        match &self.letters {
            Letters::Bytes(bytes) | Letters::EitherStrand(bytes) => Ok(bytes.to_vec()),
            Letters::Loose(loose) => loose.letters(),
            Letters::Pair(pair) => Ok(pair.primers.join(&BETWEEN_PRIMERS)),
            Letters::Tokens(_) => Err(made_of_tokens()),
            Letters::At(_) | Letters::OfRows => self.index.extract(self.some_place()?),
        }
    }

    /// As [`letters`](Self::letters), for an index over tokens.
    pub fn tokens(&self) -> Result<Vec<u32>> {
        match &self.letters {
            Letters::Tokens(tokens) => Ok(tokens.clone()),
            Letters::Loose(loose) => Ok(loose.symbols.clone()),
            Letters::At(_) | Letters::OfRows => self.index.extract_tokens(self.some_place()?),
            _ => Ok(self.letters()?.into_iter().map(u32::from).collect()),
        }
    }

    /// The symbols of a pattern that occurs, as the text has them.
    pub(crate) fn tokens_as_searched(&self) -> Result<Vec<u32>> {
        self.index.extract_tokens(self.some_place()?)
    }

    fn some_place(&self) -> Result<Region> {
        if let Letters::At(region) = self.letters {
            return Ok(region);
        }
        let shard = &self.index.shards[self.found[0].shard];
        let position = match &self.found[0].found {
            Found::Rows(rows) => shard.suffixes.last_position(rows.clone())?,
            Found::At(position) => *position,
        };
        shard.region(position, self.length)
    }
}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches")
            .field("pattern_len", &self.length)
            .field("rows", &occurrence_count(&self.found))
            .finish()
    }
}
