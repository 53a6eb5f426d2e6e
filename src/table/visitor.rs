//! What the stages of the walk share: a substring, its fold, and where its entry goes.

use super::Rule;
use crate::Result;
use crate::text::codes::Pattern;
use crate::text::packed::PackedText;
use crate::text::progression::Progression;

/// Turns one substring's occurrences, given in text order, into a fixed number of items.
pub trait Fold: Send {
    type Item: Clone + Send;

    fn begin(&mut self, length: u64);

    /// As `begin`, for a substring one letter longer with the same occurrences. True if it need not
    /// take them again.
    fn lengthen(&mut self, length: u64) -> bool {
        self.begin(length);
        false
    }

    fn take(&mut self, starts: &[u64]);

    /// The step is the substring's shortest period.
    fn take_progression(&mut self, progression: Progression) {
        progression.in_slices(|starts| self.take(starts));
    }

    fn finish(&mut self, pattern: Pattern, items: &mut Vec<Self::Item>);
}

/// A substring: its length and its first row.
#[derive(Clone, Copy)]
pub struct Substring {
    pub length: u64,
    pub row: u64,
}

/// Takes an entry's slot and items.
pub type Deliver<'a, T> = dyn FnMut(u64, &[T]) -> Result<()> + 'a;

/// What one thread needs to refine a subtree.
pub struct Visitor<'a, F: Fold> {
    pub text: &'a PackedText,
    pub rule: Rule,
    pub fold: &'a mut F,
    items: Vec<F::Item>,
    deliver: &'a mut Deliver<'a, F::Item>,
}

impl<'a, F: Fold> Visitor<'a, F> {
    pub fn new(
        text: &'a PackedText,
        rule: Rule,
        fold: &'a mut F,
        deliver: &'a mut Deliver<'a, F::Item>,
    ) -> Self {
        Self {
            text,
            rule,
            fold,
            items: Vec::new(),
            deliver,
        }
    }

    /// Delivers the entry of `substring`, which occurs at `start` and has been folded.
    pub fn finish(&mut self, substring: Substring, start: u64) -> Result<()> {
        self.text.brake.check()?;
        self.items.clear();
        self.fold
            .finish(&|offset| self.text.code(start + offset), &mut self.items);
        (self.deliver)(self.rule.slot(substring.row, substring.length), &self.items)
    }
}

/// Entries waiting for their turn.
pub struct Entries<T> {
    slots: Vec<u64>,
    items: Vec<T>,
    delivered: usize,
}

impl<T: Clone> Entries<T> {
    pub fn new() -> Self {
        Self {
            slots: Vec::new(),
            items: Vec::new(),
            delivered: 0,
        }
    }

    pub fn push(&mut self, slot: u64, items: &[T]) -> Result<()> {
        self.slots.push(slot);
        self.items.extend_from_slice(items);
        Ok(())
    }

    /// `u64::MAX` once all are delivered.
    pub fn next_slot(&self) -> u64 {
        self.slots.get(self.delivered).copied().unwrap_or(u64::MAX)
    }

    pub fn deliver_next(&mut self, deliver: &mut Deliver<T>) -> Result<()> {
        let width = self.items.len() / self.slots.len();
        let items = &self.items[self.delivered * width..][..width];
        let slot = self.next_slot();
        self.delivered += 1;
        deliver(slot, items)
    }
}
