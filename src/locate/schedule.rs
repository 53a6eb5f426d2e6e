//! Finds the occurrences of one task after another, in whichever way suits each.

use std::collections::VecDeque;
use std::iter::Peekable;

use super::ascending::Ascending;
use super::batch::{BATCH_OCCURRENCES, Batch};
use super::chunk::Chunk;
use super::motifs::{Finder, MOTIFS_AT_ONCE, find_motifs};
use super::{Scope, Task};
use crate::motif::Places;
use crate::search::matches::occurrence_count;
use crate::{Matches, Result};

/// In a weighted sequence, a pattern matches the indexed strings at some improbable places too.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    /// For a caller that works out the probabilities itself.
    ImprobableToo,
    Probable,
}

/// A task that takes no part in a batch.
enum Stream<'a> {
    Rows(Ascending<'a>),
    Motif(Finder<'a>),
}

pub struct Schedule<'a, I: Iterator<Item = Task>> {
    tasks: Peekable<I>,
    batch: Batch,
    /// The first is being handed out.
    streams: VecDeque<(Task, Stream<'a>)>,
    filter: Filter<'a>,
}

impl<'a, I: Iterator<Item = Task>> Schedule<'a, I> {
    pub fn new(scope: &'a Scope<'a>, patterns: &'a [Matches<'a>], tasks: I, keep: Keep) -> Self {
        Self {
            tasks: tasks.peekable(),
            batch: Batch::default(),
            streams: VecDeque::new(),
            filter: Filter {
                scope,
                patterns,
                keep,
                kept: Places::default(),
            },
        }
    }

    /// Does a bounded amount of work, and calls `visit` with the occurrences that it finds: task after
    /// task, and in text order. False if nothing was left to do.
    #[inline]
    pub fn advance(&mut self, mut visit: impl FnMut(Task, Chunk) -> Result<()>) -> Result<bool> {
        self.filter.scope.brake.check()?;
        if let Some((task, stream)) = self.streams.front_mut() {
            let chunk = match stream {
                Stream::Rows(ascending) => ascending.next_chunk()?.map(Chunk::exact),
                Stream::Motif(finder) => finder.next_chunk()?.map(Chunk::of),
            };
            match chunk {
                Some(chunk) => self.filter.pass(*task, chunk, &mut visit)?,
                None => drop(self.streams.pop_front()),
            }
            return Ok(true);
        }
        let Some(&Task { pattern, shard }) = self.tasks.peek() else {
            return Ok(false);
        };
        if self.filter.patterns[pattern].motif().is_some() {
            self.start_motifs(shard)?;
        } else {
            self.fill_batch(shard);
            let shard = &self.filter.scope.index.shards[shard];
            self.batch.drain(shard, |task, starts| {
                self.filter.pass(task, Chunk::exact(starts), &mut visit)
            })?;
        }
        Ok(true)
    }

    /// Takes the next plain patterns, as far as they are in `shard`. One with many occurrences is the
    /// last, and gets a stream.
    #[inline]
    fn fill_batch(&mut self, shard: usize) {
        let Filter {
            scope, patterns, ..
        } = self.filter;
        let is_next = |task: &Task| task.shard == shard && patterns[task.pattern].motif().is_none();
        while !self.batch.is_full()
            && let Some(task) = self.tasks.next_if(is_next)
        {
            let matches = &patterns[task.pattern];
            let found = matches.in_shard(shard);
            if occurrence_count(found) > BATCH_OCCURRENCES.min(scope.most_sorted) {
                let shard = &scope.index.shards[shard];
                let ascending = Ascending::new(shard, found, matches.length, scope.most_sorted);
                return self.streams.push_back((task, Stream::Rows(ascending)));
            }
            self.batch.push(task, found, matches.length);
        }
    }

    /// Likewise for motifs, which all get streams.
    fn start_motifs(&mut self, shard: usize) -> Result<()> {
        let patterns = self.filter.patterns;
        let is_next = |task: &Task| task.shard == shard && patterns[task.pattern].motif().is_some();
        let mut tasks = Vec::new();
        let mut motifs = Vec::new();
        while tasks.len() < MOTIFS_AT_ONCE
            && let Some(task) = self.tasks.next_if(is_next)
        {
            tasks.push(task);
            motifs.extend(patterns[task.pattern].motif());
        }
        let finders = find_motifs(self.filter.scope.seeker(shard), &motifs)?;
        let streams = finders.into_iter().map(Stream::Motif);
        self.streams.extend(tasks.into_iter().zip(streams));
        Ok(())
    }
}

/// Drops the occurrences that are outside the scope's intervals, or too improbable.
struct Filter<'a> {
    scope: &'a Scope<'a>,
    patterns: &'a [Matches<'a>],
    keep: Keep,
    kept: Places,
}

impl Filter<'_> {
    /// Calls `visit` unless none is left.
    #[inline]
    fn pass(
        &mut self,
        task: Task,
        chunk: Chunk,
        visit: &mut impl FnMut(Task, Chunk) -> Result<()>,
    ) -> Result<()> {
        let annotations = &self.scope.index.shards[task.shard].annotations;
        let intervals = self.scope.within[task.shard].map(|set| &annotations.within[set]);
        let matrix = annotations.uncertain.as_ref();
        let matrix = matrix.filter(|_| self.keep == Keep::Probable);
        if intervals.is_none() && matrix.is_none() {
            return visit_unless_empty(task, chunk, visit);
        }
        let matches = &self.patterns[task.pattern];
        let kept = &mut self.kept;
        kept.clear();
        kept.starts.extend_from_slice(chunk.starts);
        if let Some(intervals) = intervals {
            intervals.retain(&mut kept.starts, matches.length);
        }
        if let Some(matrix) = matrix {
            let pattern = matches.codes_in(task.shard);
            let probability = |start| matrix.probability(start, matches.length, &pattern);
            kept.starts.retain(|&start| probability(start).is_some());
        }
        for (start, &mismatches) in chunk.starts.iter().zip(chunk.mismatches) {
            if kept.starts.get(kept.mismatches.len()) == Some(start) {
                kept.mismatches.push(mismatches);
            }
        }
        visit_unless_empty(task, Chunk::of(kept), visit)
    }
}

#[inline]
fn visit_unless_empty(
    task: Task,
    chunk: Chunk,
    visit: &mut impl FnMut(Task, Chunk) -> Result<()>,
) -> Result<()> {
    if chunk.starts.is_empty() {
        return Ok(());
    }
    visit(task, chunk)
}
