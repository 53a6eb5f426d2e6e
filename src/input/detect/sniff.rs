//! Tells a sequence file's format from its beginning.

use std::str::FromStr;

use super::shapes::is_integer;
use crate::escape::quoted;
use crate::input::bytes::binary;
use crate::input::bytes::stream::Stream;
use crate::input::table::fields::{with_plain_spaces, words};
use crate::input::table::lines::{content_lines, decoded_head};
use crate::{Error, Result};

pub const TWO_BIT_MAGIC: u32 = 0x1a41_2743;

/// The format of a sequence file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// One record an entry, named by the header's first word.
    Fasta,
    /// As FASTA, with qualities.
    Fastq,
    /// The whole file is one record, named by the file's base name.
    Plain,
    /// A weighted sequence: a line with its length, a line with its letters, then one row of
    /// probabilities a position.
    Matrix,
    /// UCSC's 2bit, in either byte order and either version.
    TwoBit,
    /// One record an entry, named by its accession and version where it has them.
    GenBank,
    /// As GenBank.
    Embl,
}

const FORMAT_NAMES: [(&str, InputFormat); 7] = [
    ("fasta", InputFormat::Fasta),
    ("fastq", InputFormat::Fastq),
    ("plain", InputFormat::Plain),
    ("matrix", InputFormat::Matrix),
    ("2bit", InputFormat::TwoBit),
    ("genbank", InputFormat::GenBank),
    ("embl", InputFormat::Embl),
];

impl InputFormat {
    /// The names that parse as a format, in any case.
    pub fn names() -> impl Iterator<Item = &'static str> {
        FORMAT_NAMES.iter().map(|&(name, _)| name)
    }
}

impl FromStr for InputFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match FORMAT_NAMES
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
        {
            Some(&(_, format)) => Ok(format),
            None => Err(Error::usage(format_args!(
                "no format is named {}; there are {}",
                quoted(name.as_bytes()),
                Vec::from_iter(Self::names()).join(", ")
            ))),
        }
    }
}

pub fn sequence_format(stream: &Stream) -> InputFormat {
    if is_two_bit(&stream.head) {
        return InputFormat::TwoBit;
    }
    let head = decoded_head(stream);
    let mut lines = content_lines(&head);
    let [first, second, third] = [(); 3].map(|()| lines.next().unwrap_or_default());
    let is_bases = |line: &[u8]| {
        line.iter()
            .all(|&byte| byte.is_ascii_alphabetic() || b".-*".contains(&byte))
    };
    let is_letter_list = |line: &[u8]| {
        let mut seen = [false; 256];
        line.iter()
            .filter(|byte| !byte.is_ascii_whitespace())
            .all(|&byte| !std::mem::replace(&mut seen[usize::from(byte)], true))
    };
    let is_numbers = |line: &[u8]| {
        line.iter()
            .all(|byte| b"0123456789.,;eE+- \t".contains(byte))
    };
    let is_row = is_numbers(third)
        && !third.is_empty()
        && (!is_numbers(second) || third.contains(&b' ') && is_integer(second));
    match first {
        [b'>', ..] => InputFormat::Fasta,
        [b'@', ..] if is_bases(second) || second.starts_with(b"+") || third.starts_with(b"+") => {
            InputFormat::Fastq
        }
        _ if is_genbank(first) => InputFormat::GenBank,
        _ if is_embl(first) => InputFormat::Embl,
        _ if is_integer(first) && is_letter_list(second) && is_row => InputFormat::Matrix,
        _ => InputFormat::Plain,
    }
}

/// Whether plain text has a FASTA header after some other first lines, such as a title.
pub fn hides_fasta(stream: &Stream) -> bool {
    let head = decoded_head(stream);
    let lines: Vec<_> = content_lines(&head).take(12).collect();
    lines.windows(2).any(|pair| {
        pair[0].starts_with(b">")
            && pair[1].len() >= 20
            && pair[1].iter().all(u8::is_ascii_alphabetic)
    })
}

/// Going by a file's first line.
pub fn is_genbank(line: &[u8]) -> bool {
    let line = &*with_plain_spaces(line);
    let has_unit = words(line).any(|word| word == b"bp" || word == b"aa");
    line.starts_with(b"LOCUS  ")
        || (line.starts_with(b"LOCUS") && starts_entry(line) && has_unit)
        || is_release_title(line)
}

pub fn is_embl(line: &[u8]) -> bool {
    let line = with_plain_spaces(line);
    let is_uniprot = words(&line).any(|word| word == b"Reviewed;" || word == b"Unreviewed;");
    line.starts_with(b"ID   ") && !is_uniprot
}

pub fn is_two_bit(head: &[u8]) -> bool {
    binary::has_magic(head, TWO_BIT_MAGIC)
}

pub fn starts_entry(line: &[u8]) -> bool {
    line.starts_with(b"LOCUS ") || line.starts_with(b"LOCUS\t") || line.starts_with(b"ID   ")
}

pub fn is_release_title(line: &[u8]) -> bool {
    line.trim_ascii().ends_with(b"Genetic Sequence Data Bank")
}
