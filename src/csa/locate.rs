//! From rows to text positions.
//!
//! Every `sample`-th position is marked, so a row reaches a mark or a head in fewer than `sample`
//! LF steps. Rows walk together and prefetch their next lines together, so their misses overlap.

use std::hint::select_unpredictable;

use super::Csa;
use super::lines::{Line, View, with_view};
use super::shape::Target;
use crate::Result;

#[cfg(test)]
thread_local! {
    /// Occurrences that this thread has located or added up.
    pub static LOCATED: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

#[derive(Clone, Copy, Default)]
pub struct Walker {
    pub at: u64,
    pub slot: u32,
    /// After a step, the leaf of the letter stepped over.
    pub target: Target,
}

/// Where a walk has stopped, in one word: a row or a position, and above it the steps taken.
#[derive(Clone, Copy)]
struct Stop(u64);

impl Stop {
    const STEP: u64 = 1 << 44;
    const IS_POSITION: u64 = 1 << 63;

    #[inline(always)]
    fn at_mark(row: u64, steps: u64) -> Self {
        Self((steps * Self::STEP) | row)
    }

    #[inline(always)]
    fn at_position(position: u64, steps: u64) -> Self {
        Self(Self::IS_POSITION | position.wrapping_add(steps))
    }

    #[inline(always)]
    fn row(self) -> u64 {
        self.0 % Self::STEP
    }

    /// `marked` is the position of its row, if it has stopped at a mark.
    #[inline(always)]
    fn start(self, marked: u64) -> u64 {
        let from_mark = marked.wrapping_add(self.0 / Self::STEP);
        select_unpredictable(
            self.0 >= Self::IS_POSITION,
            self.0 & !Self::IS_POSITION,
            from_mark,
        )
    }
}

/// Up to `N` rows that walk together.
struct Group<const N: usize> {
    walkers: [Walker; N],
    active: usize,
    stops: [Stop; N],
    steps: u64,
}

impl Csa {
    /// Replaces each row by its position.
    pub fn locate(&self, rows: &mut [u64]) -> Result<()> {
        #[cfg(test)]
        LOCATED.set(LOCATED.get() + rows.len() as u64);
        if self.locate_uncounted(rows) {
            Ok(())
        } else {
            Err(self.damaged())
        }
    }

    pub fn position_of(&self, row: u64) -> Result<u64> {
        let mut position = [row];
        self.locate(&mut position)?;
        Ok(position[0])
    }

    /// False if the index is damaged.
    pub(super) fn locate_uncounted(&self, rows: &mut [u64]) -> bool {
        // Larger groups overlap more misses, but cost more to set up.
        match rows.len() {
            ..=16 => self.locate_in_groups::<16>(rows),
            17..=256 => self.locate_in_groups::<256>(rows),
            _ => self.locate_in_groups::<1024>(rows),
        }
    }

    fn locate_in_groups<const N: usize>(&self, rows: &mut [u64]) -> bool {
        rows.chunks_mut(N).all(|rows| {
            if self.shape.is_flat() {
                with_view!(self.lines, view => self.locate_group::<N, true>(view, rows))
            } else {
                with_view!(self.lines, view => self.locate_group::<N, false>(view, rows))
            }
        })
    }

    #[inline(always)]
    fn locate_group<const N: usize, const FLAT: bool>(
        &self,
        view: View<impl Line>,
        rows: &mut [u64],
    ) -> bool {
        let mut group = Group::<N> {
            walkers: [Walker::default(); N],
            active: rows.len(),
            stops: [Stop(0); N],
            steps: 0,
        };
        for (slot, &row) in rows.iter().enumerate() {
            group.walkers[slot].at = row;
            group.walkers[slot].slot = slot as u32;
        }
        while group.active > 0 {
            if group.steps == self.sample {
                return false;
            }
            self.step_group::<N, FLAT>(view, &mut group);
            if !FLAT {
                self.descend::<N>(view, &mut group.walkers[..group.active]);
            }
        }
        let marked = &self.samples.marked;
        for (mark, stop) in rows.iter_mut().zip(&group.stops) {
            *mark = view.marks_before(stop.row());
            marked.prefetch(*mark);
        }
        for (mark, stop) in rows.iter_mut().zip(&group.stops) {
            *mark = stop.start(marked.get(*mark).wrapping_mul(self.sample));
        }
        rows.iter().all(|&position| position < self.span)
    }

    /// Takes each walker over the root, or stops it.
    #[inline(always)]
    fn step_group<const N: usize, const FLAT: bool>(
        &self,
        view: View<impl Line>,
        group: &mut Group<N>,
    ) {
        for walker in &group.walkers[..group.active] {
            view.prefetch(walker.at);
        }
        let steps = group.steps;
        let mut kept = 0;
        for index in 0..group.active {
            let Walker { at, slot, .. } = group.walkers[index % N];
            let stop = &mut group.stops[slot as usize % N];
            if let Some(position) = self.position_listed_aside(view, at) {
                *stop = Stop::at_position(position, steps);
                continue;
            }
            // Every walker records itself and takes its step; a marked one is then not kept. That
            // spares a branch which would be mispredicted once a walk.
            *stop = Stop::at_mark(at, steps);
            let digit = view.digit(at);
            let walks_on = !view.is_marked(at);
            let target = if FLAT {
                Target::ROOT
            } else {
                self.shape.edge(Target::ROOT, digit).target
            };
            group.walkers[kept % N] = Walker {
                at: view.follow_root(digit, at),
                slot,
                target,
            };
            kept += usize::from(walks_on);
        }
        group.active = kept;
        group.steps += 1;
    }

    /// The position of a head, or of a row whose mark has spilled.
    #[inline(always)]
    fn position_listed_aside(&self, view: View<impl Line>, row: u64) -> Option<u64> {
        if let Some(head) = view.head_number(row) {
            return Some(self.samples.heads.get(head));
        }
        if view.may_have_spilled(row) {
            std::hint::cold_path();
            return Some(self.samples.spilled_at(row)?.wrapping_mul(self.sample));
        }
        None
    }

    /// Takes up to `N` walkers from their nodes down to leaves, a level at a time.
    #[inline(always)]
    pub(super) fn descend<const N: usize>(&self, view: View<impl Line>, walkers: &mut [Walker]) {
        // The walkers that are not at a leaf yet.
        let mut inner = [0u16; N];
        let mut len = 0;
        for (index, walker) in (0..).zip(&*walkers) {
            inner[len % N] = index;
            len += usize::from(!walker.target.is_leaf());
        }
        while len > 0 {
            for &index in &inner[..len] {
                view.prefetch(walkers[usize::from(index)].at);
            }
            let mut kept = 0;
            for at in 0..len {
                let index = inner[at % N];
                let walker = &mut walkers[usize::from(index)];
                let digit = view.digit(walker.at);
                let edge = self.shape.edge(walker.target, digit);
                walker.at = edge.offset.wrapping_add(view.rank(digit, walker.at));
                walker.target = edge.target;
                inner[kept % N] = index;
                kept += usize::from(!edge.target.is_leaf());
            }
            len = kept;
        }
    }
}
