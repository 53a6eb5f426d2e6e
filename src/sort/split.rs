//! Cuts up suffixes that share a prefix and are too many for memory, such as those of a long run.
//!
//! They wait as lists of progressions, at a byte or two each and far less in a run. Each is measured
//! against a pivot, and a sample of those standings gives the bounds between the pieces.

use super::compare::Comparer;
use super::pivot::{Agreement, Pivot, Standing};
use crate::Result;
use crate::text::lists::{List, ListWriter, Store};
use crate::text::packed::key_length;
use crate::text::progression::Progression;

const MOST_BOUNDS: u64 = 48;
const SAMPLES_A_BOUND: u64 = 32;

/// Suffixes that follow each other in the order.
pub struct Piece {
    pub list: List,
    /// Letters that they share.
    pub depth: u64,
    /// Whether the order of the list will do, since they all end there or are of one class.
    pub is_sorted: bool,
}

impl Piece {
    /// Two or more pieces in order, of about `wanted` suffixes; or one, sorted or of a greater depth.
    pub fn split(self, wanted: u64, store: &mut Store, comparer: Comparer) -> Result<Vec<Self>> {
        let bound_count = self.list.count.div_ceil(wanted).min(MOST_BOUNDS);
        let (sample, neighbour) = self.sample(bound_count * SAMPLES_A_BOUND, store)?;
        if comparer.is_one_class(sample[0], self.depth) {
            return Ok(vec![Self {
                is_sorted: true,
                ..self
            }]);
        }
        let mut pivot = Pivot::near(sample[sample.len() / 2], neighbour, self.depth, comparer);
        let text = comparer.text;
        let standing = |position| pivot.standing(position, comparer);
        let mut standings: Vec<Standing> = sample.into_iter().map(standing).collect();
        standings.sort_unstable();
        let mut bounds: Vec<Standing> = standings
            .into_iter()
            .step_by(SAMPLES_A_BOUND as usize)
            .collect();
        bounds.dedup();

        // Those below a bound, those equal to it, and so on. The latter are known to share more.
        let mut writers: Vec<_> = (0..=2 * bounds.len())
            .map(|_| ListWriter::new(self.depth))
            .collect();
        let mut below = 0;
        self.list.drain_each(store, |position, store| {
            let standing = pivot.standing(position, comparer);
            // Along a tandem, neighbours fall between the same bounds.
            let is_above = below == 0 || bounds[below - 1] < standing;
            if !is_above || bounds.get(below).is_some_and(|&bound| bound < standing) {
                below = bounds.partition_point(|&bound| bound < standing);
            }
            let number = 2 * below + usize::from(bounds.get(below) == Some(&standing));
            writers[number].push(Progression::single(position), store)
        })?;
        let mut pieces = Vec::new();
        for (number, writer) in writers.into_iter().enumerate() {
            if writer.is_empty() {
                continue;
            }
            let mut piece = Self {
                list: writer.finish(store)?,
                depth: self.depth,
                is_sorted: false,
            };
            if number % 2 == 1 {
                let Standing { grade, key } = bounds[number / 2];
                piece.depth += Agreement::letters_of_grade(grade, Pivot::FURTHEST)
                    + u64::from(key_length(key));
                piece.is_sorted = key_length(key) < text.window_letters;
            }
            pieces.push(piece);
        }
        Ok(pieces)
    }

    /// About `count` evenly spaced suffixes, and one that stands next to the middle one in the text.
    fn sample(&self, count: u64, store: &Store) -> Result<(Vec<u64>, u64)> {
        let stride = (self.list.count / count).max(1);
        let mut sample = Vec::new();
        let mut neighbours = Vec::new();
        let mut latest = None;
        let mut until_next = 0;
        self.list.for_each(store, |progression| {
            while let Some(rest) = progression.skip(until_next) {
                sample.push(rest.start);
                neighbours.push(match until_next {
                    0 => latest.unwrap_or(rest.start),
                    _ => rest.start - rest.step,
                });
                until_next += stride;
            }
            until_next -= progression.count;
            latest = Some(progression.last());
        })?;
        Ok((sample, neighbours[neighbours.len() / 2]))
    }
}
