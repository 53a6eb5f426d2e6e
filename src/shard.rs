//! A *shard*: one index file, opened.

use std::ops::Range;

use crate::annotation::Annotations;
use crate::annotation::weights::Weights;
use crate::bwt::Outline;
use crate::format::meta::Meta;
use crate::format::{Container, Kind};
use crate::repetitive::UnitCounts;
use crate::suffixes::Suffixes;
use crate::table::Table;
use crate::text::gaps::Gaps;
use crate::text::packed::{PackedText, TextWriter};
use crate::text::records::{ONLY_FILE, Records};
use crate::{Error, Region, Result};

pub struct Shard {
    pub file: Container,
    pub meta: Meta,
    pub suffixes: Suffixes,
    pub table: Table,
    pub unit_counts: Option<UnitCounts>,
    pub annotations: Annotations,
    gaps: Option<Gaps>,
    /// The name of its one file, unless it has several.
    only_file: Vec<u8>,
    /// The records, the files and the positions of all shards before this one.
    pub first_record: u64,
    pub first_file: u64,
    pub shift: u64,
}

impl Shard {
    pub fn load(file: Container, before: Option<&Self>) -> Result<Self> {
        if file.kind != Kind::Index {
            return Err(Error::input(format_args!(
                "{}: this holds saved answers or a list of shards, not an index of its own",
                file.label
            )));
        }
        let (meta, alphabet) = Meta::load(&file)?;
        let annotations = Annotations::load(&file, &meta)?;
        Ok(Self {
            suffixes: Suffixes::load(&file, &meta, alphabet)?,
            table: Table::load(&file, &meta)?,
            unit_counts: UnitCounts::load(&file, &annotations.records, annotations.files.as_ref())?,
            annotations,
            gaps: if file.has("gaps.starts") {
                Some(Gaps::load(&file)?)
            } else {
                None
            },
            only_file: only_file(&file)?,
            first_record: before.map_or(0, Self::end_record),
            first_file: before.map_or(0, Self::end_file),
            shift: before.map_or(0, |before| before.shift + before.records().span()),
            file,
            meta,
        })
    }

    #[inline]
    pub fn outline(&self) -> &Outline {
        self.suffixes.outline()
    }

    pub fn damaged(&self) -> Error {
        self.outline().damaged()
    }

    #[inline]
    pub fn records(&self) -> &Records {
        &self.annotations.records
    }

    pub fn end_record(&self) -> u64 {
        self.first_record + self.records().len()
    }

    pub fn end_file(&self) -> u64 {
        self.first_file + self.annotations.files.as_ref().map_or(1, Records::len)
    }

    /// Files and records are counted within this shard.
    pub fn file_name(&self, file: u64) -> &[u8] {
        match &self.annotations.files {
            Some(files) => files.name(file),
            None => &self.only_file,
        }
    }

    pub fn file_records(&self, file: u64) -> Range<u64> {
        let Some(files) = &self.annotations.files else {
            return 0..self.records().len();
        };
        let extent = files.extent(file);
        self.records().containing(extent.start)..self.records().containing(extent.end) + 1
    }

    pub fn weights(&self) -> Result<&Weights> {
        self.annotations
            .weights
            .as_ref()
            .ok_or_else(|| Error::usage("the index has no weights; build it with some"))
    }

    /// The region of `length` letters at a global position.
    #[inline]
    pub fn region(&self, position: u64, length: u64) -> Result<Region> {
        self.regions().at(position, length)
    }

    #[inline]
    pub fn regions(&self) -> RegionFinder<'_> {
        RegionFinder {
            shard: self,
            record: 0,
            extent: 0..0,
        }
    }

    pub fn letters(&self, range: Range<u64>) -> Vec<u8> {
        let mut letters = self.suffixes.extract(range.clone(), |code| {
            self.outline().codes.symbol(code) as u8
        });
        if let Some(gaps) = &self.gaps {
            gaps.restore(range.start, &mut letters);
        }
        letters
    }

    pub fn symbols(&self, range: Range<u64>) -> Vec<u32> {
        self.suffixes
            .extract(range, |code| self.outline().codes.symbol(code))
    }

    /// The whole text again, for building something more on it.
    pub fn unpack(&self) -> Result<PackedText> {
        const BLOCK: u64 = 1 << 16;
        // Builders trust their text, so it must be the one that was indexed.
        self.file.verify()?;
        let last = self.outline().span - 1;
        let mut text = TextWriter::new(self.outline().span, self.outline().codes.sigma())?;
        for start in (0..last).step_by(BLOCK as usize) {
            text.push_codes(
                &self
                    .suffixes
                    .extract(start..last.min(start + BLOCK), |code| code),
            );
        }
        text.push_codes(&[0]);
        Ok(text.finish())
    }
}

/// Format 1 names no file, and is one that is named after the index.
fn only_file(file: &Container) -> Result<Vec<u8>> {
    if file.has(ONLY_FILE) {
        return Ok(file.section(ONLY_FILE)?.to_vec());
    }
    let name = file.path.as_ref().and_then(|path| path.file_name());
    let name = name.unwrap_or_default().as_encoded_bytes();
    Ok(name.strip_suffix(b".sfs").unwrap_or(name).to_vec())
}

/// Makes regions of global positions, and looks a record up only when they leave the latest one.
pub struct RegionFinder<'a> {
    shard: &'a Shard,
    record: u64,
    extent: Range<u64>,
}

impl RegionFinder<'_> {
    #[inline]
    pub fn at(&mut self, position: u64, length: u64) -> Result<Region> {
        if !self.extent.contains(&position) {
            let records = self.shard.records();
            // In a collection, the next occurrence is mostly in the next record.
            self.record += 1;
            self.extent = records.extent(self.record);
            if self.record >= records.len() || !self.extent.contains(&position) {
                self.record = records.containing(position);
                self.extent = records.extent(self.record);
            }
        }
        if position < self.extent.start || position.saturating_add(length) > self.extent.end {
            return Err(self.shard.damaged());
        }
        let start = position - self.extent.start;
        Ok(Region {
            record: self.shard.first_record + self.record,
            start,
            end: start + length,
        })
    }
}
