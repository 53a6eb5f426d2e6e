//! Finishing LF steps below the root of the wavelet tree, for many rows at once.

use super::Csa;
use super::lines::{Line, View};
use super::shape::Target;

#[derive(Clone, Copy, Default)]
pub struct Walker {
    pub at: u64,
    pub slot: u32,
    /// After a step, the leaf of the letter stepped over.
    pub target: Target,
}

impl Csa {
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
                walker.at = view.follow(edge, digit, walker.at);
                walker.target = edge.target;
                inner[kept % N] = index;
                kept += usize::from(!edge.target.is_leaf());
            }
            len = kept;
        }
    }
}
