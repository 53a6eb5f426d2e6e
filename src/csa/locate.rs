//! From rows to text positions.
//!
//! Every `sample`-th position is marked, so a row reaches a mark or a head in fewer than `sample`
//! LF steps. Rows walk together and prefetch their next lines together, so their misses overlap.

use rayon::prelude::*;

use super::Csa;
use super::descend::Walker;
use super::lines::{Line, View, with_view};
use super::shape::Target;
use crate::Result;
use crate::bwt::Rows;
use crate::succinct::bits::ones_of;

/// A row on its way, and above it the slot for its result. One word keeps the loop short.
#[derive(Clone, Copy)]
struct Walk(u64);

impl Walk {
    const SLOT: u64 = 1 << 44;

    #[inline(always)]
    fn new(slot: usize, row: u64) -> Self {
        Self(slot as u64 * Self::SLOT).at(row)
    }

    #[inline(always)]
    fn at(self, row: u64) -> Self {
        Self(self.0 / Self::SLOT * Self::SLOT + row % Self::SLOT)
    }

    #[inline(always)]
    fn row(self) -> u64 {
        self.0 % Self::SLOT
    }

    #[inline(always)]
    fn slot(self) -> usize {
        (self.0 / Self::SLOT) as usize
    }
}

/// Up to `N` rows that walk together.
struct Walks<'a, const N: usize> {
    /// By slot: the steps that a walk took, and in the end its position.
    results: &'a mut [u64],
    steps: u64,
    /// The first `active` are still walking: before this round's step, and after it.
    current: [Walk; N],
    next: [Walk; N],
    active: usize,
    /// For every 64 walks, those that stop in this round, and those that may.
    stopping: [u64; 16],
    suspects: [u64; 16],
    /// The walks that have reached a mark in their line.
    marked: [Walk; N],
    marked_len: usize,
}

impl Csa {
    /// Replaces each row by its position.
    pub fn locate(&self, rows: &mut [u64]) -> Result<()> {
        if self.try_locate(rows) {
            Ok(())
        } else {
            Err(self.outline.damaged())
        }
    }

    /// Appends the position of each row. Very many are shared among the threads.
    pub fn locate_ranges(&self, ranges: &[Rows], positions: &mut Vec<u64>) -> Result<()> {
        let first = positions.len();
        for rows in ranges {
            positions.extend(rows.clone());
        }
        let rows = &mut positions[first..];
        if rows.len() > 1 << 16 && rayon::current_num_threads() > 1 {
            let shares = rows.par_chunks_mut(1 << 14);
            return shares.try_for_each(|rows| self.locate(rows));
        }
        self.locate(rows)
    }

    pub fn position_of(&self, row: u64) -> Result<u64> {
        let mut position = [row];
        self.locate(&mut position)?;
        Ok(position[0])
    }

    /// False if the index is damaged.
    pub(super) fn try_locate(&self, rows: &mut [u64]) -> bool {
        self.lines.expect(rows.len() as u64 * (self.sample / 2));
        // Larger lots overlap more misses, but cost more to set up.
        match rows.len() {
            ..=16 => self.locate_in_lots::<16>(rows),
            17..=256 => self.locate_in_lots::<256>(rows),
            _ => self.locate_in_lots::<1024>(rows),
        }
    }

    fn locate_in_lots<const N: usize>(&self, rows: &mut [u64]) -> bool {
        rows.chunks_mut(N).all(|rows| {
            if self.shape.is_flat() {
                with_view!(self.lines, view => self.locate_walks::<N, true>(view, rows))
            } else {
                with_view!(self.lines, view => self.locate_walks::<N, false>(view, rows))
            }
        })
    }

    #[inline(always)]
    fn locate_walks<const N: usize, const FLAT: bool>(
        &self,
        view: View<impl Line>,
        rows: &mut [u64],
    ) -> bool {
        let mut walks = Walks::<N> {
            active: rows.len(),
            results: rows,
            steps: 0,
            current: [Walk(0); N],
            next: [Walk(0); N],
            marked: [Walk(0); N],
            marked_len: 0,
            stopping: [0; 16],
            suspects: [0; 16],
        };
        for (slot, &row) in walks.results.iter().enumerate() {
            walks.next[slot] = Walk::new(slot, row);
        }
        while walks.active > 0 {
            if walks.steps == self.sample {
                return false;
            }
            walks.step_over_root(view);
            walks.keep_marked();
            self.settle_suspects(view, &mut walks);
            walks.drop_stopping();
            if !FLAT {
                self.step_down_from_root(view, &mut walks);
            }
            walks.steps += 1;
        }
        self.add_samples(view, &mut walks);
        rows.iter().all(|&position| position < self.outline.span)
    }

