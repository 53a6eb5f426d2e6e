//! GenBank and EMBL flat files, streamed: each entry's name and letters, in upper case.

use super::fasta::{Digits, Take, take_letters};
use crate::escape::quoted;
use crate::input::detect::circular::word_marks_circle;
use crate::input::detect::sniff::{is_release_title, starts_entry};
use crate::input::table::fields::{with_plain_spaces, words};
use crate::input::table::lines::Lines;
use crate::{Error, Result, limits};

/// What an entry says before its letters.
#[derive(Default)]
struct Header {
    locus: Vec<u8>,
    accession: Option<Vec<u8>>,
    /// The accession with its version.
    versioned: Option<Vec<u8>>,
    /// For a part of a record, such as `:100-200`.
    region: Vec<u8>,
    stated_len: Option<u64>,
    /// A long name has run into the length.
    locus_ends_with_len: bool,
    is_circular: bool,
}

/// `None` for what editors write when there is no accession.
fn identifier(word: Option<&&[u8]>) -> Option<Vec<u8>> {
    let word = *word?;
    let word = word.strip_suffix(b";").unwrap_or(word);
    let is_placeholder = matches!(word, [] | b"." | b"*" | b"XXX" | b"XXX.XXX" | [b'<', ..])
        || word.to_ascii_lowercase().starts_with(b"unknown");
    (!is_placeholder).then(|| word.to_vec())
}

fn integer(word: &[u8]) -> Option<u64> {
    str::from_utf8(word).ok()?.parse().ok()
}

/// `100..200` or `complement(100..200)`, as NCBI's FASTA spells it.
fn region_suffix(location: &[u8]) -> Option<String> {
    let location = str::from_utf8(location).ok()?;
    let Some(inner) = location.strip_prefix("complement(") else {
        let (start, end) = location.split_once("..")?;
        return Some(format!(":{start}-{end}"));
    };
    let (start, end) = inner.strip_suffix(')')?.split_once("..")?;
    Some(format!(":c{end}-{start}"))
}

impl Header {
    fn from_first_line(line: &[u8]) -> Self {
        let words: Vec<&[u8]> = words(line).collect();
        let is_unit = |word: &&[u8]| matches!(*word, b"bp" | b"aa" | b"BP." | b"AA.");
        let unit = words.iter().rposition(is_unit);
        let locus = words.get(1).copied().unwrap_or_default();
        let mut header = Self {
            locus: locus.strip_suffix(b";").unwrap_or(locus).to_vec(),
            stated_len: unit
                .filter(|&unit| unit > 2)
                .and_then(|unit| integer(words[unit - 1])),
            locus_ends_with_len: unit == Some(2),
            is_circular: words.iter().skip(2).any(|word| word_marks_circle(word)),
            ..Self::default()
        };
        if words.get(2).is_some_and(|word| word == b"SV")
            && let Some(accession) = identifier(words.get(1))
            && let Some(version) = identifier(words.get(3))
        {
            header.versioned = Some([accession, version].join(&b'.'));
        }
        header
    }

    fn take(&mut self, line: &[u8]) {
        if !matches!(line, [b'A' | b'V' | b'S', ..]) {
            return;
        }
        let words: Vec<&[u8]> = words(line).take(4).collect();
        match words[..] {
            [b"VERSION" | b"SV", ..] => {
                self.versioned = identifier(words.get(1))
                    .filter(|word| integer(word).is_none())
                    .or(self.versioned.take())
            }
            // A submission, which has no accession yet, gives its own name so.
            [b"AC", b"*", [b'_', name @ ..], ..] => self.locus = name.to_vec(),
            [b"ACCESSION" | b"AC", ..] if self.accession.is_none() => {
                self.accession = identifier(words.get(1))
            }
            _ => {}
        }
        if let [b"ACCESSION", _, b"REGION:", location] = words[..] {
            self.region = region_suffix(location).unwrap_or_default().into();
        }
    }

