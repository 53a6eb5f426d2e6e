//! Backward search, for one pattern or many.

use super::Repetitive;
use super::lines::{Spot, View};
use crate::bwt::{Found, Rows, Step, StepLoop};
use crate::sys::cpu::dispatch;
use crate::text::codes::Symbol;

/// Searches that take their steps together, so that their waits for memory overlap.
const LANES: usize = 32;

/// A search under way.
struct Search<'p, S> {
    number: usize,
    rows: Rows,
    /// The letters still to match.
    rest: &'p [S],
}

impl<S> Search<'_, S> {
    #[inline(always)]
    fn is_done(&self) -> bool {
        self.rows.is_empty() || self.rest.is_empty()
    }
}

impl Repetitive {
    pub fn search<S: Symbol>(&self, pattern: &[S], mut found: impl FnMut(Found)) {
        let rows = self.rows_of(pattern);
        if !rows.is_empty() {
            found(Found::Rows(rows));
        }
    }

    pub fn rows_of<S: Symbol>(&self, pattern: &[S]) -> Rows {
        let search = self.start(0, pattern);
        self.extend(search.rows, search.rest)
    }

    /// A search that has got as far as the remembered short strings take it.
    #[inline(always)]
    fn start<'p, S: Symbol>(&self, number: usize, pattern: &'p [S]) -> Search<'p, S> {
        let (rest, last) = pattern.split_at(pattern.len().saturating_sub(self.short.letters));
        let mut rows = 0..0;
        if !last.is_empty() {
            let search = || self.extend(0..self.outline.rows, last);
            rows = self.short.rows(last, &self.outline.codes, search);
        }
        Search { number, rows, rest }
    }

    pub fn extend<S: Symbol>(&self, rows: Rows, letters: &[S]) -> Rows {
        let mut search = Search {
            number: 0,
            rows,
            rest: letters,
        };
        dispatch(
            #[inline(always)]
            || {
                let view = self.lines.view();
                while !search.is_done() {
                    self.step(view.spots(&search.rows), &mut search);
                }
            },
        );
        self.outline.checked(search.rows)
    }

    /// `spots` are those of the search's rows.
    #[inline(always)]
    fn step<S: Symbol>(&self, spots: [Spot; 2], search: &mut Search<S>) {
        let letter = search.rest.split_off_last();
        search.rows = match letter.map_or(0, |letter| letter.code(&self.outline.codes)) {
            0 => 0..0,
            code => spots[0].follow(code as usize - 1)..spots[1].follow(code as usize - 1),
        };
    }

    pub fn search_many<S: Symbol, P: AsRef<[S]>>(
        &self,
        patterns: &[P],
        found: impl FnMut(usize, Found),
    ) {
        dispatch(
            #[inline(always)]
            || self.search_in_lanes(self.lines.view(), patterns, found),
        );
    }

    #[inline(always)]
    fn search_in_lanes<S: Symbol, P: AsRef<[S]>>(
        &self,
        view: View,
        patterns: &[P],
        mut found: impl FnMut(usize, Found),
    ) {
        let mut waiting = patterns.iter().enumerate();
        let mut lanes = Vec::with_capacity(LANES);
        let mut spots = [[Spot::NOWHERE; 2]; LANES];
        while waiting.len() > 0 || !lanes.is_empty() {
            for (number, pattern) in waiting.by_ref().take(LANES - lanes.len()) {
                lanes.push(self.start(number, pattern.as_ref()));
            }
            let mut lane = 0;
            while let Some(search) = lanes.get(lane) {
                if search.is_done() {
                    let search = lanes.swap_remove(lane);
                    let rows = self.outline.checked(search.rows);
                    if !rows.is_empty() {
                        found(search.number, Found::Rows(rows));
                    }
                    continue;
                }
                spots[lane % LANES] = view.spots(&search.rows);
                for spot in &spots[lane % LANES] {
                    spot.prefetch();
                }
                lane += 1;
            }
            for (search, &spots) in lanes.iter_mut().zip(&spots) {
                self.step(spots, search);
            }
        }
    }

    pub fn run_steps(&self, steps: impl StepLoop) {
        dispatch(
            #[inline(always)]
            || steps.run(self.lines.view()),
        );
    }

    pub fn common_extensions(&self, rows: Rows, least: u64, mut visit: impl FnMut(u32, Rows)) {
        for base in 0..4 {
            let longer = self.lines.view().prepend(base, rows.clone());
            if longer.end.saturating_sub(longer.start) > least {
                visit(base as u32 + 1, self.outline.checked(longer));
            }
        }
    }
}
