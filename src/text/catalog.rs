//! Finding records by name, for the rows of BED files, tracks and VCF.

use crate::escape::{quoted, some_names};
use crate::event::Listener;
use crate::{Error, Region, Result};

/// Records that can be looked up by name: those of one file, or of all shards.
pub trait Catalog {
    fn records_named(&self, name: &[u8]) -> Vec<u64>;

    fn record_length(&self, record: u64) -> u64;

    /// The first few names, for messages.
    fn some_names(&self) -> String;

    /// The one record called `name`, if there is any.
    fn find(&self, name: &[u8]) -> Result<Option<u64>> {
        match self.records_named(name)[..] {
            [] => Ok(None),
            [record] => Ok(Some(record)),
            _ => Err(Error::input(format_args!(
                "several records are named {}, so the name is ambiguous. Rename them and build again.",
                quoted(name)
            ))),
        }
    }
}

/// Rows of one sort, for a single warning about them all.
#[derive(Default)]
pub struct RowCount {
    pub count: u64,
    first_line: u64,
}

impl RowCount {
    /// `line` is 0 where there are no lines.
    pub fn add(&mut self, line: u64) {
        if self.count == 0 {
            self.first_line = line;
        }
        self.count += 1;
    }

    pub fn place(&self, label: &str) -> String {
        match self.first_line {
            0 => label.to_owned(),
            line => format!("{label}:{line}"),
        }
    }

    pub fn warn(&self, label: &str, what: &str, listener: &Listener) {
        if self.count > 0 {
            listener.warn(format_args!("{}: {} {what}", self.place(label), self.count));
        }
    }
}

/// Finds the record of each row, and keeps account of rows for records that the index lacks.
pub struct Matcher<'a> {
    catalog: &'a (dyn Catalog + Sync),
    /// Whether a row may run over its record's origin.
    pub is_circular: bool,
    /// Rows mostly come a record at a time, so the latest look-up is kept.
    latest_name: Option<Vec<u8>>,
    latest_record: Option<Region>,
    matched: bool,
    skipped: RowCount,
    /// The first few names that no record has.
    unknown: Vec<Vec<u8>>,
}

impl<'a> Matcher<'a> {
    pub fn new(catalog: &'a (dyn Catalog + Sync)) -> Self {
        Self {
            catalog,
            is_circular: false,
            latest_name: None,
            latest_record: None,
            matched: false,
            skipped: RowCount::default(),
            unknown: Vec::new(),
        }
    }

    /// The whole record that a row names, or `None` if the row is skipped. `line` is 0 in a binary
    /// file.
    pub fn record(&mut self, name: &[u8], line: u64) -> Result<Option<Region>> {
        if self.latest_name.as_deref() != Some(name) {
            self.look_up(name)?;
        }
        if self.latest_record.is_some() {
            self.matched = true;
        } else {
            self.skipped.add(line);
        }
        Ok(self.latest_record)
    }

    fn look_up(&mut self, name: &[u8]) -> Result<()> {
        let whole = |record| Region {
            record,
            start: 0,
            end: self.catalog.record_length(record),
        };
        self.latest_record = self.catalog.find(name)?.map(whole);
        self.latest_name = Some(name.to_vec());
        let is_listed = self.unknown.iter().any(|listed| listed == name);
        if self.latest_record.is_none() && !is_listed && self.unknown.len() < 4 {
            self.unknown.push(name.to_vec());
        }
        Ok(())
    }

    /// The region that a row names, or `None` if the row is skipped.
    pub fn region(
        &mut self,
        name: &[u8],
        start: u64,
        end: u64,
        line: u64,
    ) -> Result<Option<Region>> {
        check_order(start, end)?;
        let Some(whole) = self.record(name, line)? else {
            return Ok(None);
        };
        if self.is_circular && lies_on_circle(start, end, whole.end) {
            return Ok(Some(Region {
                start,
                end,
                ..whole
            }));
        }
        part_of(whole, name, start, end).map(Some)
    }

    /// An error if no row matched; else a warning if some did not.
    pub fn verdict(&self, label: &str) -> Result<Option<String>> {
        let place = self.skipped.place(label);
        let names = some_names(&self.unknown);
        match (self.matched, self.skipped.count) {
            (true, 0) => Ok(None),
            (true, skipped) => Ok(Some(format!(
                "{place}: skipped {skipped} row(s) for records that the index lacks: {names}"
            ))),
            (false, 0) => Err(Error::input(format_args!("{label}: the file has no rows"))),
            (false, _) => Err(Error::input(format_args!(
                "{place}: no record is named {names}; the index has {}. Rename them in one of the files.",
                self.catalog.some_names()
            ))),
        }
    }

    pub fn finish(&self, label: &str, listener: &Listener) -> Result<()> {
        if let Some(warning) = self.verdict(label)? {
            listener.warn(warning);
        }
        Ok(())
    }
}

pub fn check_order(start: u64, end: u64) -> Result<()> {
    if start <= end {
        return Ok(());
    }
    Err(Error::input(format_args!(
        "the row is reversed: its start {start} is after its end {end}"
    )))
}

/// Whether `start..end` starts inside a circle of `len` letters, and goes round it at most once.
pub fn lies_on_circle(start: u64, end: u64, len: u64) -> bool {
    start < len && end <= start + len
}

/// `start..end` of the `whole` record.
pub fn part_of(whole: Region, name: &[u8], start: u64, end: u64) -> Result<Region> {
    if end <= whole.end {
        return Ok(Region {
            start,
            end,
            ..whole
        });
    }
    Err(Error::input(format_args!(
        "the row ends at {end}, past the end of {}, which has {} letters",
        quoted(name),
        whole.end
    )))
}
