//! Merging parts, an entry at a time.
//!
//! Many parts are merged in rounds, each of which adds some more to a temporary part. So few files
//! are open, and floats are added in the order of a joined index.

use std::fmt;
use std::io::{BufWriter, Seek};
use std::path::Path;

use super::entry::{Entry, Share};
use super::header::Header;
use super::read::EntryReader;
use super::write::EntryWriter;
use crate::answer::layout::TallyLayout;
use crate::escape::{escape, shown_path};
use crate::index::identity::KnownShards;
use crate::input::bytes::stream::{Stream, Watch};
use crate::{Breakdown, Error, Result, Stat, Strands, Value};

/// Well under the lowest usual limit on open files, which is 256.
const OPEN_PARTS: usize = 200;

/// The answers of some shards, from their [parts](crate::PartWriter): exactly those of the shards
/// joined in that order.
pub struct Merge {
    round: Round,
    warning: Option<String>,
}

/// As [`Row`](crate::Row), with the names that an index would give.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct MergedRow<'r> {
    /// The name that the pattern was given.
    pub query: &'r [u8],
    /// Whether this is the second result of [`Strands::Both`].
    pub is_reverse: bool,
    /// The name of its record or file, if the rows are by either.
    pub unit: Option<&'r [u8]>,
    /// With [`Breakdown::per_distance`].
    pub mismatches: Option<u32>,
    /// One for each statistic.
    pub values: &'r [Value],
    share: &'r Share,
}

impl<'r> MergedRow<'r> {
    /// The name of a record that one of the values lies in.
    pub fn record_name(&self, record: u64) -> Option<&'r [u8]> {
        let anchor = self
            .share
            .anchors
            .iter()
            .find(|anchor| anchor.record == record)?;
        Some(&anchor.name)
    }
}

impl Merge {
    /// Opens parts, compressed or not; `-` is standard input.
    ///
    /// Parts of other patterns or options, a cut part, and two of one shard are refused: here if they
    /// are plain files, and otherwise as they are read. Past 200 parts, a temporary file is used.
    pub fn open(parts: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let parts: Vec<_> = parts.into_iter().collect();
        let paths: Vec<&Path> = parts.iter().map(AsRef::as_ref).collect();
        check_files(&paths)?;
        let mut agreement = Agreement::default();
        let mut round: Option<Round> = None;
        for paths in paths.chunks(OPEN_PARTS) {
            let mut readers = Vec::new();
            if let Some(before) = round.take() {
                readers.push(before.into_part()?);
            }
            for path in paths {
                readers.push(agreement.open(path)?);
            }
            round = Some(Round::new(readers)?);
        }
        let round = round.ok_or_else(|| Error::usage("there is no part to merge"))?;
        Ok(Self {
            round,
            warning: agreement.shards.warning,
        })
    }

    /// What to tell the user if two of the shards have the same bytes. Both count, since two samples
    /// may have one sequence.
    pub fn warning(&self) -> Option<String> {
        self.warning.clone()
    }

    /// The statistics, in the order of their values.
    pub fn stats(&self) -> &[Stat] {
        &self.round.layout.stats
    }

    /// The strands that were searched.
    pub fn strands(&self) -> Strands {
        self.round.header.asked.strands()
    }

    /// The rows that each pattern has.
    pub fn breakdown(&self) -> Breakdown {
        self.round.header.asked.breakdown()
    }

