//! A file of patterns: one a line, FASTA or FASTQ, or a table.

use std::path::Path;

use super::columns::{Choice, heads_sequences};
use super::order_sheet::{dna_letters, is_modified, is_one_sequence, is_plain};
use super::pairing::{Named, Pairing};
use super::primers::PrimerTable;
use crate::alphabet::BETWEEN_PRIMERS;
use crate::escape::quoted;
use crate::input::bytes::stream::{Stream, Watch};
use crate::input::detect::foreign::{refuse_foreign, refuse_off_target_input};
use crate::input::detect::sniff::{InputFormat, sequence_format};
use crate::input::sequence::fasta::Sequences;
use crate::input::table::fields::bare;
use crate::input::table::lines::{Lines, content_lines, decoded_head};
use crate::{Alphabet, Error, Result, Setting, limits};

/// Reads a file of patterns as a stream, whatever its size.
///
/// The file holds one pattern a line, or FASTA or FASTQ, compressed or not. Blank lines and `#`
/// comments are skipped. For [`Alphabet::Bytes`] it is always one a line, taken exactly but for
/// the line end.
///
/// For [`Alphabet::Dna`] it may also be a table with a column of sequences and one of names, and a
/// pattern may be written as on an order sheet; see [`dna_letters`].
pub struct PatternReader {
    entries: Sequences<'static>,
    format: InputFormat,
    alphabet: Alphabet,
    table: Option<PrimerTable>,
    /// If pairs are wanted of a file with one primer an entry. It has been read by then.
    pairing: Option<Pairing>,
    letters: Vec<u8>,
    /// Of a pattern that is not a FASTA or FASTQ entry.
    name: Option<Vec<u8>>,
    /// The first pattern that had modifications, as it was typed.
    pub(crate) modified: Option<Vec<u8>>,
}

/// One pattern from a [`PatternReader`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PatternEntry<'a> {
    /// The entry's name in FASTA, FASTQ or a table; else the pattern as typed, if that is not its letters.
    pub name: Option<&'a [u8]>,
    /// The letters, at least one.
    pub letters: &'a [u8],
}

impl PatternReader {
    /// Opens a file of patterns for an index over `alphabet`; `-` is standard input.
    pub fn open(path: impl AsRef<Path>, alphabet: Alphabet) -> Result<Self> {
        Self::open_with(path.as_ref(), alphabet, &Choice::default())
    }

    pub(crate) fn open_with(path: &Path, alphabet: Alphabet, choice: &Choice) -> Result<Self> {
        check_choice(choice, alphabet)?;
        let stream = Stream::open(path, &Watch::default())?;
        let exact = alphabet == Alphabet::Bytes;
        let mut format = InputFormat::Plain;
        let mut table = None;
        let mut has_header = false;
        if !exact {
            refuse_foreign(&stream, "a file of patterns")?;
            format = sequence_format(&stream);
        }
        // Any word could be a peptide, so only DNA can have a header row or names.
        if alphabet == Alphabet::Dna && format == InputFormat::Plain {
            refuse_off_target_input(&stream)?;
            table = PrimerTable::detect(&stream, choice)?;
            let head = decoded_head(&stream);
            has_header = table.is_none()
                && content_lines(&head)
                    .next()
                    .map(bare)
                    .is_some_and(heads_sequences);
        }
        let lines = if exact {
            Lines::exact(stream)
        } else {
            Lines::new(stream)
        };
        let mut reader = Self {
            entries: Sequences::new(lines, exact),
            format,
            alphabet,
            table,
            pairing: None,
            letters: Vec::new(),
            name: None,
            modified: None,
        };
        if has_header {
            reader.read()?;
        }
        if choice.takes_pairs && !reader.table.as_ref().is_some_and(PrimerTable::has_pairs) {
            reader.pairing = Some(reader.pair_by_names()?);
        }
        Ok(reader)
    }

    /// What was guessed about a table, for a note.
    pub(crate) fn guesses(&self) -> Option<String> {
        let guesses = &self.table.as_ref()?.guesses;
        Some(format!("{}: {guesses}", self.entries.lines.label))
    }

    fn letters_of(&mut self, typed: &[u8]) -> Vec<u8> {
        if self.modified.is_none() && is_modified(typed) {
            self.modified = Some(typed.to_vec());
        }
        dna_letters(typed).into_owned()
    }

