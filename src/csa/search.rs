//! Backward search, for one pattern and for many at once.

use std::collections::VecDeque;

use super::lines::View;
use super::shape::Target;
use super::{Csa, Rows};
use crate::sys::cpu::dispatch;
use crate::text::codes::Symbol;

/// Searches in flight. Each prefetches its next line while the others take their turns.
const LANES: usize = 128;
/// Letters left at which the cheaper steps of a `Narrow` repay moving to one.
const WORTH_NARROWING: usize = 5;

#[derive(Clone, Copy)]
struct Lane<'p, S> {
    low: u64,
    high: u64,
    /// The letters still to match.
    rest: &'p [S],
    slot: usize,
    /// Inside a letter: the node reached and the digits left.
    node: Target,
    path: u64,
}

/// A search over four letters that is down to one row, and so only follows that row's letters.
#[derive(Clone, Copy)]
struct Narrow<'p, S> {
    row: u64,
    /// The letters still to match, at least one.
    rest: &'p [S],
    slot: usize,
}

impl Csa {
    /// The rows of the suffixes that start with `pattern`; none if it is empty.
    pub fn search<S: Symbol>(&self, pattern: &[S]) -> Rows {
        dispatch(
            #[inline(always)]
            || {
                let (entry, rest) = self.split_end(pattern);
                self.extend_inline(self.look_up(entry, rest), rest)
            },
        )
    }

    /// The rows of `letters` followed by the string of `rows`.
    pub fn extend<S: Symbol>(&self, rows: Rows, letters: &[S]) -> Rows {
        dispatch(
            #[inline(always)]
            || self.extend_inline(rows, letters),
        )
    }

    #[inline(always)]
    fn extend_inline<S: Symbol>(&self, rows: Rows, letters: &[S]) -> Rows {
        let view = self.lines.view();
        let mut lane = Lane::new(rows, letters, 0);
        if self.shape.is_flat() {
            while !lane.is_done() {
                self.step_flat(view, &mut lane);
            }
        }
        while !lane.is_done() {
            self.step_tree(view, &mut lane);
        }
        self.checked(lane.low..lane.high)
    }

    /// Calls `found` with the number and the rows of each of `count` patterns, in any order.
    pub fn search_many<'p, S: Symbol + 'p>(
        &self,
        count: usize,
        pattern: impl Fn(usize) -> &'p [S],
        mut found: impl FnMut(usize, Rows),
    ) {
        let view = self.lines.view();
        // Table entries are fetched a round of patterns before their searches start.
        let prepare = |number: usize| {
            let (entry, rest) = self.split_end(pattern(number));
            self.prefixes.prefetch(entry.unwrap_or(0));
            (entry, rest)
        };
        let room = count.min(LANES);
        let mut ahead: VecDeque<_> = (0..room).map(prepare).collect();
        let mut lanes = Vec::with_capacity(room);
        let mut narrow = Vec::with_capacity(room);
        let mut next = 0;
        while lanes.len() + narrow.len() > 0 || next < count {
            while lanes.len() + narrow.len() < room
                && let Some((entry, rest)) = ahead.pop_front()
            {
                if next + room < count {
                    ahead.push_back(prepare(next + room));
                }
                match Lane::new(self.look_up(entry, rest), rest, next) {
                    lane if lane.is_done() => found(next, self.checked(lane.low..lane.high)),
                    lane => {
                        view.prefetch(lane.low);
                        view.prefetch(lane.high);
                        lanes.push(lane);
                    }
                }
                next += 1;
            }
            if self.shape.is_flat() {
                dispatch(
                    #[inline(always)]
                    || self.step_narrow(&mut narrow, &mut found),
                );
                dispatch(
                    #[inline(always)]
                    || self.step_lanes::<S, true>(&mut lanes, &mut narrow, &mut found),
                );
            } else {
                dispatch(
                    #[inline(always)]
                    || self.step_lanes::<S, false>(&mut lanes, &mut narrow, &mut found),
                );
            }
        }
    }

