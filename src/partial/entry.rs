//! A part's answer to one query on one strand, and its lines.

use std::io::Write;

use super::header::Sizes;
use crate::answer::layout::TallyLayout;
use crate::escape::{escape, unescape};
use crate::{Breakdown, Error, Region, Result};

#[derive(PartialEq)]
pub struct Subject {
    pub name: Vec<u8>,
    pub is_reverse: bool,
    pub length: u64,
    /// Of its letters.
    pub checksum: u64,
}

/// The tallies over all of a part, or within one record or file.
#[derive(Default)]
pub struct Share {
    /// The unit's number and name; 0 and empty for all.
    pub unit: u64,
    pub name: Vec<u8>,
    pub words: Vec<u64>,
    /// The records that the words have positions in.
    pub anchors: Vec<Anchor>,
}

pub struct Anchor {
    pub name: Vec<u8>,
    pub record: u64,
    /// The record's first position.
    pub start: u64,
}

pub struct Entry {
    pub subject: Subject,
    /// Only those with an occurrence.
    pub shares: Vec<Share>,
}

impl Entry {
    /// Makes its numbers follow those of the shards `before`.
    pub fn shift(&mut self, layout: &TallyLayout, breakdown: Breakdown, before: Sizes) {
        let units = match breakdown.unit {
            Some(_) if breakdown.is_per_file() => before.files,
            Some(_) => before.records,
            None => 0,
        };
        for share in &mut self.shares {
            share.unit = share.unit.saturating_add(units);
            layout.shift(&mut share.words, before.positions);
            for anchor in &mut share.anchors {
                anchor.record = anchor.record.saturating_add(before.records);
                anchor.start = anchor.start.wrapping_add(before.positions);
            }
        }
    }

    pub fn append(&mut self, layout: &TallyLayout, later: Self) {
        for share in later.shares {
            match self.shares.last_mut() {
                Some(last) if last.unit == share.unit => last.append(layout, share),
                _ => self.shares.push(share),
            }
        }
    }
}

impl Subject {
    pub fn write(&self, line: &mut Vec<u8>) -> std::io::Result<()> {
        let strand = if self.is_reverse { '-' } else { '+' };
        write!(
            line,
            "Q\t{}\t{strand}\t{:x}\t{:x}",
            escape(&self.name),
            self.length,
            self.checksum
        )
    }

    /// From the cells after the first.
    pub fn parse(cells: &[&[u8]]) -> Option<Self> {
        let &[name, strand @ (b"+" | b"-"), length, checksum] = cells else {
            return None;
        };
        Some(Self {
            name: unescape(name)?,
            is_reverse: strand == b"-",
            length: number(length)?,
            checksum: number(checksum)?,
        })
    }
}

impl Share {
    fn append(&mut self, layout: &TallyLayout, later: Self) {
        layout.append(&mut self.words, &later.words);
        self.anchors.extend(later.anchors);
        let used: Vec<u64> = layout
            .positions(&self.words)
            .filter_map(|position| Some(self.anchor_of(position)?.record))
            .collect();
        self.anchors.retain(|anchor| used.contains(&anchor.record));
    }

    fn anchor_of(&self, position: u64) -> Option<&Anchor> {
        let started = self
            .anchors
            .iter()
            .filter(|anchor| anchor.start <= position);
        started.max_by_key(|anchor| anchor.start)
    }

    pub fn region_at(&self, position: u64, length: u64) -> Result<Region> {
        let Some(anchor) = self.anchor_of(position) else {
            return Err(Error::damaged("a part", "a place lies in no record"));
        };
        let start = position - anchor.start;
        Ok(Region {
            record: anchor.record,
            start,
            end: start.saturating_add(length),
        })
    }

    pub fn write(&self, line: &mut Vec<u8>) -> std::io::Result<()> {
        write!(line, "R\t{}\t{:x}", escape(&self.name), self.unit)?;
        for word in &self.words {
            write!(line, "\t{word:x}")?;
        }
        for Anchor {
            name,
            record,
            start,
        } in &self.anchors
        {
            write!(line, "\t{}\t{record:x}\t{start:x}", escape(name))?;
        }
        Ok(())
    }

    /// From the cells after the first, for a share of so many `words`.
    pub fn parse(cells: &[&[u8]], words: usize) -> Option<Self> {
        let (&[name, unit], rest) = cells.split_first_chunk()?;
        let (words, anchors) = rest.split_at_checked(words)?;
        let (anchors, []) = anchors.as_chunks() else {
            return None;
        };
        let anchor = |&[name, record, start]: &[&[u8]; 3]| {
            Some(Anchor {
                name: unescape(name)?,
                record: number(record)?,
                start: number(start)?,
            })
        };
        Some(Self {
            unit: number(unit)?,
            name: unescape(name)?,
            words: words.iter().copied().map(number).collect::<Option<_>>()?,
            anchors: anchors.iter().map(anchor).collect::<Option<_>>()?,
        })
    }
}

pub fn number(cell: &[u8]) -> Option<u64> {
    u64::from_str_radix(str::from_utf8(cell).ok()?, 16).ok()
}