    fn pair_by_names(&mut self) -> Result<Pairing> {
        let mut pairing = Pairing::default();
        while let Some(entry) = self.read()? {
            let primer = Named {
                name: entry.name.unwrap_or(entry.letters).to_vec(),
                letters: entry.letters.to_vec(),
            };
            let lines = &self.entries.lines;
            let added = pairing.add(primer, lines.number);
            added.map_err(|error| lines.place(error))?;
        }
        pairing.check(&self.entries.lines.label)?;
        Ok(pairing)
    }

    fn read_pair(&mut self) -> Option<PatternEntry<'_>> {
        let pair = self.pairing.as_mut()?.next_pair()?;
        self.letters = pair.letters;
        Some(PatternEntry {
            name: Some(self.name.insert(pair.name)),
            letters: &self.letters,
        })
    }

    /// The next pattern, or `None` at the end of the file.
    pub fn read(&mut self) -> Result<Option<PatternEntry<'_>>> {
        if self.pairing.is_some() {
            return Ok(self.read_pair());
        }
        self.letters.clear();
        self.name = None;
        let is_entry = matches!(self.format, InputFormat::Fasta | InputFormat::Fastq);
        let found = if is_entry {
            self.read_entry()?
        } else if self.table.is_some() {
            self.read_row()?
        } else {
            self.read_line()?
        };
        let name = if is_entry {
            Some(&self.entries.name[..])
        } else {
            self.name.as_deref()
        };
        Ok(found.then_some(PatternEntry {
            name,
            letters: &self.letters,
        }))
    }

    /// Takes up to `most` of the next patterns, if they are lines of mere letters. It may take none.
    #[inline]
    pub(crate) fn read_plain(&mut self, most: usize, visit: impl FnMut(&[u8])) -> Result<()> {
        if self.format == InputFormat::Plain && self.table.is_none() && self.pairing.is_none() {
            self.entries.lines.equal_lines(most, is_plain, visit)?;
        }
        Ok(())
    }

    fn read_row(&mut self) -> Result<bool> {
        let table = self.table.as_mut().expect("the file is a table");
        let Some(primer) = table.read(&mut self.entries.lines)? else {
            return Ok(false);
        };
        let letters: Vec<_> = primer
            .typed
            .iter()
            .map(|typed| self.letters_of(typed))
            .collect();
        self.letters = letters.join(&BETWEEN_PRIMERS);
        self.name = primer
            .name
            .or_else(|| Some(primer.typed.join(&BETWEEN_PRIMERS)));
        Ok(true)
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
        if self.alphabet == Alphabet::Dna && !is_plain(&self.letters) {
            self.letters = self.letters_of(&self.letters.clone());
        }
        Ok(found)
    }

    fn read_line(&mut self) -> Result<bool> {
        let exact = self.alphabet == Alphabet::Bytes;
        while let Some(line) = self.entries.lines.next(limits::PATTERN_BYTES)? {
            let typed = match if exact { line } else { line.trim_ascii() } {
                [] => continue,
                letters if exact => letters,
                [b'#' | b';', ..] => continue,
                [b'"', letters @ .., b'"'] if !letters.is_empty() => letters,
                letters => letters,
            };
            self.letters.extend_from_slice(typed);
            if !exact && !is_plain(typed) {
                self.tidy_letters()?;
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// For a line with more than letters on it.
    fn tidy_letters(&mut self) -> Result<()> {
        if self.alphabet == Alphabet::Dna && is_one_sequence(&self.letters) {
            let letters = self.letters_of(&self.letters.clone());
            if letters != self.letters {
                self.name = Some(std::mem::replace(&mut self.letters, letters));
            }
        }
        let is_foreign = |byte: &u8| !byte.is_ascii_graphic() || b",;>".contains(byte);
        if !self.letters.iter().any(is_foreign) {
            return Ok(());
        }
        Err(self.entries.lines.error(format_args!(
            "expected one pattern a line and nothing else, found {}",
            quoted(&self.letters)
        )))
    }
}

fn check_choice(choice: &Choice, alphabet: Alphabet) -> Result<()> {
    let setting = Setting::PatternColumns.mention();
    if choice.patterns.len() > 1 + usize::from(choice.takes_pairs) {
        return Err(Error::usage(format_args!(
            "{setting} takes one column, or two with {}",
            Setting::Amplicons.mention()
        )));
    }
    if alphabet != Alphabet::Dna && (!choice.patterns.is_empty() || choice.name.is_some()) {
        return Err(Error::usage(format_args!(
            "{setting} and {} are for tables of dna, and this index is {alphabet}",
            Setting::NameColumn.mention()
        )));
    }
    Ok(())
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
