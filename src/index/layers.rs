//! Folds a pattern's occurrences into one row, or into a *layer* for each number of mismatches.

use super::matches::Matches;
use super::query::Query;
use super::stream::Chunk;
use crate::stats::Folds;

/// A bit for each slot of a query.
pub type Slots = u64;

pub struct Layers<'q> {
    query: &'q Query<'q>,
    part: usize,
    len: usize,
    /// Empty until a pattern needs them.
    layers: Vec<Layer<'q>>,
}

struct Layer<'q> {
    folds: Folds<'q>,
    /// Its share of the latest chunk.
    starts: Vec<u64>,
}

impl<'q> Layers<'q> {
    pub fn new(query: &'q Query<'q>, part: usize, len: usize) -> Self {
        Self {
            query,
            part,
            len,
            layers: Vec::new(),
        }
    }

    /// In the rows of one pattern.
    pub fn words(&self) -> usize {
        self.len * self.query.layout.words
    }

    #[inline]
    pub fn begin(&mut self, matches: &Matches) {
        let query = self.query;
        while self.layers.len() < self.len {
            let groups = query.layout.slots.iter().map(|slot| slot.group);
            let annotations = &query.index.parts[self.part].annotations;
            self.layers.push(Layer {
                folds: Folds::new(annotations, query.within[self.part], groups),
                starts: Vec::new(),
            });
        }
        for layer in &mut self.layers {
            layer.folds.begin(matches.length);
        }
    }

    #[inline]
    pub fn take(&mut self, chunk: Chunk) {
        if self.len == 1 || chunk.mismatches.is_empty() {
            return self.layers[0].folds.take(chunk.starts);
        }
        for (&start, &mismatches) in chunk.starts.iter().zip(chunk.mismatches) {
            self.layers[mismatches as usize].starts.push(start);
        }
        for layer in &mut self.layers {
            layer.folds.take(&std::mem::take(&mut layer.starts));
        }
    }

    /// Writes the words of the `open` slots.
    #[inline]
    pub fn finish(&mut self, matches: &Matches, open: Slots, mut rows: &mut [u64]) {
        for layer in &mut self.layers {
            let mut open = open;
            layer
                .folds
                .finish(&matches.codes_in(self.part), |family, words| {
                    let slot = rows
                        .split_off_mut(..family.words)
                        .expect("a row has every slot");
                    if open & 1 == 1 {
                        slot.copy_from_slice(words.expect("only progressions are left out"));
                    }
                    open >>= 1;
                });
        }
    }
}
