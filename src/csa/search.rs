//! Backward search for one pattern, and the steps that a batch shares with it.

use std::hint::select_unpredictable;

use smallvec::{SmallVec, smallvec};

use super::Csa;
use super::compare::Candidates;
use super::lines::{Line, View, with_view};
use super::prefixes::Entry;
use super::shape::Target;
use crate::bwt::{Found, Rows, StepLoop};
use crate::text::codes::Symbol;

/// The steps that a scout is ahead.
const SCOUT_LEAD: usize = 6;

/// A search under way.
#[derive(Clone, Copy)]
pub struct Search<'p, S> {
    pub low: u64,
    pub high: u64,
    /// The letters still to match.
    pub rest: &'p [S],
    /// Inside a letter: the node reached and the digits left.
    node: Target,
    path: u64,
}

impl<'p, S> Search<'p, S> {
    #[inline(always)]
    fn new(rows: Rows, rest: &'p [S]) -> Self {
        Self {
            low: rows.start,
            high: rows.end,
            rest,
            node: Target::ROOT,
            path: 0,
        }
    }

    #[inline(always)]
    pub fn rows(&self) -> u64 {
        self.high.wrapping_sub(self.low)
    }

    /// `FLAT` promises that the wavelet tree is just its root.
    #[inline(always)]
    fn is_between_letters<const FLAT: bool>(&self) -> bool {
        FLAT || self.node == Target::ROOT
    }

    #[inline(always)]
    pub fn is_done<const FLAT: bool>(&self) -> bool {
        self.low >= self.high || (self.rest.is_empty() && self.is_between_letters::<FLAT>())
    }

    /// Whether to finish in the kept text, at `cost` for each row. `rows_before` is from before the
    /// last step, and `length` is the whole pattern's.
    #[inline(always)]
    pub fn should_compare<const FLAT: bool>(
        &self,
        cost: u64,
        rows_before: u64,
        length: usize,
    ) -> bool {
        let left = self.rest.len() as u64;
        if left < cost {
            return false;
        }
        // Rows that are still getting fewer may soon be none. Several wait until the search has
        // taken as long as comparing them would, which at worst doubles the time.
        let rows = self.rows();
        let all = rows.saturating_mul(cost);
        let has_waited = rows == 1 || all <= length as u64 - left;
        (rows == rows_before) & has_waited & (all <= left) & self.is_between_letters::<FLAT>()
    }
}

impl Csa {
    /// Calls `found` with the occurrences of `pattern`, if it is not empty and has any.
    #[inline]
    pub fn search<S: Symbol>(&self, pattern: &[S], mut found: impl FnMut(Found)) {
        if !self.short.has(pattern) {
            return self.search_long(pattern, found);
        }
        let rows = self.rows_of_short(pattern);
        if !rows.is_empty() {
            found(Found::Rows(rows));
        }
    }

    #[inline(always)]
    pub(super) fn rows_of_short<S: Symbol>(&self, pattern: &[S]) -> Rows {
        self.short
            .rows(pattern, &self.outline.codes, || self.rows_of(pattern))
    }

    fn search_long<S: Symbol>(&self, pattern: &[S], mut found: impl FnMut(Found)) {
        let search = self.advance(self.start_of(pattern), self.cost_of_comparing());
        let rows = self.outline.checked(search.low..search.high);
        if rows.is_empty() {
            return;
        }
        if search.rest.is_empty() {
            return found(Found::Rows(rows));
        }
        let mut candidates = Candidates::new();
        candidates.push(rows, search.rest, 0);
        candidates.drain(self, |_, start| found(Found::At(start)));
    }

    /// The rows of the suffixes that start with `pattern`; none if it is empty.
    pub fn rows_of<S: Symbol>(&self, pattern: &[S]) -> Rows {
        let search = self.advance(self.start_of(pattern), u64::MAX);
        self.outline.checked(search.low..search.high)
    }

    /// The rows of `letters` followed by the string of `rows`.
    pub fn extend<S: Symbol>(&self, rows: Rows, letters: &[S]) -> Rows {
        let search = self.advance(Search::new(rows, letters), u64::MAX);
        self.outline.checked(search.low..search.high)
    }

