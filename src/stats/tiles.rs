//! An operator over all the letters of all the occurrences in a progression, in polylog time.
//!
//! Write the text in rows as long as the step. The number of occurrences that cover a letter then
//! rises by one a row, stays level, or falls by one a row, and changes at two columns at most. So a
//! *tile* of rows is summed up by its columns and two ramps, whatever the pattern. Tiles double
//! in height and are made when first needed. Nothing is subtracted, so no inverse is needed and
//! floats do not cancel.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::operator::{FoldTree, Operator, absorb, combine_all};
use crate::text::progression::Progression;

const LOWEST_ROWS: u64 = 8;

/// `rows` rows of `step` letters from the global position `start`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    start: u64,
    rows: u64,
    step: u64,
}

impl Place {
    fn end(self) -> u64 {
        self.start + self.rows * self.step
    }

    fn halves(self) -> [Self; 2] {
        let upper = Self {
            rows: self.rows / 2,
            ..self
        };
        [
            upper,
            Self {
                start: upper.end(),
                ..upper
            },
        ]
    }

    /// Whether it is small beside the letters that it sums up.
    fn is_large(self) -> bool {
        self.rows >= 512 && self.rows * self.step >= 8192
    }
}

struct Tile<V> {
    total: V,
    /// Row r taken r times; and taken once for each row after it.
    rising: V,
    falling: V,
    columns: FoldTree<V>,
}

/// Tiles made so far. When they pass a number of values, they are dropped and made anew.
struct Cache<V> {
    tiles: FxHashMap<Place, Arc<Tile<V>>>,
    values: u64,
    most_values: u64,
}

impl<V> Cache<V> {
    fn keep(&mut self, place: Place, tile: Arc<Tile<V>>) {
        let values = 2 * place.step + 20;
        if self.values > self.most_values + 128 * values {
            self.tiles.clear();
            self.values = 0;
        }
        self.values += values;
        self.tiles.insert(place, tile);
    }
}

pub struct Tiles<V> {
    small: Cache<V>,
    large: Cache<V>,
}

/// The operator over the letters of a range that is not empty.
type Letters<'a, V> = &'a dyn Fn(Range<u64>) -> V;

struct Task<'a, O: Operator> {
    operator: &'a O,
    letters: Letters<'a, O::Value>,
    occurrences: Progression,
    length: u64,
    total: Option<O::Value>,
}

impl<O: Operator> Task<'_, O> {
    /// How many occurrences cover `position`.
    fn cover(&self, position: u64) -> u64 {
        self.occurrences.below(position + 1)
            - self
                .occurrences
                .below((position + 1).saturating_sub(self.length))
    }

    /// Adds each stretch of `range` as often as it is covered.
    fn add_stretches(&mut self, range: Range<u64>, value: impl Fn(Range<u64>) -> O::Value) {
        let Progression { start, step, .. } = self.occurrences;
        let mut at = range.start;
        while at < range.end {
            let to_next = |edge: u64| step - (at + step - edge % step) % step;
            let end = range
                .end
                .min(at + to_next(start).min(to_next(start + self.length)));
            let times = self.operator.repeat(&value(at..end), self.cover(at));
            absorb(self.operator, &mut self.total, &times);
            at = end;
        }
    }
}

impl<V: Clone> Tiles<V> {
    pub fn new(span: u64) -> Self {
        let cache = |most_values| Cache {
            tiles: FxHashMap::default(),
            values: 0,
            most_values,
        };
        Self {
            small: cache(1 << 14),
            large: cache(span / 64),
        }
    }

    /// The operator over every letter of every occurrence. The step is at most `length`.
    pub fn fold<O: Operator<Value = V>>(
        &mut self,
        operator: &O,
        letters: Letters<V>,
        occurrences: Progression,
        length: u64,
    ) -> V {
        let step = occurrences.step;
        let end = occurrences.last() + length;
        let rows = (end - occurrences.start)
            .div_ceil(step)
            .next_power_of_two()
            .max(LOWEST_ROWS);
        let mut task = Task {
            operator,
            letters,
            occurrences,
            length,
            total: None,
        };
        let first = Place {
            start: occurrences.start - occurrences.start % (rows * step),
            rows,
            step,
        };
        self.visit(&mut task, first);
        self.visit(
            &mut task,
            Place {
                start: first.end(),
                ..first
            },
        );
        task.total.expect("an occurrence has letters")
    }

