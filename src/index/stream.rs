//! One pattern's occurrences in one part, in text order, whichever way they are found.

use super::matches::{Matches, occurrence_count};
use super::query::Query;
use super::starts::{Ascending, BATCH_ROWS, Batch};
use crate::Result;
use crate::csa::{Finder, MOTIFS_AT_ONCE, Places};

/// Some ascending starts.
#[derive(Clone, Copy)]
pub struct Chunk<'c> {
    pub starts: &'c [u64],
    /// One for each start, or none if the pattern is a plain string.
    pub mismatches: &'c [u32],
}

impl<'c> Chunk<'c> {
    pub fn exact(starts: &'c [u64]) -> Self {
        Self {
            starts,
            mismatches: &[],
        }
    }

    pub fn of(places: &'c Places) -> Self {
        Self {
            starts: &places.starts,
            mismatches: &places.mismatches,
        }
    }

    pub fn mismatches_at(&self, index: usize) -> u32 {
        self.mismatches.get(index).copied().unwrap_or(0)
    }

    /// Takes off the first `count`.
    pub fn split_off(&mut self, count: usize) -> Self {
        Self {
            starts: self.starts.split_off(..count).expect("there are so many"),
            mismatches: self.mismatches.split_off(..count).unwrap_or_default(),
        }
    }
}

pub enum Stream<'a> {
    /// Those that were located in a batch, until they are taken.
    Ready(Option<&'a [u64]>),
    Rows(Ascending<'a>),
    Motif(Finder<'a>),
}

impl Stream<'_> {
    #[inline]
    pub fn next_chunk(&mut self) -> Result<Option<Chunk<'_>>> {
        Ok(match self {
            Self::Ready(starts) => starts.take().map(Chunk::exact),
            Self::Rows(ascending) => ascending.next_chunk()?.map(Chunk::exact),
            Self::Motif(finder) => finder.next_chunk()?.map(Chunk::of),
        })
    }
}

impl Query<'_> {
    /// A stream of its own, for a plain pattern with too many occurrences for a batch.
    #[inline]
    pub(super) fn stream_if_large<'m>(
        &'m self,
        part: usize,
        matches: &'m Matches,
    ) -> Option<Stream<'m>> {
        let found = matches.in_part(part);
        if occurrence_count(found) <= BATCH_ROWS.min(self.most_sorted) {
            return None;
        }
        let ascending = Ascending::new(
            &self.index.parts[part],
            found,
            matches.length,
            self.most_sorted,
        );
        Some(Stream::Rows(ascending))
    }

    /// Calls `visit` with the tag and the occurrences of each pattern, in any order of patterns.
    #[inline]
    pub(super) fn for_each_stream<'m, T>(
        &self,
        number: usize,
        patterns: impl Iterator<Item = (T, &'m Matches<'m>)>,
        mut visit: impl FnMut(T, Stream) -> Result<()>,
    ) -> Result<()> {
        let part = &self.index.parts[number];
        let mut batch = Batch::new();
        let mut motifs = Vec::new();
        let mut tags = Vec::new();
        for (tag, matches) in patterns {
            if let Some(motif) = matches.motif() {
                motifs.push(motif);
                tags.push(tag);
            } else if let Some(stream) = self.stream_if_large(number, matches) {
                visit(tag, stream)?;
            } else {
                batch.push(tag, matches.in_part(number), matches.length);
                if batch.is_full() {
                    batch.drain(part, |tag, starts| visit(tag, Stream::Ready(Some(starts))))?;
                }
            }
        }
        batch.drain(part, |tag, starts| visit(tag, Stream::Ready(Some(starts))))?;
        let mut tags = tags.into_iter();
        for motifs in motifs.chunks(MOTIFS_AT_ONCE) {
            for (finder, tag) in part.csa.find_motifs(motifs)?.into_iter().zip(&mut tags) {
                visit(tag, Stream::Motif(finder))?;
            }
        }
        Ok(())
    }

    /// Those of `chunk` that are inside the query's intervals, and probable enough. They may be
    /// copied to `kept`.
    pub(super) fn retain<'c>(
        &self,
        part: usize,
        matches: &Matches,
        chunk: Chunk<'c>,
        kept: &'c mut Places,
    ) -> Chunk<'c> {
        let annotations = &self.index.parts[part].annotations;
        if self.within[part].is_none() && annotations.uncertain.is_none() {
            return chunk;
        }
        kept.clear();
        kept.starts.extend_from_slice(chunk.starts);
        if let Some(set) = self.within[part] {
            annotations.within[set].retain(&mut kept.starts, matches.length);
        }
        if let Some(matrix) = &annotations.uncertain {
            let pattern = matches.codes_in(part);
            kept.starts.retain(|&start| {
                matrix
                    .probability(start, matches.length, &pattern)
                    .is_some()
            });
        }
        for (start, &mismatches) in chunk.starts.iter().zip(chunk.mismatches) {
            if kept.starts.get(kept.mismatches.len()) == Some(start) {
                kept.mismatches.push(mismatches);
            }
        }
        Chunk::of(kept)
    }
}
