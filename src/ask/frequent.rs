//! The frequent substrings as rows, named by their letters.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::named::{NamedRow, tokens_as_text};
use super::queries::BATCH;
use crate::{Alphabet, Error, Matches, Query, Result, Stat, Strand};

impl Query<'_> {
    /// Gives a row for each of the `top` [frequent substrings](Self::frequent) with the largest
    /// values of `by`. `add_row` and `deliver` are as for [`Patterns::count`](crate::Patterns::count).
    pub fn frequent_rows<B: Default, E: From<Error>>(
        &self,
        by: Stat,
        lengths: RangeInclusive<u64>,
        top: usize,
        add_row: impl Fn(&mut B, NamedRow<'_>),
        mut deliver: impl FnMut(B) -> Result<(), E>,
    ) -> Result<(), E> {
        if lengths.is_empty() {
            return Err(Error::usage("the least length is greater than the greatest").into());
        }
        let request = self.request.clone().with_stats([by]);
        let order = self.scope.index.prepare(&request)?;
        let mut listed = order.frequent(lengths, top)?;
        let width = self.stats().len();
        while listed.len() > 0 {
            self.scope.brake.check()?;
            let substrings: Vec<Matches> = listed.by_ref().take(BATCH).collect();
            let names: Vec<_> = substrings.par_iter().map(name_of).collect::<Result<_>>()?;
            let values = self.answer_many(&substrings)?;
            let mut batch = B::default();
            for (number, name) in names.iter().enumerate() {
                let row = NamedRow {
                    query: name,
                    record: None,
                    file: None,
                    strand: Strand::Forward,
                    mismatches: None,
                    values: &values[number * width..][..width],
                };
                add_row(&mut batch, row);
            }
            deliver(batch)?;
        }
        Ok(())
    }
}

fn name_of(substring: &Matches) -> Result<Vec<u8>> {
    match substring.index.alphabet() {
        Alphabet::Tokens => Ok(tokens_as_text(&substring.tokens()?)),
        _ => substring.letters(),
    }
}
