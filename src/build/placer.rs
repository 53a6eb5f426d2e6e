//! Puts the rows of a track or a set of intervals on the records.

use crate::escape::quoted;
use crate::event::Listener;
use crate::input::table::fields::Interval;
use crate::text::catalog::{Matcher, RowCount, check_order};
use crate::text::records::Records;
use crate::{Error, Region, Result};

pub struct Placer<'a> {
    matcher: Matcher<'a>,
    rows: u64,
    empty: RowCount,
    cut: RowCount,
}

impl<'a> Placer<'a> {
    pub fn new(records: &'a Records) -> Self {
        Self {
            matcher: Matcher::new(records),
            rows: 0,
            empty: RowCount::default(),
            cut: RowCount::default(),
        }
    }

    /// What the row covers, if anything.
    pub fn place(&mut self, row: &Interval) -> Result<Option<Region>> {
        let &Interval {
            name,
            start,
            end,
            counts_from,
            line,
        } = row;
        let written_start = start.saturating_add(counts_from);
        if start > end {
            check_order(written_start, end)?;
        }
        self.rows += 1;
        if start == end {
            self.empty.add(line);
        }
        let Some(whole) = self.matcher.record(name, line)? else {
            return Ok(None);
        };
        if end > whole.end {
            if start >= whole.end {
                return Err(Error::input(format_args!(
                    "the row starts at {written_start}, past the end of {}, which has {} letters; is it the same assembly?",
                    quoted(name),
                    whole.end
                )));
            }
            self.cut.add(line);
        }
        let region = Region {
            start,
            end: end.min(whole.end),
            ..whole
        };
        Ok((start < end).then_some(region))
    }

    pub fn finish(self, label: &str, listener: &Listener) -> Result<()> {
        self.matcher.finish(label, listener)?;
        if self.empty.count == self.rows {
            return Err(Error::input(format_args!(
                "{}: every row is empty (start = end), so the file looks 1-based; subtract 1 from each start",
                self.empty.place(label)
            )));
        }
        self.empty.warn(
            label,
            "row(s) are empty (start = end) and cover nothing",
            listener,
        );
        self.cut.warn(
            label,
            "row(s) end past their record, and were cut there",
            listener,
        );
        Ok(())
    }
}
