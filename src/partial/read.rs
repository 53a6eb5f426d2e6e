//! Reading a part, an entry at a time.

use xxhash_rust::xxh3::Xxh3;

use super::MAGIC;
use super::entry::{Entry, Share, Subject, number};
use super::header::Header;
use crate::format::VERSION;
use crate::input::bytes::stream::Stream;
use crate::input::table::lines::Lines;
use crate::{Error, ErrorKind, Result, Setting, limits};

/// A pattern may be its own name, with every byte escaped.
const LINE_BYTES: usize = limits::PATTERN_BYTES.saturating_mul(5);
/// The first one that had parts.
const FIRST_VERSION: u32 = 2;

pub struct EntryReader {
    pub header: Header,
    lines: PartLines,
    tally_words: usize,
}

struct PartLines {
    lines: Lines<'static>,
    /// The line that is next to be taken; empty at the end.
    line: Vec<u8>,
    /// Of the lines that were taken, and of the subjects among them.
    all: Xxh3,
    subjects: Xxh3,
}

impl PartLines {
    fn advance(&mut self) -> Result<()> {
        self.all.update(&self.line);
        if self.line.starts_with(b"Q") {
            self.subjects.update(&self.line);
        }
        self.line.clear();
        while self.line.is_empty()
            && let Some(line) = self.lines.next(LINE_BYTES)?
        {
            self.line.extend_from_slice(line.trim_ascii());
        }
        Ok(())
    }

    /// Those after the first, if that is `tag`.
    fn cells_of(&self, tag: &str) -> Option<Vec<&[u8]>> {
        let rest = self
            .line
            .strip_prefix(tag.as_bytes())?
            .strip_prefix(b"\t")?;
        Some(rest.split(|&byte| byte == b'\t').collect())
    }

    fn refusal(&self, why: impl std::fmt::Display) -> Error {
        self.lines.place(Error::new(ErrorKind::Damaged, why))
    }

    fn damaged(&self) -> Error {
        self.refusal("the part is cut or changed; write or copy it again")
    }

    fn header(&self) -> Result<Header> {
        let Some(&[version, json]) = self.cells_of(MAGIC).as_deref() else {
            let partial = Setting::Partial.mention();
            return Err(self.refusal(format_args!(
                "this is not a part of some answers; {partial} writes one"
            )));
        };
        let version = str::from_utf8(version)
            .ok()
            .and_then(|text| text.parse().ok());
        match version {
            Some(FIRST_VERSION..=VERSION) => {
                serde_json::from_slice(json).map_err(|_| self.damaged())
            }
            Some(version) if version > VERSION => Err(self.refusal(format_args!(
                "format version {version}, but this sufstat reads up to {VERSION}; upgrade sufstat"
            ))),
            _ => Err(self.damaged()),
        }
    }
}

impl EntryReader {
    pub fn new(stream: Stream<'static>) -> Result<Self> {
        let mut lines = PartLines {
            lines: Lines::new(stream),
            line: Vec::new(),
            all: Xxh3::new(),
            subjects: Xxh3::new(),
        };
        lines.advance()?;
        let header = lines.header()?;
        let layout = header
            .asked
            .layout()
            .map_err(|error| lines.refusal(error))?;
        if header
            .asked
            .breakdown()
            .check(header.asked.mismatches)
            .is_err()
        {
            return Err(lines.damaged());
        }
        lines.advance()?;
        Ok(Self {
            header,
            lines,
            tally_words: layout.words,
        })
    }

    pub fn label(&self) -> &str {
        &self.lines.lines.label
    }

    /// `None` after the last, once the part has proved whole.
    pub fn next_entry(&mut self) -> Result<Option<Entry>> {
        let Some(cells) = self.lines.cells_of("Q") else {
            self.check_end()?;
            return Ok(None);
        };
        let subject = Subject::parse(&cells).ok_or_else(|| self.lines.damaged())?;
        let words = self.header.asked.tallies(subject.length) * self.tally_words;
        let mut shares = Vec::new();
        self.lines.advance()?;
        while let Some(cells) = self.lines.cells_of("R") {
            shares.push(Share::parse(&cells, words).ok_or_else(|| self.lines.damaged())?);
            self.lines.advance()?;
        }
        if self.lines.line.is_empty() {
            return Err(self.lines.damaged());
        }
        Ok(Some(Entry { subject, shares }))
    }

    /// Reads all the rest, and gives the checksum of the subjects.
    pub fn check(mut self) -> Result<u64> {
        while self.lines.line.starts_with(b"Q") || self.lines.line.starts_with(b"R") {
            self.lines.advance()?;
        }
        self.check_end()
    }

    fn check_end(&mut self) -> Result<u64> {
        let lines = &mut self.lines;
        let expected = [lines.subjects.digest(), lines.all.digest()];
        let stated = lines
            .cells_of("E")
            .unwrap_or_default()
            .into_iter()
            .map(number);
        if !stated.eq(expected.map(Some)) {
            return Err(lines.damaged());
        }
        lines.advance()?;
        if !lines.line.is_empty() {
            return Err(lines
                .refusal("more follows the end of the part; give each part as a file of its own"));
        }
        Ok(expected[0])
    }
}
