//! A sliding window over occurrences, for the statistics that count neighbours.

use std::collections::VecDeque;

use crate::text::progression::Progression;

/// The latest occurrences. Each progression enters and leaves once.
#[derive(Default)]
pub struct Window {
    pub queue: VecDeque<Progression>,
    pub count: u64,
}

impl Window {
    #[inline]
    pub fn clear(&mut self) {
        self.queue.clear();
        self.count = 0;
    }

    #[inline]
    pub fn push(&mut self, progression: Progression) {
        self.queue.push_back(progression);
        self.count += progression.count;
    }

    /// Drops the occurrences that start below `bound`.
    #[inline]
    pub fn drop_below(&mut self, bound: u64) {
        while let Some(front) = self.queue.front_mut()
            && front.start < bound
        {
            let dropped = front.below(bound);
            self.count -= dropped;
            match front.skip(dropped) {
                Some(rest) => *front = rest,
                None => drop(self.queue.pop_front()),
            }
        }
    }
}