    fn name(&self, len: u64) -> Vec<u8> {
        let digits = len.to_string();
        let locus = match self.locus.strip_suffix(digits.as_bytes()) {
            Some(name) if self.locus_ends_with_len && !name.is_empty() => name,
            _ => &self.locus,
        };
        let name = self
            .versioned
            .as_deref()
            .or(self.accession.as_deref())
            .unwrap_or(locus);
        [name, &self.region].concat()
    }
}

pub struct FlatFile<'a> {
    pub lines: Lines<'a>,
    /// Whether an entry so far is marked as circular.
    pub has_circle: bool,
    has_started: bool,
}

impl<'a> FlatFile<'a> {
    pub fn new(lines: Lines<'a>) -> Self {
        Self {
            lines,
            has_circle: false,
            has_started: false,
        }
    }

    /// Reads the next entry, and gives its name.
    pub fn entry(&mut self, letters: impl Take) -> Result<Option<Vec<u8>>> {
        let Some(mut header) = self.first_line()? else {
            return Ok(None);
        };
        self.has_circle |= header.is_circular;
        self.read_header(&mut header)?;
        let (len, is_closed) = self.read_letters(letters)?;
        let name = header.name(len);
        limits::check_name(&name).map_err(|error| self.lines.place(error))?;
        match header.stated_len {
            Some(stated) if stated != len => Err(self.lines.error(format_args!(
                "{} has {len} letters, but its first line says {stated}; is the file cut short?",
                quoted(&name)
            ))),
            None if !is_closed => Err(self.lines.error(format_args!(
                "{} is cut short: it has no closing \"//\"",
                quoted(&name)
            ))),
            _ => Ok(Some(name)),
        }
    }

    /// A release file has a preface, and so may each of several that were joined.
    fn first_line(&mut self) -> Result<Option<Header>> {
        let mut is_preface = !self.has_started;
        self.has_started = true;
        while let Some(line) = self.lines.next(limits::ROW_BYTES)? {
            let line = &*with_plain_spaces(line);
            if starts_entry(line) {
                return Ok(Some(Header::from_first_line(line)));
            }
            is_preface |= is_release_title(line);
            if !is_preface && !matches!(line.trim_ascii(), [] | [b'#', ..] | b"//") {
                let message = format!("expected a LOCUS or ID line, found {}", quoted(line));
                return Err(self.lines.error(message));
            }
        }
        Ok(None)
    }

    fn read_header(&mut self, header: &mut Header) -> Result<()> {
        while let Some(line) = self.lines.next(limits::ROW_BYTES)? {
            let line = &*with_plain_spaces(line);
            if line.starts_with(b"ORIGIN") || line.starts_with(b"SQ") {
                return Ok(());
            }
            if line.starts_with(b"//") || starts_entry(line) {
                break;
            }
            header.take(line);
        }
        Err(self.lines.error(format_args!("the entry {} has no letters; download it with its sequence, as \"GenBank (full)\" or FASTA", quoted(&header.locus))))
    }

    /// How many there were, and whether the entry's closing line followed.
    fn read_letters(&mut self, mut take: impl Take) -> Result<(u64, bool)> {
        let mut len = 0;
        let mut letters = Vec::new();
        while let Some(line) = self.lines.next(limits::ROW_BYTES)? {
            let line = &*with_plain_spaces(line);
            if line.trim_ascii_start().starts_with(b"//") {
                if line.trim_ascii().len() > 2 {
                    return Err(self
                        .lines
                        .error("more follows \"//\" on its line; is a line end missing?"));
                }
                return Ok((len, true));
            }
            letters.clear();
            let taken = if starts_entry(line) {
                Err(Error::input(
                    "an entry starts before the last one's closing \"//\"",
                ))
            } else {
                take_letters(line, &mut Digits::default(), &mut |run: &[u8]| {
                    letters.extend(run.iter().map(u8::to_ascii_uppercase));
                    Ok(())
                })
            };
            taken.map_err(|error| self.lines.place(error))?;
            len += letters.len() as u64;
            take(&letters)?;
        }
        Ok((len, false))
    }
}
