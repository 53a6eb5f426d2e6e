//! Finishing a search in the kept text: its few rows are located, and the rest of the pattern is
//! compared with what stands before them.

use super::{Csa, KeptText};
use crate::bwt::Rows;
use crate::sys::cpu::dispatch;
use crate::text::codes::Symbol;

/// Searches that are down to few rows, with the letters that they have still to match.
pub struct Candidates<'p, S> {
    rows: Vec<u64>,
    /// One for each row.
    searches: Vec<Unmatched<'p, S>>,
}

struct Unmatched<'p, S> {
    letters: &'p [S],
    number: usize,
}

impl Csa {
    /// What it costs, in search steps, to finish with one row; endless without the text.
    #[inline(always)]
    pub(super) fn cost_of_comparing(&self) -> u64 {
        if self.keeps_text() {
            self.sample / 2 + 8
        } else {
            u64::MAX
        }
    }
}

impl<'p, S: Symbol> Candidates<'p, S> {
    pub fn new() -> Self {
        Self {
            rows: Vec::new(),
            searches: Vec::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, rows: Rows, letters: &'p [S], number: usize) {
        for row in rows {
            self.rows.push(row);
            self.searches.push(Unmatched { letters, number });
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Calls `found` with the search's number and the start of each occurrence. A damaged index
    /// finds none.
    pub fn drain(&mut self, csa: &Csa, found: impl FnMut(usize, u64)) {
        if let Some(text) = &csa.text
            && csa.try_locate(&mut self.rows)
        {
            dispatch(
                #[inline(always)]
                || self.compare(csa, text, found),
            );
        }
        self.rows.clear();
        self.searches.clear();
    }

    #[inline(always)]
    fn compare(&self, csa: &Csa, text: &KeptText, mut found: impl FnMut(usize, u64)) {
        const AHEAD: usize = 16;
        let start_of =
            |index: usize| self.rows[index].checked_sub(self.searches[index].letters.len() as u64);
        for (index, search) in self.searches.iter().enumerate() {
            if index + AHEAD < self.len() {
                text.prefetch(start_of(index + AHEAD).unwrap_or(0));
                text.prefetch(self.rows[index + AHEAD]);
            }
            if let Some(start) = start_of(index)
                && text.has_at(start, search.letters, &csa.outline.codes)
                && csa.outline.suffix_len(start) > search.letters.len() as u64
            {
                found(search.number, start);
            }
        }
    }
}
