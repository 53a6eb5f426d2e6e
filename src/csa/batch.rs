//! Many searches at once. The lines of some are fetched while the others take their turns.

use super::Csa;
use super::compare::Candidates;
use super::lines::{Line, View, with_view};
use super::prefixes::Entry;
use super::search::Search;
use crate::bwt::{Found, Rows};

use crate::sys::cpu::prefetch;
use crate::text::codes::Symbol;

/// Searches in flight.
const LANES: usize = 128;
/// Searches whose entries in the prefix table are being fetched: first their place, then themselves.
const AHEAD: usize = 64;
/// Letters left at which the cheaper steps of a `Narrow` repay moving to one.
const WORTH_NARROWING: usize = 5;
/// About those of a short pattern.
const USUAL_STEPS: u64 = 8;
/// Rows that are located together, to be compared with the text.
const CANDIDATES: usize = 1024;

#[derive(Clone, Copy)]
struct Lane<'p, S> {
    search: Search<'p, S>,
    number: usize,
    /// The letters that were left at the start.
    length: usize,
}

/// A search over four letters that is down to one row, and so only follows that row's letters.
#[derive(Clone, Copy)]
struct Narrow<'p, S> {
    row: u64,
    /// The letters still to match, at least one.
    rest: &'p [S],
    number: usize,
}

struct Batch<'p, S, P, F> {
    csa: &'p Csa,
    patterns: &'p [P],
    found: F,
    /// The number of the next pattern to start.
    next: usize,
    /// Those of the next patterns, by number modulo `AHEAD`.
    entries: [Entry; AHEAD],
    lanes: Vec<Lane<'p, S>>,
    narrow: Vec<Narrow<'p, S>>,
    candidates: Candidates<'p, S>,
}

impl Csa {
    /// Calls `found` with the number and the occurrences of each pattern that has any, in any order.
    pub fn search_many<S: Symbol, P: AsRef<[S]>>(
        &self,
        patterns: &[P],
        found: impl FnMut(usize, Found),
    ) {
        self.lines.expect(patterns.len() as u64 * USUAL_STEPS);
        with_view!(self.lines, view => self.prefixes.expect(patterns.len(), view));
        let room = patterns.len().min(LANES);
        let mut batch = Batch {
            csa: self,
            patterns,
            found,
            next: 0,
            entries: [Entry::default(); AHEAD],
            lanes: Vec::with_capacity(room),
            narrow: Vec::with_capacity(room),
            candidates: Candidates::new(),
        };
        for number in 0..AHEAD {
            batch.fetch_entry(number);
        }
        for entry in batch.entries.iter().take(patterns.len().min(AHEAD / 2)) {
            self.prefixes.prefetch(entry);
        }
        while batch.next < patterns.len() || batch.in_flight() > 0 {
            with_view!(self.lines, view => batch.fill_lanes(view));

            if self.shape.is_flat() {
                with_view!(self.lines, view => batch.step_narrow(view));
                with_view!(self.lines, view => batch.step_lanes::<true>(view));
            } else {
                with_view!(self.lines, view => batch.step_lanes::<false>(view));
            }
            if batch.candidates.len() + LANES > CANDIDATES {
                batch.compare_candidates();
            }
        }
        batch.compare_candidates();
    }

    #[inline(always)]
    fn report(&self, number: usize, rows: Rows, found: &mut impl FnMut(usize, Found)) {
        let rows = self.outline.checked(rows);
        if !rows.is_empty() {
            found(number, Found::Rows(rows));
        }
    }
}