    fn visit<O: Operator<Value = V>>(&mut self, task: &mut Task<O>, place: Place) {
        let first = task.occurrences.start;
        let last = task.occurrences.last();
        let operator = task.operator;
        let first_end = first + task.length;
        let last_end = last + task.length;
        let covered = place.start.max(first)..place.end().min(last_end);
        if covered.is_empty() {
            return;
        }
        let bends = [first, last, first_end, last_end];
        if bends
            .iter()
            .any(|&bend| place.start < bend && bend < place.end())
        {
            if place.rows == LOWEST_ROWS {
                task.add_stretches(covered, task.letters);
            } else {
                for half in place.halves() {
                    self.visit(task, half);
                }
            }
            return;
        }
        let tile = self.tile(task, place, true);
        let occurrences_start = place.start < last;
        let occurrences_end = place.start >= first_end;
        let mut least_covered_row = place.start;
        if occurrences_start && !occurrences_end {
            absorb(operator, &mut task.total, &tile.rising);
        } else if occurrences_end && !occurrences_start {
            absorb(operator, &mut task.total, &tile.falling);
            least_covered_row = place.end() - place.step;
        }
        task.add_stretches(
            least_covered_row..least_covered_row + place.step,
            |stretch| {
                let columns = stretch.start - least_covered_row..stretch.end - least_covered_row;
                tile.columns
                    .fold(operator, columns)
                    .expect("a stretch has letters")
            },
        );
    }

    /// Small tiles are kept only if `asked_for`, not when they are parts of another.
    fn tile<O: Operator<Value = V>>(
        &mut self,
        task: &Task<O>,
        place: Place,
        asked_for: bool,
    ) -> Arc<Tile<V>> {
        if let Some(tile) = self.cache_for(place).tiles.get(&place) {
            return tile.clone();
        }
        let tile = if place.rows == LOWEST_ROWS {
            lowest_tile(task, place)
        } else {
            let [upper, lower] = place.halves().map(|half| self.tile(task, half, false));
            stacked(task.operator, &upper, &lower, place.rows / 2)
        };
        let tile = Arc::new(tile);
        if asked_for || place.is_large() {
            self.cache_for(place).keep(place, tile.clone());
        }
        tile
    }

    fn cache_for(&mut self, place: Place) -> &mut Cache<V> {
        if place.is_large() {
            &mut self.large
        } else {
            &mut self.small
        }
    }
}

fn lowest_tile<O: Operator>(task: &Task<O>, place: Place) -> Tile<O::Value> {
    let operator = task.operator;
    let row_starts = (place.start..place.end()).step_by(place.step as usize);
    let row = |start| (task.letters)(start..start + place.step);
    let rows: Vec<_> = row_starts.clone().map(row).collect();
    let mut columns = Vec::new();
    for column in 0..place.step {
        let letter = |start| (task.letters)(start + column..start + column + 1);
        columns.extend(combine_all(operator, row_starts.clone().map(letter)));
    }
    Tile {
        rising: ramp(operator, rows.iter()),
        falling: ramp(operator, rows.iter().rev()),
        total: combine_all(operator, rows).expect("a tile has rows"),
        columns: FoldTree::new(operator, columns),
    }
}

/// The r-th of `rows` taken r times, counting from 0.
fn ramp<'a, O: Operator<Value: 'a>>(
    operator: &O,
    rows: impl Iterator<Item = &'a O::Value>,
) -> O::Value {
    let repeated = rows
        .zip(0..)
        .skip(1)
        .map(|(row, times)| operator.repeat(row, times));
    combine_all(operator, repeated).expect("a tile has several rows")
}

fn stacked<O: Operator>(
    operator: &O,
    upper: &Tile<O::Value>,
    lower: &Tile<O::Value>,
    rows_each: u64,
) -> Tile<O::Value> {
    let ramp = |a, b, lifted| {
        operator.combine(&operator.combine(a, b), &operator.repeat(lifted, rows_each))
    };
    let columns = upper.columns.leaves().iter().zip(lower.columns.leaves());
    Tile {
        total: operator.combine(&upper.total, &lower.total),
        rising: ramp(&upper.rising, &lower.rising, &lower.total),
        falling: ramp(&upper.falling, &lower.falling, &upper.total),
        columns: FoldTree::new(
            operator,
            columns.map(|(a, b)| operator.combine(a, b)).collect(),
        ),
    }
}
