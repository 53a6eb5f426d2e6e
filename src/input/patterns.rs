//! A file of patterns: one a line, or FASTA or FASTQ.

use std::path::Path;

use super::lines::{Lines, decoded_head};
use super::sequences::Sequences;
use super::sniff::{content_lines, refuse_foreign, sequence_format};
use super::source::InputFormat;
use super::stream::{Stream, Watch};
use crate::escape::quoted;
use crate::{Alphabet, Error, Result, limits};

/// Reads a file of patterns as a stream, whatever its size.
///
/// The file holds one pattern a line, or FASTA or FASTQ, compressed or not. Blank lines and `#`
/// comments are skipped. For [`Alphabet::Bytes`] it is always one a line, taken exactly but for
/// the line end.
pub struct PatternReader {
    entries: Sequences<'static>,
    format: InputFormat,
    exact: bool,
    letters: Vec<u8>,
}

/// One pattern from a [`PatternReader`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PatternEntry<'a> {
    /// The entry's name in FASTA or FASTQ.
    pub name: Option<&'a [u8]>,
    /// The letters, at least one.
    pub letters: &'a [u8],
}

/// What the first line of a column of patterns is called, when it is no pattern.
const COLUMN_NAMES: [&[u8]; 8] = [
    b"pattern",
    b"patterns",
    b"query",
    b"motif",
    b"motifs",
    b"sequence",
    b"seq",
    b"kmer",
];

impl PatternReader {
    /// Opens a file of patterns for an index over `alphabet`; `-` is standard input.
    pub fn open(path: impl AsRef<Path>, alphabet: Alphabet) -> Result<Self> {
        let stream = Stream::open(path.as_ref(), &Watch::default())?;
        let exact = alphabet == Alphabet::Bytes;
        if exact {
            let entries = Sequences::new(Lines::exact(stream), true);
            return Ok(Self {
                entries,
                format: InputFormat::Plain,
                exact,
                letters: Vec::new(),
            });
        }
        refuse_foreign(&stream, "a file of patterns")?;
        // Any word could be a peptide, so only DNA can have a header row.
        let head = decoded_head(&stream);
        let is_name = |line: &[u8]| {
            COLUMN_NAMES
                .iter()
                .any(|name| line.eq_ignore_ascii_case(name))
        };
        let has_header =
            alphabet == Alphabet::Dna && content_lines(&head).next().is_some_and(is_name);
        let format = sequence_format(&stream);
        let entries = Sequences::new(Lines::new(stream), false);
        let mut reader = Self {
            entries,
            format,
            exact,
            letters: Vec::new(),
        };
        if has_header {
            reader.read()?;
        }
        Ok(reader)
    }

    /// The next pattern, or `None` at the end of the file.
    pub fn read(&mut self) -> Result<Option<PatternEntry<'_>>> {
        self.letters.clear();
        let named = matches!(self.format, InputFormat::Fasta | InputFormat::Fastq);
        let found = if named {
            self.read_entry()?
        } else {
            self.read_line()?
        };
        Ok(found.then(|| PatternEntry {
            name: named.then_some(&self.entries.name),
            letters: &self.letters,
        }))
    }

    fn read_entry(&mut self) -> Result<bool> {
        let take = |letters: &[u8]| {
            self.letters.extend_from_slice(letters);
            match self.letters.len() {
                ..=limits::PATTERN_BYTES => Ok(()),
                _ => Err(Error::limit(format_args!(
                    "the pattern is longer than the limit of {} letters",
                    limits::PATTERN_BYTES
                ))),
            }
        };
        let found = match self.format {
            InputFormat::Fasta => self.entries.fasta_entry(take)?,
            _ => self.entries.fastq_entry(take, |_: &[u8]| Ok(()))?,
        };
        if found && self.letters.is_empty() {
            return Err(self.entries.lines.error(format_args!(
                "the pattern {} is empty",
                quoted(&self.entries.name)
            )));
        }
        Ok(found)
    }

    fn read_line(&mut self) -> Result<bool> {
        while let Some(line) = self.entries.lines.next(limits::PATTERN_BYTES)? {
            let letters = match if self.exact { line } else { line.trim_ascii() } {
                [] => continue,
                letters if self.exact => letters,
                [b'#' | b';', ..] => continue,
                [b'"', letters @ .., b'"'] if !letters.is_empty() => letters,
                letters => letters,
            };
            self.letters.extend_from_slice(letters);
            let is_foreign = |byte: &u8| {
                !byte.is_ascii_graphic() | (*byte == b',') | (*byte == b';') | (*byte == b'>')
            };
            if !self.exact
                && letters
                    .iter()
                    .fold(false, |found, byte| found | is_foreign(byte))
            {
                return Err(self.entries.lines.error(format_args!(
                    "expected one pattern a line and nothing else, found {}",
                    quoted(&self.letters)
                )));
            }
            return Ok(true);
        }
        Ok(false)
    }
}

impl std::fmt::Debug for PatternReader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "PatternReader({}:{})",
            self.entries.lines.label, self.entries.lines.number
        )
    }
}