    /// Takes one step in each lane, and keeps those that go on with several rows.
    #[inline(always)]
    fn step_lanes<'p, S: Symbol, const FLAT: bool>(
        &self,
        lanes: &mut Vec<Lane<'p, S>>,
        narrow: &mut Vec<Narrow<'p, S>>,
        found: &mut impl FnMut(usize, Rows),
    ) {
        let view = self.lines.view();
        retain_stepped(
            lanes,
            #[inline(always)]
            |lane| {
                if FLAT {
                    self.step_flat(view, lane);
                } else {
                    self.step_tree(view, lane);
                }
                view.prefetch(lane.low);
                if lane.low >= lane.high
                    || (lane.rest.is_empty() && (FLAT || lane.node == Target::ROOT))
                {
                    found(lane.slot, self.checked(lane.low..lane.high));
                } else if FLAT && lane.high - lane.low == 1 && lane.rest.len() >= WORTH_NARROWING {
                    narrow.push(Narrow {
                        row: lane.low,
                        rest: lane.rest,
                        slot: lane.slot,
                    });
                } else {
                    view.prefetch(lane.high);
                    return true;
                }
                false
            },
        );
    }

    #[inline(always)]
    fn step_narrow<S: Symbol>(
        &self,
        lanes: &mut Vec<Narrow<S>>,
        found: &mut impl FnMut(usize, Rows),
    ) {
        let view = self.lines.view();
        retain_stepped(
            lanes,
            #[inline(always)]
            |lane| {
                let code = lane
                    .rest
                    .split_off_last()
                    .map_or(0, |letter| letter.code(&self.codes));
                let (row, matches) = view.follow_row(code.wrapping_sub(1) as usize & 3, lane.row);
                let matches = matches && code != 0;
                lane.row = row;
                view.prefetch(row);
                if matches && !lane.rest.is_empty() {
                    return true;
                }
                std::hint::cold_path();
                found(
                    lane.slot,
                    self.checked(row..row.wrapping_add(matches.into())),
                );
                false
            },
        );
    }

    /// The prefix table's entry for the pattern's last letters, unless the pattern is too short
    /// for the table, and the letters before them.
    #[inline(always)]
    fn split_end<'p, S: Symbol>(&self, pattern: &'p [S]) -> (Option<u64>, &'p [S]) {
        let split = pattern
            .len()
            .checked_sub(self.prefix_letters)
            .filter(|_| self.prefix_letters > 0);
        let Some((rest, end)) = split.map(|split| pattern.split_at(split)) else {
            return (None, pattern);
        };
        let sigma = u64::from(self.codes.sigma());
        let mut number = 0u64;
        let mut absent = false;
        for letter in end {
            let code = letter.code(&self.codes);
            absent |= code == 0;
            number = number
                .wrapping_mul(sigma)
                .wrapping_add(code.wrapping_sub(1).into());
        }
        // An absent letter is left for the search itself to fail on.
        if absent {
            (None, pattern)
        } else {
            (Some(number.wrapping_mul(2)), rest)
        }
    }

    /// The rows that a search starts from.
    #[inline(always)]
    fn look_up<S>(&self, entry: Option<u64>, rest: &[S]) -> Rows {
        match entry {
            Some(at) => self.prefixes.get(at)..self.prefixes.get(at + 1),
            None => 0..if rest.is_empty() { 0 } else { self.rows },
        }
    }

    #[inline(always)]
    fn step_flat<S: Symbol>(&self, view: View, lane: &mut Lane<S>) {
        match lane
            .rest
            .split_off_last()
            .map_or(0, |letter| letter.code(&self.codes))
        {
            0 => lane.high = 0,
            code => {
                let digit = (code - 1) as usize & 3;
                lane.low = view.follow_root(digit, lane.low);
                lane.high = view.follow_root(digit, lane.high);
            }
        }
    }

    /// Goes down one level of the wavelet tree.
    #[inline(always)]
    fn step_tree<S: Symbol>(&self, view: View, lane: &mut Lane<S>) {
        // Whether a new letter starts here cannot be predicted, so both cases are computed.
        let fresh = lane.node == Target::ROOT;
        let code = lane
            .rest
            .last()
            .map_or(0, |letter| letter.code(&self.codes));
        if fresh & (code == 0) {
            lane.high = 0;
            return;
        }
        let path = std::hint::select_unpredictable(fresh, self.shape.path(code), lane.path);
        lane.rest = &lane.rest[..lane.rest.len() - usize::from(fresh)];
        let digit = path as usize & 3;
        let edge = self.shape.edge(lane.node, digit);
        lane.low = edge.offset.wrapping_add(view.rank(digit, lane.low));
        lane.high = edge.offset.wrapping_add(view.rank(digit, lane.high));
        lane.node =
            std::hint::select_unpredictable(edge.target.is_leaf(), Target::ROOT, edge.target);
        lane.path = path >> 2;
    }

    #[inline(always)]
    pub(super) fn checked(&self, rows: Rows) -> Rows {
        if rows.start < rows.end && rows.end <= self.rows {
            rows
        } else {
            0..0
        }
    }

    /// Calls `visit` with each letter that precedes more than `least` of `rows`, and its rows.
    pub fn common_extensions(&self, rows: Rows, least: u64, mut visit: impl FnMut(u32, Rows)) {
        let view = self.lines.view();
        let mut pending: smallvec::SmallVec<[_; 16]> = smallvec::smallvec![(Target::ROOT, rows)];
        while let Some((node, range)) = pending.pop() {
            for digit in 0..4 {
                let edge = self.shape.edge(node, digit);
                let [low, high] = [range.start, range.end]
                    .map(|at| edge.offset.wrapping_add(view.rank(digit, at)));
                if high.saturating_sub(low) <= least {
                    continue;
                }
                if edge.target.is_leaf() {
                    visit(edge.target.number(), self.checked(low..high));
                } else {
                    pending.push((edge.target, low..high));
                }
            }
        }
    }
}

/// As `Vec::retain_mut`, but a dropped lane costs one move, since the last takes its place.
#[inline(always)]
fn retain_stepped<T: Copy>(lanes: &mut Vec<T>, mut step: impl FnMut(&mut T) -> bool) {
    let mut kept = &mut lanes[..];
    let mut index = 0;
    while let Some(lane) = kept.get_mut(index) {
        if step(lane) {
            index += 1;
        } else {
            let last = kept.len() - 1;
            kept[index] = kept[last];
            kept = &mut kept[..last];
        }
    }
    lanes.truncate(index);
}

impl<'p, S> Lane<'p, S> {
    #[inline(always)]
    fn new(rows: Rows, rest: &'p [S], slot: usize) -> Self {
        Self {
            low: rows.start,
            high: rows.end,
            rest,
            slot,
            node: Target::ROOT,
            path: 0,
        }
    }

    #[inline(always)]
    fn is_done(&self) -> bool {
        self.low >= self.high || (self.rest.is_empty() && self.node == Target::ROOT)
    }
}