    /// Stops the suspects that stand on a head or on a mark that spilled, and corrects the others' steps.
    #[inline(always)]
    fn settle_suspects<const N: usize>(&self, view: View<impl Line>, walks: &mut Walks<N>) {
        let mut indices = [0u16; N];
        let mut len = 0;
        for chunk in 0..walks.active.div_ceil(64) {
            for bit in ones_of(walks.suspects[chunk]) {
                indices[len % N] = (64 * chunk + bit) as u16;
                len += 1;
            }
        }
        let indices = indices[..len].iter().map(|&index| usize::from(index) % N);
        let rows = indices.clone().map(|index| walks.current[index].row());
        self.samples.prefetch_spilled(rows);
        for index in indices {
            let walk = walks.current[index];
            let row = walk.row();
            if let Some(position) = self.position_listed_aside(view, row) {
                walks.results[walk.slot()] = position.wrapping_add(walks.steps);
                walks.stopping[index / 64] |= 1 << (index % 64);
            } else if view.has_heads(row) {
                walks.next[index] = walk.at(view.follow_root(view.digit(row), row));
            }
        }
    }

    /// Finishes the steps of an alphabet whose letters take several levels of the wavelet tree.
    #[inline(always)]
    fn step_down_from_root<const N: usize>(&self, view: View<impl Line>, walks: &mut Walks<N>) {
        let mut walkers = [Walker::default(); N];
        let walkers = &mut walkers[..walks.active];
        for (index, walker) in walkers.iter_mut().enumerate() {
            let digit = view.digit(walks.current[index].row());
            walker.at = walks.next[index].row();
            walker.target = self.shape.edge(Target::ROOT, digit).target;
        }
        self.descend::<N>(view, walkers);
        for (next, walker) in walks.next.iter_mut().zip(walkers) {
            *next = next.at(walker.at);
        }
    }

    /// The position of a head, or of a row whose mark has spilled.
    #[inline(always)]
    fn position_listed_aside(&self, view: View<impl Line>, row: u64) -> Option<u64> {
        if let Some(head) = view.head_number(row) {
            return Some(self.samples.heads.get(head));
        }
        if !view.may_have_spilled(row) {
            return None;
        }
        Some(self.samples.spilled_at(row)?.wrapping_mul(self.sample))
    }

    /// Turns the steps of the walks that reached a mark into positions.
    #[inline(always)]
    fn add_samples<const N: usize>(&self, view: View<impl Line>, walks: &mut Walks<N>) {
        let samples = &self.samples.marked;
        let marked = &mut walks.marked[..walks.marked_len];
        for walk in &*marked {
            view.prefetch_marks_before(walk.row());
        }
        for walk in &mut *marked {
            let mark = view.marks_before(walk.row());
            samples.prefetch(mark);
            *walk = walk.at(mark);
        }
        for walk in marked {
            let position = samples.get(walk.row()).wrapping_mul(self.sample);
            walks.results[walk.slot()] = position.wrapping_add(walks.results[walk.slot()]);
        }
    }
}

impl<const N: usize> Walks<'_, N> {
    /// Takes every walk's step as if there were no heads, and notes which need a closer look. A
    /// branch here would be mispredicted once a walk.
    #[inline(always)]
    fn step_over_root(&mut self, view: View<impl Line>) {
        for (walk, next) in self.current.iter_mut().zip(&self.next[..self.active]) {
            *walk = *next;
            view.prefetch(walk.row());
        }
        for (chunk, next) in self.next[..self.active].chunks_mut(64).enumerate() {
            for walk in &*next {
                view.prefetch_near(walk.row());
            }
            let mut marked = 0;
            let mut suspects = 0;
            for (bit, next) in next.iter_mut().enumerate() {
                // A walk that damage has led astray stays there, until it has taken too many steps.
                let Some(spot) = view.spot(next.row()) else {
                    std::hint::cold_path();
                    continue;
                };
                marked |= u64::from(spot.is_marked()) << bit;
                suspects |= u64::from(spot.has_heads() | spot.may_have_spilled()) << bit;
                *next = next.at(spot.follow_past_heads(spot.digit()));
            }
            self.stopping[chunk] = marked;
            self.suspects[chunk] = suspects & !marked;
        }
    }

    #[inline(always)]
    fn keep_marked(&mut self) {
        for chunk in 0..self.active.div_ceil(64) {
            for bit in ones_of(self.stopping[chunk]) {
                let walk = self.current[(64 * chunk + bit) % N];
                self.results[walk.slot()] = self.steps;
                self.marked[self.marked_len % N] = walk;
                self.marked_len += 1;
            }
        }
    }

    /// From the back, so that the walk which fills a gap is one that goes on.
    #[inline(always)]
    fn drop_stopping(&mut self) {
        for chunk in (0..self.active.div_ceil(64)).rev() {
            for from_top in ones_of(self.stopping[chunk].reverse_bits()) {
                let index = (64 * chunk + 63 - from_top) % N;
                self.active -= 1;
                self.current[index] = self.current[self.active % N];
                self.next[index] = self.next[self.active % N];
            }
        }
    }
}