    /// Calls `visit` with the rows of the next pattern on one strand. False if there was none left.
    pub fn next_rows(&mut self, mut visit: impl FnMut(MergedRow<'_>)) -> Result<bool> {
        let Some(Entry {
            subject,
            mut shares,
        }) = self.round.next_entry()?
        else {
            return Ok(false);
        };
        let breakdown = self.breakdown();
        let layout = &self.round.layout;
        if shares.is_empty() && breakdown.unit.is_none() {
            shares.push(Share::default());
        }
        let most = breakdown
            .per_distance
            .then_some(self.round.header.asked.mismatches);
        let mut values = Vec::new();
        for share in &shares {
            let region_at = |position| share.region_at(position, subject.length);
            let give = |mismatches, values: &[Value]| {
                visit(MergedRow {
                    query: &subject.name,
                    is_reverse: subject.is_reverse,
                    unit: breakdown.unit.map(|_| &share.name[..]),
                    mismatches,
                    values,
                    share,
                });
            };
            layout.read_by_distance(
                &share.words,
                subject.length,
                most,
                &mut values,
                region_at,
                give,
            )?;
        }
        Ok(true)
    }
}

/// Reads through those parts that can be read twice, so that a fault comes before any row.
fn check_files(paths: &[&Path]) -> Result<()> {
    let mut agreement = Agreement::default();
    let mut first = None;
    for &path in paths
        .iter()
        .filter(|&&path| path != Path::new("-") && path.is_file())
    {
        let subjects = agreement.open(path)?.check()?;
        let &mut (first_path, expected) = first.get_or_insert((path, subjects));
        if subjects != expected {
            return Err(other_queries(&shown_path(path), &shown_path(first_path)));
        }
    }
    Ok(())
}

fn other_queries(part: &str, first: &str) -> Error {
    Error::input(format_args!(
        "{part}: this answers other queries than {first}; give every shard the same ones, in the same order"
    ))
}

/// Holds each part against those before it.
#[derive(Default)]
struct Agreement {
    first: Option<(String, Header)>,
    shards: KnownShards,
}

impl Agreement {
    fn open(&mut self, path: &Path) -> Result<EntryReader> {
        let reader = EntryReader::new(Stream::open(path, &Watch::default())?)?;
        let label = reader.label();
        let (first, expected) = self
            .first
            .get_or_insert_with(|| (label.into(), reader.header.clone()));
        if let Some(difference) = reader.header.asked.difference(&expected.asked) {
            return Err(Error::input(format_args!(
                "{label}: this was made with other options than {first}: {difference}"
            )));
        }
        self.shards.next_part();
        for (number, &checksum) in reader.header.shards.iter().enumerate() {
            let path = reader.header.paths.get(number).cloned().flatten();
            self.shards.add(checksum, path, label).map_err(|other| {
                Error::input(format_args!(
                    "{label}: this is of the same shard as {other}, which would double its counts"
                ))
            })?;
        }
        Ok(reader)
    }
}

/// Parts that are open together.
struct Round {
    readers: Vec<EntryReader>,
    /// That of them all.
    header: Header,
    layout: TallyLayout,
    has_ended: bool,
}

impl Round {
    fn new(readers: Vec<EntryReader>) -> Result<Self> {
        let mut header = readers[0].header.clone();
        for reader in &readers[1..] {
            header.sizes.add(reader.header.sizes);
        }
        Ok(Self {
            layout: header.asked.layout()?,
            header,
            readers,
            has_ended: false,
        })
    }

    fn next_entry(&mut self) -> Result<Option<Entry>> {
        if self.has_ended {
            return Ok(None);
        }
        let (first, others) = self.readers.split_first_mut().expect("a round has a part");
        let mut merged = first.next_entry()?;
        let mut before = first.header.sizes;
        for reader in others {
            match (&mut merged, reader.next_entry()?) {
                (Some(merged), Some(mut entry)) if merged.subject == entry.subject => {
                    entry.shift(&self.layout, self.header.asked.breakdown(), before);
                    merged.append(&self.layout, entry);
                }
                (None, None) => {}
                _ => return Err(other_queries(reader.label(), first.label())),
            }
            before.add(reader.header.sizes);
        }
        self.has_ended = merged.is_none();
        Ok(merged)
    }

    /// Merges them into a part in a temporary file.
    fn into_part(mut self) -> Result<EntryReader> {
        let folder = std::env::temp_dir();
        let failed = |cause| {
            Error::io(
                format_args!("a temporary file in {}", shown_path(&folder)),
                cause,
            )
        };
        let file = tempfile::tempfile_in(&folder).map_err(failed)?;
        let mut out = EntryWriter::new(BufWriter::new(file), &self.header).map_err(failed)?;
        while let Some(entry) = self.next_entry()? {
            out.push(&entry).map_err(failed)?;
        }
        let (mut file, _) = out.finish().map_err(failed)?.into_parts();
        file.rewind().map_err(failed)?;
        EntryReader::new(Stream::exact(
            self.readers[0].label().into(),
            Box::new(file),
        )?)
    }
}

impl fmt::Debug for Merge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Merge")
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for MergedRow<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MergedRow")
            .field("query", &escape(self.query))
            .field("values", &self.values)
            .finish_non_exhaustive()
    }
}