    #[inline(always)]
    fn start_of<'p, S: Symbol>(&self, pattern: &'p [S]) -> Search<'p, S> {
        self.start(pattern, &self.prefixes.entry(pattern, &self.outline.codes))
    }

    /// A search that has got as far as the prefix table takes it.
    #[inline(always)]
    pub(super) fn start<'p, S>(&self, pattern: &'p [S], entry: &Entry) -> Search<'p, S> {
        match self.prefixes.look_up(entry) {
            Some(start) => Search::new(start.rows, &pattern[..pattern.len() - start.letters]),
            None if pattern.is_empty() => Search::new(0..0, pattern),
            None => Search::new(0..self.outline.rows, pattern),
        }
    }

    /// Steps until the search is done, or should be finished in the text at `cost` a row.
    fn advance<'p, S: Symbol>(&self, search: Search<'p, S>, cost: u64) -> Search<'p, S> {
        if self.shape.is_flat() {
            with_view!(self.lines, view => self.advance_in::<S, true>(view, search, cost))
        } else {
            with_view!(self.lines, view => self.advance_in::<S, false>(view, search, cost))
        }
    }

    #[inline(always)]
    fn advance_in<'p, S: Symbol, const FLAT: bool>(
        &self,
        view: View<impl Line>,
        mut search: Search<'p, S>,
        cost: u64,
    ) -> Search<'p, S> {
        let length = search.rest.len();
        if search.is_done::<FLAT>() {
            return search;
        }
        view.prefetch(search.low);
        view.prefetch(search.high);
        let mut scout = search;
        if !view.is_worth_guessing() {
            scout.rest = &[];
        }
        for _ in 0..SCOUT_LEAD {
            self.scout_ahead::<S, FLAT>(view, &mut scout);
        }
        while !search.is_done::<FLAT>() {
            self.scout_ahead::<S, FLAT>(view, &mut scout);
            let rows_before = search.rows();
            self.step::<S, FLAT>(view, &mut search);
            if search.should_compare::<FLAT>(cost, rows_before, length) {
                break;
            }
        }
        search
    }

    /// One search has nothing to overlap its misses with but its own later ones. So a scout guesses
    /// the rows that it will reach, and fetches their lines. A step shrinks a guess's error.
    #[inline(always)]
    fn scout_ahead<S: Symbol, const FLAT: bool>(
        &self,
        view: View<impl Line>,
        scout: &mut Search<S>,
    ) {
        if FLAT || scout.node == Target::ROOT {
            let code = self.take_code(&mut scout.rest);
            if code == 0 {
                scout.rest = &[];
                return;
            }
            scout.path = if FLAT {
                u64::from(code - 1)
            } else {
                self.shape.path(code)
            };
        }
        let digit = scout.path as usize & 3;
        scout.low = view.guess(digit, scout.low);
        if !FLAT {
            let edge = self.shape.edge(scout.node, digit);
            scout.low = scout.low.wrapping_add(edge.beyond_root);
            scout.node = select_unpredictable(edge.target.is_leaf(), Target::ROOT, edge.target);
            scout.path >>= 2;
        }
        view.prefetch_around(scout.low);
    }

    #[inline(always)]
    pub(super) fn step<S: Symbol, const FLAT: bool>(
        &self,
        view: View<impl Line>,
        search: &mut Search<S>,
    ) {
        if FLAT {
            self.step_over_letter(view, search);
        } else {
            self.step_down_tree(view, search);
        }
    }

    /// Takes the last of `letters`, and gives its code.
    #[inline(always)]
    pub(super) fn take_code<S: Symbol>(&self, letters: &mut &[S]) -> u32 {
        letters
            .split_off_last()
            .map_or(0, |letter| letter.code(&self.outline.codes))
    }

    #[inline(always)]
    fn step_over_letter<S: Symbol>(&self, view: View<impl Line>, search: &mut Search<S>) {
        let code = self.take_code(&mut search.rest);
        if code == 0 {
            search.high = 0;
            return;
        }
        let digit = (code - 1) as usize & 3;
        search.low = view.follow_root(digit, search.low);
        search.high = view.follow_root(digit, search.high);
    }

    /// Goes down one level of the wavelet tree.
    #[inline(always)]
    fn step_down_tree<S: Symbol>(&self, view: View<impl Line>, search: &mut Search<S>) {
        // Whether a new letter starts here cannot be predicted, so both cases are computed.
        let fresh = search.node == Target::ROOT;
        let code = search
            .rest
            .last()
            .map_or(0, |letter| letter.code(&self.outline.codes));
        if fresh & (code == 0) {
            search.high = 0;
            return;
        }
        let path = select_unpredictable(fresh, self.shape.path(code), search.path);
        let digit = path as usize & 3;
        let edge = self.shape.edge(search.node, digit);
        search.rest = &search.rest[..search.rest.len() - usize::from(fresh)];
        search.low = view.follow(edge, digit, search.low);
        search.high = view.follow(edge, digit, search.high);
        search.node = select_unpredictable(edge.target.is_leaf(), Target::ROOT, edge.target);
        search.path = path >> 2;
    }

    pub fn run_steps(&self, steps: impl StepLoop) {
        self.lines.expect(steps.steps());
        with_view!(self.lines, view => steps.run(view));
    }

    /// Calls `visit` with each letter that precedes more than `least` of `rows`, and its rows.
    pub fn common_extensions(&self, rows: Rows, least: u64, mut visit: impl FnMut(u32, Rows)) {
        let mut pending: SmallVec<[_; 16]> = smallvec![(Target::ROOT, rows)];
        while let Some((node, range)) = pending.pop() {
            for digit in 0..4 {
                let edge = self.shape.edge(node, digit);
                let low = with_view!(self.lines, view => view.follow(edge, digit, range.start));
                let high = with_view!(self.lines, view => view.follow(edge, digit, range.end));
                if high.saturating_sub(low) <= least {
                    continue;
                }
                if edge.target.is_leaf() {
                    visit(edge.target.number(), self.outline.checked(low..high));
                } else {
                    pending.push((edge.target, low..high));
                }
            }
        }
    }
}
