//! How many records and files a pattern occurs in, without locating it.
//!
//! In a collection, a pattern of some length mostly occurs once in each record that has it, or else
//! in all. So the *usual* number of records is the lesser of its count and all records, and the usual
//! number of files is the lesser of its records and all files. Only the exceptions are stored.

use crate::Result;
use crate::bwt::Rows;
use crate::format::Container;
use crate::succinct::{Columns, Sorted, Sparse};
use crate::text::records::Records;
use crate::text::units::Unit;

/// The lengths of the patterns whose exceptions are stored.
pub const SHORTEST: u64 = 16;
pub const LONGEST: u64 = 128;

/// How many units there are, or have some pattern.
#[derive(Clone, Copy, PartialEq)]
pub struct Units {
    pub records: u64,
    pub files: u64,
}

impl Units {
    pub fn all(records: &Records, files: Option<&Records>) -> Self {
        Self {
            records: records.len(),
            files: files.map_or(1, Records::len),
        }
    }

    /// Those of a pattern with so many occurrences, if these are all.
    #[inline]
    pub fn usual(self, count: u64) -> Self {
        let records = count.min(self.records);
        Self {
            records,
            files: records.min(self.files),
        }
    }
}

/// What is known without locating.
#[derive(Default)]
pub struct KnownUnits {
    pub records: Option<u64>,
    pub files: Option<u64>,
}

impl KnownUnits {
    pub fn of(&self, unit: Unit) -> Option<u64> {
        match unit {
            Unit::Record => self.records,
            Unit::File => self.files,
        }
    }
}

/// Ranges of rows, as their starts and ends in turn.
struct Zones(Sorted);

impl Zones {
    #[inline]
    fn hold(&self, row: u64) -> bool {
        self.0.count_up_to(row) % 2 == 1
    }
}

pub struct UnitCounts {
    all: Units,
    /// The end row of each exception. Those with one end come in order of size.
    ends: Sparse,
    /// Its rows, those less its records, and those less its files.
    exceptions: Columns,
    /// Where there were too many exceptions to store.
    unknown: Zones,
    /// Where a pattern past `LONGEST` may occur twice in a record, and in two records of a file.
    twice_in_record: Zones,
    twice_in_file: Zones,
}

impl UnitCounts {
    /// `None` if the index has none.
    pub fn load(
        file: &Container,
        records: &Records,
        files: Option<&Records>,
    ) -> Result<Option<Self>> {
        if !file.has("units") {
            return Ok(None);
        }
        Ok(Some(Self {
            all: Units::all(records, files),
            ends: Sparse::load(file, "units.ends")?,
            exceptions: Columns::load(file, "units")?,
            unknown: Zones(Sorted::load(file, "units.unknown")?),
            twice_in_record: Zones(Sorted::load(file, "units.records")?),
            twice_in_file: Zones(Sorted::load(file, "units.files")?),
        }))
    }

    /// For the rows of one string of `length` letters.
    #[inline]
    pub fn of(&self, rows: &Rows, length: u64) -> KnownUnits {
        if length > LONGEST {
            return self.of_long(rows);
        }
        if length < SHORTEST || self.unknown.hold(rows.start) {
            return KnownUnits::default();
        }
        let usual = self.all.usual(rows.end - rows.start);
        let units = self.exception(rows).unwrap_or(usual);
        KnownUnits {
            records: Some(units.records),
            files: Some(units.files),
        }
    }

    #[inline]
    fn exception(&self, rows: &Rows) -> Option<Units> {
        let first = self.ends.rank_if_member(rows.end)?;
        let count = rows.end - rows.start;
        // They are nested, and each is of another length.
        for entry in (first..self.ends.count_up_to(rows.end)).take(LONGEST as usize) {
            let mut columns = self.exceptions.row(entry);
            if columns.next()? == count {
                let records = count.wrapping_sub(columns.next()?);
                let files = records.wrapping_sub(columns.next()?);
                return Some(Units { records, files });
            }
        }
        None
    }

    fn of_long(&self, rows: &Rows) -> KnownUnits {
        if self.twice_in_record.hold(rows.start) {
            return KnownUnits::default();
        }
        let usual = self.all.usual(rows.end - rows.start);
        let are_files_usual = usual == self.all || !self.twice_in_file.hold(rows.start);
        KnownUnits {
            records: Some(usual.records),
            files: are_files_usual.then_some(usual.files),
        }
    }
}