impl<S: Symbol, P: AsRef<[S]>, F: FnMut(usize, Found)> Batch<'_, S, P, F> {
    fn in_flight(&self) -> usize {
        self.lanes.len() + self.narrow.len()
    }

    #[inline(always)]
    fn fetch_entry(&mut self, number: usize) {
        if let Some(later) = self.patterns.get(number + AHEAD / 4).map(P::as_ref) {
            prefetch(later, later.len().wrapping_sub(1));
        }
        if let Some(pattern) = self.patterns.get(number)
            && !self.csa.short.has(pattern.as_ref())
        {
            let entry = self
                .csa
                .prefixes
                .entry(pattern.as_ref(), &self.csa.outline.codes);
            self.csa.prefixes.prefetch_directory(&entry);
            self.entries[number % AHEAD] = entry;
        }
    }

    #[inline(always)]
    fn fill_lanes(&mut self, view: View<impl Line>) {
        while self.in_flight() < LANES
            && let Some(pattern) = self.patterns.get(self.next)
        {
            let number = self.next;
            let pattern = pattern.as_ref();
            let entry = self.entries[number % AHEAD];
            self.fetch_entry(number + AHEAD);
            self.next += 1;
            if self.csa.short.has(pattern) {
                self.csa
                    .report(number, self.csa.rows_of_short(pattern), &mut self.found);
                continue;
            }
            self.csa
                .prefixes
                .prefetch(&self.entries[(number + AHEAD / 2) % AHEAD]);
            let search = self.csa.start(pattern, &entry);
            if search.is_done::<true>() {
                self.csa
                    .report(number, search.low..search.high, &mut self.found);
                continue;
            }
            view.prefetch(search.low);
            view.prefetch(search.high);
            self.lanes.push(Lane {
                search,
                number,
                length: search.rest.len(),
            });
        }
    }

    /// Takes one step in each lane, and keeps those that go on with several rows.
    #[inline(always)]
    fn step_lanes<const FLAT: bool>(&mut self, view: View<impl Line>) {
        let csa = self.csa;
        let cost = csa.cost_of_comparing();
        retain_stepped(
            &mut self.lanes,
            #[inline(always)]
            |lane| {
                view.prefetch(lane.search.low);
                view.prefetch(lane.search.high);
            },
            #[inline(always)]
            |lane| view.prefetch_near(lane.search.low),
            #[inline(always)]
            |lane| {
                let Lane {
                    search,
                    number,
                    length,
                } = lane;
                let rows_before = search.rows();
                csa.step::<S, FLAT>(view, search);
                let rest = search.rest;
                let worth_narrowing = (WORTH_NARROWING as u64..cost).contains(&(rest.len() as u64));
                if search.is_done::<FLAT>() {
                    csa.report(*number, search.low..search.high, &mut self.found);
                } else if search.should_compare::<FLAT>(cost, rows_before, *length) {
                    self.candidates.push(
                        csa.outline.checked(search.low..search.high),
                        rest,
                        *number,
                    );
                } else if FLAT && search.rows() == 1 && worth_narrowing {
                    view.prefetch(search.low);
                    self.narrow.push(Narrow {
                        row: search.low,
                        rest,
                        number: *number,
                    });
                } else {
                    return true;
                }
                false
            },
        );
    }

    #[inline(always)]
    fn step_narrow(&mut self, view: View<impl Line>) {
        let csa = self.csa;
        retain_stepped(
            &mut self.narrow,
            #[inline(always)]
            |lane| view.prefetch(lane.row),
            #[inline(always)]
            |_| {},
            #[inline(always)]
            |lane| {
                let digit = csa.take_code(&mut lane.rest).wrapping_sub(1) as usize;
                if digit < 4
                    && let Some(row) = view.follow_root_if_own(digit, lane.row)
                {
                    lane.row = row;
                    if !lane.rest.is_empty() {
                        return true;
                    }
                    std::hint::cold_path();
                    csa.report(lane.number, row..row.wrapping_add(1), &mut self.found);
                }
                false
            },
        );
    }

    fn compare_candidates(&mut self) {
        self.candidates.drain(self.csa, |number, start| {
            (self.found)(number, Found::At(start))
        });
    }
}

/// Gives the lanes a turn each, and drops those for which `step` says false. The last lane takes
/// the place of a dropped one, and misses this turn.
#[inline(always)]
fn retain_stepped<T: Copy>(
    lanes: &mut Vec<T>,
    prefetch: impl Fn(&T),
    prefetch_near: impl Fn(&T),
    mut step: impl FnMut(&mut T) -> bool,
) {
    // A prefetch whose address is long known starts sooner than one that waits for a step's result.
    const LEAD: usize = 40;
    const NEAR_LEAD: usize = 8;
    let mut kept = &mut lanes[..];
    let mut index = 0;
    while index < kept.len() {
        if let Some(later) = kept.get(index + LEAD) {
            prefetch(later);
        }
        if let Some(soon) = kept.get(index + NEAR_LEAD) {
            prefetch_near(soon);
        }
        if !step(&mut kept[index]) {
            let last = kept.len() - 1;
            kept[index] = kept[last];
            kept = &mut kept[..last];
        }
        index += 1;
    }
    kept.iter().take(LEAD).for_each(prefetch);
    let len = kept.len();
    lanes.truncate(len);
}
