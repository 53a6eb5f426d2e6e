//! From rows to text positions.
//!
//! Every `sample`-th position is marked, so a row reaches a mark or a head in fewer than `sample`
//! LF steps. Rows walk together and prefetch their next lines together, so their misses overlap.

use super::Csa;
use super::lines::View;
use super::shape::Target;
use crate::Result;
use crate::sys::cpu::dispatch;

#[cfg(test)]
thread_local! {
    /// Occurrences that this thread has located or added up.
    pub static LOCATED: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

/// A walk's result is its last row, and above this bit its number of steps.
const STEP_SHIFT: u32 = 44;
/// Set on a result whose low bits are already a position.
const RESOLVED: u64 = 1 << 63;

#[derive(Clone, Copy, Default)]
pub struct Walker {
    pub at: u64,
    pub slot: u32,
    /// After a step, the leaf of the letter stepped over.
    pub target: Target,
}

impl Csa {
    /// Replaces each row by its position.
    pub fn locate(&self, rows: &mut [u64]) -> Result<()> {
        #[cfg(test)]
        LOCATED.set(LOCATED.get() + rows.len() as u64);
        // Larger groups overlap more misses, but cost more to set up.
        let sound = match rows.len() {
            ..=16 => self.locate_in_groups::<16>(rows),
            17..=256 => self.locate_in_groups::<256>(rows),
            _ => self.locate_in_groups::<1024>(rows),
        };
        if sound { Ok(()) } else { Err(self.damaged()) }
    }

    fn locate_in_groups<const N: usize>(&self, rows: &mut [u64]) -> bool {
        rows.chunks_mut(N).all(|rows| {
            if self.shape.is_flat() {
                dispatch(
                    #[inline(always)]
                    || self.locate_group::<N, true>(rows),
                )
            } else {
                dispatch(
                    #[inline(always)]
                    || self.locate_group::<N, false>(rows),
                )
            }
        })
    }

    #[inline(always)]
    fn locate_group<const N: usize, const FLAT: bool>(&self, rows: &mut [u64]) -> bool {
        let view = self.lines.view();
        let mut walkers = [Walker::default(); N];
        let mut results = [0; N];
        for ((slot, walker), &row) in (0..).zip(&mut walkers).zip(&*rows) {
            walker.at = row;
            walker.slot = slot;
        }
        let mut active = rows.len();
        let mut steps = 0;
        while active > 0 {
            if steps == self.sample {
                return false;
            }
            for walker in &walkers[..active] {
                view.prefetch(walker.at);
            }
            let mut kept = 0;
            for index in 0..active {
                let Walker { at, slot, .. } = walkers[index % N];
                let line = view.line(at);
                if let Some(head) = view.head_number(at) {
                    results[slot as usize % N] =
                        RESOLVED | self.head_positions.get(head).wrapping_add(steps);
                    continue;
                }
                // Every walker records itself and takes its step; a marked one is then not kept.
                // That spares a branch which would be mispredicted once a walk.
                results[slot as usize % N] = steps << STEP_SHIFT | at;
                let digit = line.digit(at);
                let next = view.follow_root(digit, at);
                let walks_on = !line.is_marked(at);
                walkers[kept % N] = Walker {
                    at: next,
                    slot,
                    target: if FLAT {
                        Target::ROOT
                    } else {
                        self.shape.edge(Target::ROOT, digit).target
                    },
                };
                kept += usize::from(walks_on);
            }
            active = kept;
            steps += 1;
            if !FLAT {
                self.descend::<N>(view, &mut walkers[..active]);
            }
        }
        let results = &results[..rows.len()];
        for (row, &result) in rows.iter_mut().zip(results) {
            *row = view.marks_before(result % (1 << STEP_SHIFT));
            self.sa_samples.prefetch(*row);
        }
        for (row, &result) in rows.iter_mut().zip(results) {
            *row = match result & RESOLVED {
                0 => self
                    .sa_samples
                    .get(*row)
                    .wrapping_mul(self.sample)
                    .wrapping_add(result >> STEP_SHIFT),
                _ => result & !RESOLVED,
            };
        }
        rows.iter().all(|&position| position < self.span)
    }

    /// Takes up to `N` walkers from their nodes down to leaves, a level at a time.
    #[inline(always)]
    pub(super) fn descend<const N: usize>(&self, view: View, walkers: &mut [Walker]) {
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
                let digit = view.line(walker.at).digit(walker.at);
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
