//! Writing a part.

use std::fmt;
use std::io::{self, Write};

use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::MAGIC;
use super::entry::{Anchor, Entry, Share, Subject};
use super::header::Header;
use crate::answer::breakdown::Tallied;
use crate::format::VERSION;
use crate::{Breakdown, Error, Matches, Matching, Pattern, Query, Result, Setting, Strand};

/// The lines of a part, with their checksums.
pub struct EntryWriter<W> {
    out: W,
    line: Vec<u8>,
    /// Of all lines, and of those of the subjects.
    all: Xxh3,
    subjects: Xxh3,
}

impl<W: Write> EntryWriter<W> {
    pub fn new(out: W, header: &Header) -> io::Result<Self> {
        let mut writer = Self {
            out,
            line: Vec::new(),
            all: Xxh3::new(),
            subjects: Xxh3::new(),
        };
        write!(writer.line, "{MAGIC}\t{VERSION}\t")?;
        serde_json::to_writer(&mut writer.line, header)?;
        writer.end_line()?;
        Ok(writer)
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.all.update(&self.line);
        self.line.push(b'\n');
        self.out.write_all(&self.line)?;
        self.line.clear();
        Ok(())
    }

    pub fn push(&mut self, entry: &Entry) -> io::Result<()> {
        entry.subject.write(&mut self.line)?;
        self.subjects.update(&self.line);
        self.end_line()?;
        for share in &entry.shares {
            share.write(&mut self.line)?;
            self.end_line()?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<W> {
        writeln!(
            self.out,
            "E\t{:x}\t{:x}",
            self.subjects.digest(),
            self.all.digest()
        )?;
        self.out.flush()?;
        Ok(self.out)
    }
}

/// Writes a *part*: one shard's share of the answers, for [`Merge`](crate::Merge) to combine with
/// those of the other shards. Every shard must be asked the same patterns, in the same order.
///
/// ```
/// use sufstat::{Breakdown, Builder, Matching, Merge, PartWriter, Request, Source, Stat, Value};
///
/// let folder = tempfile::tempdir()?;
/// let paths = ["a.part", "b.part"].map(|name| folder.path().join(name));
/// for (letters, path) in ["ACACA", "GGACA"].into_iter().zip(&paths) {
///     let shard = Builder::new().build([Source::record("r", letters)])?;
///     let query = shard.prepare(&Request::new([Stat::COUNT, Stat::FILES]))?;
///     let file = std::io::BufWriter::new(std::fs::File::create(path)?);
///     let mut part = PartWriter::new(&query, &Matching::new(), Breakdown::new(), file)?;
///     part.answer([("probe", "ACA")])?;
///     part.finish()?;
/// }
/// let mut merge = Merge::open(&paths)?;
/// while merge.next_rows(|row| assert_eq!(row.values, [Value::Int(3), Value::Int(2)]))? {}
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PartWriter<'q, W> {
    query: &'q Query<'q>,
    matching: Matching,
    header: Header,
    entries: EntryWriter<W>,
}

fn failed(cause: io::Error) -> Error {
    Error::io("cannot write the part", cause)
}

impl<'q, W: Write> PartWriter<'q, W> {
    /// Starts a part in `out`, which should be buffered.
    pub fn new(
        query: &'q Query<'q>,
        matching: &Matching,
        breakdown: Breakdown,
        out: W,
    ) -> Result<Self> {
        query.check(matching, breakdown)?;
        let header = Header::new(query, matching, breakdown);
        Ok(Self {
            query,
            matching: matching.clone(),
            entries: EntryWriter::new(out, &header).map_err(failed)?,
            header,
        })
    }

    /// Answers the next patterns, each given with its name. A region is refused, since the other
    /// shards could not know its letters.
    pub fn answer<'p>(
        &mut self,
        named: impl IntoIterator<Item = (impl AsRef<[u8]>, impl Into<Pattern<'p>>)>,
    ) -> Result<()> {
        let (names, patterns): (Vec<_>, Vec<Pattern>) = named
            .into_iter()
            .map(|(name, pattern)| (name, pattern.into()))
            .unzip();
        let mut entries = Vec::new();
        for (name, &pattern) in names.iter().zip(&patterns) {
            for &strand in self.matching.strands.of_results() {
                entries.push(Entry {
                    subject: subject(name.as_ref(), pattern, strand == Strand::Reverse)?,
                    shares: Vec::new(),
                });
            }
        }
        let found = self
            .query
            .scope
            .index
            .search_with(patterns, &self.matching)?;
        let breakdown = self.header.asked.breakdown();
        let is_share = true;
        self.query
            .for_each_tally(&found, breakdown, is_share, |tallied| {
                if self.query.layout.has_occurrence(tallied.words) {
                    let share = self.share(&tallied, &found[tallied.pattern])?;
                    entries[tallied.pattern].shares.push(share);
                }
                Ok(())
            })?;
        for entry in &entries {
            self.entries.push(entry).map_err(failed)?;
        }
        Ok(())
    }

    fn share(&self, tallied: &Tallied, matches: &Matches) -> Result<Share> {
        let index = self.query.scope.index;
        let layout = &self.query.layout;
        let mut words = tallied.words.to_vec();
        words.resize(self.header.asked.tallies(matches.length) * layout.words, 0);
        let mut anchors = Vec::<Anchor>::new();
        for position in layout.positions(&words) {
            let region = index.region_at(position, matches.length)?;
            if anchors.iter().all(|anchor| anchor.record != region.record) {
                anchors.push(Anchor {
                    name: index
                        .record_name(region.record)
                        .unwrap_or_default()
                        .to_vec(),
                    record: region.record,
                    start: position - region.start,
                });
            }
        }
        let name = match tallied.unit {
            Some(file) if self.header.asked.breakdown().is_per_file() => index.file_name(file),
            Some(record) => index.record_name(record),
            None => None,
        };
        Ok(Share {
            unit: tallied.unit.unwrap_or(0),
            name: name.unwrap_or_default().to_vec(),
            words,
            anchors,
        })
    }

    /// Ends the part. One that was not finished is refused as cut.
    pub fn finish(self) -> Result<W> {
        self.entries.finish().map_err(failed)
    }
}

fn subject(name: &[u8], pattern: Pattern, is_reverse: bool) -> Result<Subject> {
    let (length, checksum) = match pattern {
        Pattern::Letters(letters) => (letters.len(), xxh3_64(letters)),
        Pattern::Tokens(tokens) => {
            let bytes: Vec<u8> = tokens
                .iter()
                .flat_map(|token| token.to_le_bytes())
                .collect();
            (tokens.len(), xxh3_64(&bytes))
        }
        Pattern::At(_) => {
            return Err(Error::usage(format_args!(
                "{} takes no region, whose letters only one shard has; extract it, and give every shard the letters",
                Setting::Partial.mention()
            )));
        }
    };
    Ok(Subject {
        name: name.to_vec(),
        is_reverse,
        length: length as u64,
        checksum,
    })
}

impl<W> fmt::Debug for PartWriter<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PartWriter")
            .field("query", self.query)
            .finish_non_exhaustive()
    }
}
