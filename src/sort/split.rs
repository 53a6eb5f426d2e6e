//! Cuts up suffixes that share a prefix and are too many for memory, such as those of a long run.
//!
//! They wait as lists of progressions, at a byte or two each and far less in a run. Each is measured
//! against a pivot, and a sample of those measures gives the bounds between the pieces.

use super::compare::Comparer;
use super::pivot::{Agreement, Pivot};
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
    /// Whether they all end there, so that their order is that of the list.
    pub ended: bool,
}

/// Orders suffixes but for ties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Measure {
    class: u64,
    /// The letters after the agreement.
    key: u64,
}

impl Piece {
    /// Two or more pieces in order, of about `wanted` suffixes; or one, of a greater depth.
    pub fn split(
        self,
        wanted: u64,
        store: &mut Store,
        comparer: &mut Comparer,
    ) -> Result<Vec<Self>> {
        let bound_count = self.list.count.div_ceil(wanted).min(MOST_BOUNDS);
        let (sample, neighbour) = self.sample(bound_count * SAMPLES_A_BOUND, store)?;
        let pivot = Pivot::near(sample[sample.len() / 2], neighbour, self.depth, comparer);
        let text = comparer.text;
        let mut measure = |position| {
            let agreement = pivot
                .agreement(position, comparer)
                .unwrap_or_else(|| Agreement {
                    letters: text.room(position + self.depth, Pivot::FURTHEST),
                    is_below: false,
                });
            Measure {
                class: agreement.class(Pivot::FURTHEST),
                key: text.key(
                    position + self.depth + agreement.letters,
                    text.window_letters,
                ),
            }
        };
        let mut measures: Vec<Measure> = sample.into_iter().map(&mut measure).collect();
        measures.sort_unstable();
        let mut bounds: Vec<Measure> = measures
            .into_iter()
            .step_by(SAMPLES_A_BOUND as usize)
            .collect();
        bounds.dedup();

        // Those below a bound, those equal to it, and so on. The latter are known to share more.
        let mut writers: Vec<_> = (0..=2 * bounds.len())
            .map(|_| ListWriter::new(self.depth))
            .collect();
        self.list.drain_each(store, |position, store| {
            let number = match bounds.binary_search(&measure(position)) {
                Ok(bound) => 2 * bound + 1,
                Err(bound) => 2 * bound,
            };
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
                ended: false,
            };
            if number % 2 == 1 {
                let Measure { class, key } = bounds[number / 2];
                piece.depth += Agreement::letters_of_class(class, Pivot::FURTHEST)
                    + u64::from(key_length(key));
                piece.ended = key_length(key) < text.window_letters;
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
        self.list.for_each(store, |position| {
            if until_next == 0 {
                sample.push(position);
                neighbours.push(latest.unwrap_or(position));
                until_next = stride;
            }
            until_next -= 1;
            latest = Some(position);
        })?;
        Ok((sample, neighbours[neighbours.len() / 2]))
    }
}
