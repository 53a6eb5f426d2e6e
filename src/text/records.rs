//! The names and extents of the records. Those of the files are stored in the same way.

use std::ops::Range;

use bytes::Bytes;

use super::catalog::Catalog;
use crate::escape::some_names;
use crate::format::{Container, Writer};
use crate::succinct::{Packed, PackedWriter, Sorted, SortedWriter};
use crate::sys::map::Buffer;
use crate::sys::spool::{Scratch, Spool};
use crate::{Error, Region, Result, limits};

/// What the names of the sections start with.
pub const RECORDS: &str = "records";
pub const FILES: &str = "files";
/// The section that an index of one file has instead: its name.
pub const ONLY_FILE: &str = "files.only";

pub struct Records {
    /// The global position of each record, then the span of them all.
    starts: Sorted,
    names: Bytes,
    /// Where each name starts in `names`, then their end.
    name_offsets: Packed,
    /// The records in order of name.
    by_name: Packed,
}

impl Records {
    pub fn load(file: &Container, kind: &str) -> Result<Self> {
        let records = Self {
            starts: Sorted::load(file, &format!("{kind}.starts"))?,
            names: file.section(&format!("{kind}.names"))?,
            name_offsets: Packed::load(file, &format!("{kind}.offsets"))?,
            by_name: Packed::load(file, &format!("{kind}.order"))?,
        };
        let len = records.len();
        let sane =
            len > 0 && records.starts.len() == len + 1 && records.name_offsets.len() == len + 1;
        if !sane || !(len..=limits::SPAN).contains(&records.span()) {
            return Err(file.damaged(format_args!("the tables of its {kind} disagree")));
        }
        Ok(records)
    }

    pub fn len(&self) -> u64 {
        self.by_name.len()
    }

    /// Letters and separators in all.
    #[inline]
    pub fn span(&self) -> u64 {
        self.starts.get(self.len())
    }

    /// The global positions of a record's letters.
    #[inline]
    pub fn extent(&self, record: u64) -> Range<u64> {
        let end = self
            .starts
            .get(record + 1)
            .min(limits::SPAN)
            .saturating_sub(1);
        self.starts.get(record).min(end)..end
    }

    /// The global positions of a region of one of these records.
    pub fn positions(&self, region: Region) -> Range<u64> {
        let base = self.extent(region.record).start;
        base + region.start..base + region.end
    }

    /// Positions in all records, without the separators.
    pub fn letters(&self) -> u64 {
        self.span() - self.len()
    }

    /// The record that holds a global position.
    #[inline]
    pub fn containing(&self, position: u64) -> u64 {
        self.starts.count_up_to(position).clamp(1, self.len()) - 1
    }

    pub fn name(&self, record: u64) -> &[u8] {
        let start = self.name_offsets.get(record) as usize;
        let end = self.name_offsets.get(record.wrapping_add(1)) as usize;
        self.names.get(start..end).unwrap_or_default()
    }

    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|record| self.name(record))
    }

    /// The records called `name`. Failing that, those with its spelling in Latin-1 or UTF-8,
    /// since two files on one genome are often saved by different programs.
    fn named(&self, name: &[u8]) -> impl Iterator<Item = u64> + use<'_> {
        let find = |name: &[u8]| {
            let start = self
                .by_name
                .partition_point(0, self.len(), |record| self.name(record) < name);
            start
                ..self
                    .by_name
                    .partition_point(start, self.len(), |record| self.name(record) <= name)
        };
        let mut found = find(name);
        if found.is_empty() && !name.is_ascii() {
            found = match str::from_utf8(name) {
                Ok(text) => find(&encoding_rs::WINDOWS_1252.encode(text).0),
                Err(_) => find(
                    encoding_rs::WINDOWS_1252
                        .decode_without_bom_handling(name)
                        .0
                        .as_bytes(),
                ),
            };
        }
        found.map(|index| self.by_name.get(index).min(self.len() - 1))
    }

    /// A name that two records share.
    pub fn shared_name(&self) -> Option<&[u8]> {
        let name = |index| self.name(self.by_name.get(index));
        (1..self.len())
            .find(|&index| name(index - 1) == name(index))
            .map(name)
    }
}

impl Catalog for Records {
    fn records_named(&self, name: &[u8]) -> Vec<u64> {
        self.named(name).take(2).collect()
    }

    fn record_length(&self, record: u64) -> u64 {
        let extent = self.extent(record);
        extent.end - extent.start
    }

    fn some_names(&self) -> String {
        some_names(self.names())
    }
}

/// Collects records as they are read, in no memory of its own.
pub struct RecordsWriter {
    names: Spool,
    /// For each record, where its name ends and how many bytes were read for it.
    entries: Spool,
}

impl RecordsWriter {
    pub fn new(scratch: &Scratch) -> Self {
        Self {
            names: scratch.spool(),
            entries: scratch.spool(),
        }
    }

    pub fn len(&self) -> u64 {
        self.entries.len() / 16
    }

    /// The memory that `write` needs, which also covers the sections once they are mapped.
    pub fn memory(&self) -> u64 {
        self.names.len() + 20 * self.len()
    }

    pub fn push(&mut self, name: &[u8], letters: u64) -> Result<()> {
        if self.len() == limits::RECORDS {
            return Err(Error::limit(format_args!(
                "more than {} records; build shards and join them",
                limits::RECORDS
            )));
        }
        limits::check_name(name)?;
        self.names.push(name)?;
        self.entries.push_word(self.names.len())?;
        self.entries.push_word(letters)
    }

    /// Calls `visit` with each record's name and length.
    pub fn for_each(&self, mut visit: impl FnMut(&[u8], u64) -> Result<()>) -> Result<()> {
        let mut entries = self.entries.reader();
        let mut name = Vec::new();
        let mut name_start = 0;
        while let Some([name_end, letters]) = entries.words()? {
            name.resize((name_end - name_start) as usize, 0);
            self.names.read_at(name_start, &mut name)?;
            name_start = name_end;
            visit(&name, letters)?;
        }
        Ok(())
    }

    pub fn write(self, out: &mut Writer, kind: &str) -> Result<()> {
        let mut names = Buffer::<u8>::zeroed(self.names.len() as usize)?;
        self.names.read_at(0, &mut names)?;
        let mut offsets = Buffer::<u64>::zeroed(self.len() as usize + 1)?;
        let mut starts = SortedWriter::new(&out.scratch);
        let mut start = 0;
        let mut entries = self.entries.reader();
        for offset in &mut offsets[1..] {
            let [name_end, letters] = entries.words()?.expect("one entry a record");
            starts.push(start)?;
            *offset = name_end;
            start = start + letters + 1;
        }
        starts.push(start)?;
        let mut order = Buffer::<u32>::zeroed(self.len() as usize)?;
        for (record, slot) in (0..).zip(order.iter_mut()) {
            *slot = record;
        }
        let name = |record: u32| {
            &names[offsets[record as usize] as usize..offsets[record as usize + 1] as usize]
        };
        order.sort_unstable_by_key(|&record| (name(record), record));
        starts.finish(out, &format!("{kind}.starts"))?;
        out.bytes(&format!("{kind}.names"), &names)?;
        PackedWriter::write(out, &format!("{kind}.offsets"), offsets.iter().copied())?;
        PackedWriter::write(
            out,
            &format!("{kind}.order"),
            order.iter().map(|&record| record.into()),
        )
    }
}
