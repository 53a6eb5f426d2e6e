//! Evenly spaced occurrences, as a periodic pattern has them inside a run.

/// From this length on, a substring's long progressions always come whole.
pub const PERIODIC_LENGTH: u64 = 24;
pub const LONG_PROGRESSION: u64 = 64;

/// The starts `start`, `start + step`, ... There is at least one, and the step is at least 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progression {
    pub start: u64,
    pub step: u64,
    pub count: u64,
}

impl Progression {
    #[inline]
    pub fn single(start: u64) -> Self {
        Self {
            start,
            step: 1,
            count: 1,
        }
    }

    #[inline]
    pub fn last(&self) -> u64 {
        self.start + (self.count - 1) * self.step
    }

    /// Whether a closed form over weights is faster than looping.
    pub fn is_long(&self) -> bool {
        self.count >= LONG_PROGRESSION
    }

    /// How many members are below `bound`.
    #[inline]
    pub fn below(&self, bound: u64) -> u64 {
        match self.count {
            1 => u64::from(self.start < bound),
            _ => bound
                .saturating_sub(self.start)
                .div_ceil(self.step)
                .min(self.count),
        }
    }

    /// Without its first `skipped` members, if any are left.
    #[inline]
    pub fn skip(&self, skipped: u64) -> Option<Self> {
        if skipped >= self.count {
            return None;
        }
        Some(Self {
            start: self.start + skipped * self.step,
            step: self.step,
            count: self.count - skipped,
        })
    }

    #[inline]
    pub fn members(self) -> impl Iterator<Item = u64> {
        (0..self.count).map(move |member| self.start + member * self.step)
    }

    pub fn in_slices(&self, mut take: impl FnMut(&[u64])) {
        let mut starts = [0; 64];
        for first in (0..self.count).step_by(starts.len()) {
            let starts = &mut starts[..(self.count - first).min(64) as usize];
            for (member, start) in (first..).zip(starts.iter_mut()) {
                *start = self.start + member * self.step;
            }
            take(starts);
        }
    }
}
