//! FASTA, FASTQ and pasted sequences, streamed without holding a record.

use crate::escape::quoted;
use crate::input::table::lines::Lines;

use crate::{Error, Result, Setting, limits};

/// Of a longer description, the rest is dropped.
const DESCRIPTION_BYTES: usize = 4096;

/// Takes letters or qualities, a piece at a time.
pub trait Take: FnMut(&[u8]) -> Result<()> {}
impl<F: FnMut(&[u8]) -> Result<()>> Take for F {}

/// Digits that were dropped as position numbers.
#[derive(Default)]
pub struct Digits {
    pub count: u64,
    /// Some stood right beside a letter, as a position number seldom does.
    pub glued: bool,
}

pub struct Sequences<'a> {
    pub lines: Lines<'a>,
    /// The first word of the latest header.
    pub name: Vec<u8>,
    /// The beginning of what follows it.
    pub description: Vec<u8>,
    pub digits: Digits,
    /// Every byte of a sequence line is a letter.
    exact: bool,
}

impl<'a> Sequences<'a> {
    pub fn new(lines: Lines<'a>, exact: bool) -> Self {
        Self {
            lines,
            name: Vec::new(),
            description: Vec::new(),
            digits: Digits::default(),
            exact,
        }
    }

    /// Skips blank lines and comments, and says how the next line starts.
    fn next_content(&mut self) -> Result<Option<u8>> {
        while let Some(b'\n' | b'\r' | b' ' | b'\t' | b'#' | b';') = self.lines.peek()? {
            self.lines.skip()?;
        }
        self.lines.peek()
    }

    /// Reads a header that starts with `sign`. False at the end of the file.
    fn header(&mut self, sign: u8, format: &str) -> Result<bool> {
        let Some(first) = self.next_content()? else {
            return Ok(false);
        };
        let name = &mut self.name;
        let mut signed = false;
        let mut named = false;
        name.clear();
        self.description.clear();
        self.lines.pieces(|mut piece| {
            if first != sign {
                return Err(Error::input(format_args!(
                    "expected a {format} header starting with {:?}, found {}",
                    char::from(sign),
                    quoted(piece)
                )));
            }
            if !std::mem::replace(&mut signed, true) {
                piece = piece.trim_ascii_start().get(1..).unwrap_or_default();
            }
            if !named {
                piece = if name.is_empty() {
                    piece.trim_ascii_start()
                } else {
                    piece
                };
                let word = piece.iter().position(u8::is_ascii_whitespace);
                name.extend_from_slice(&piece[..word.unwrap_or(piece.len())]);
                named = word.is_some();
                piece = &piece[word.unwrap_or(piece.len())..];
            }
            let room = DESCRIPTION_BYTES - self.description.len();
            self.description
                .extend_from_slice(&piece[..piece.len().min(room)]);
            limits::check_name(name)
        })?;
        Ok(true)
    }

    /// Reads sequence lines up to one that starts with `stop`, or the end, and counts the letters.
    fn letters_until(&mut self, stop: Option<u8>, take: &mut impl Take) -> Result<u64> {
        let mut len = 0;
        let mut take = |letters: &[u8]| {
            len += letters.len() as u64;
            take(letters)
        };
        loop {
            match self.lines.peek()? {
                first if first.is_none() || first == stop => return Ok(len),
                _ if self.exact => self.lines.pieces(&mut take)?,
                Some(b'#' | b';') => self.lines.skip()?,
                _ => self
                    .lines
                    .pieces(|piece| take_letters(piece, &mut self.digits, &mut take))?,
            }
        }
    }

    /// Reads the next FASTA entry. False at the end of the file.
    pub fn fasta_entry(&mut self, mut letters: impl Take) -> Result<bool> {
        let found = self.header(b'>', "FASTA")?;
        if found {
            self.letters_until(Some(b'>'), &mut letters)?;
        }
        Ok(found)
    }

    /// Reads the next FASTQ entry, whose lines may be wrapped. False at the end of the file.
    pub fn fastq_entry(
        &mut self,
        mut letters: impl Take,
        mut qualities: impl Take,
    ) -> Result<bool> {
        if !self.header(b'@', "FASTQ")? {
            return Ok(false);
        }
        let len = self.letters_until(Some(b'+'), &mut letters)?;
        let mut scored = 0;
        if self.lines.peek()?.is_none() {
            return Err(self.lines.error(format_args!(
                "the file ends before the \"+\" line of {}",
                quoted(&self.name)
            )));
        }
        self.lines.skip()?;
        // A quality line may start with "@" or "#", so only the count tells where they end.
        while scored < len && self.lines.peek()?.is_some() {
            self.lines.pieces(|piece| {
                let scores = piece.trim_ascii();
                scored += scores.len() as u64;
                match scores.iter().find(|score| !score.is_ascii_graphic()) {
                    Some(&score) if scored <= len => Err(Error::input(format_args!(
                        "{} is not a quality",
                        quoted(&[score])
                    ))),
                    _ => qualities(scores),
                }
            })?;
        }
        if scored != len {
            return Err(self.lines.error(format_args!(
                "{} has {len} letters but {scored} qualities",
                quoted(&self.name)
            )));
        }
        Ok(true)
    }

    /// Reads a whole file as the letters of one record.
    pub fn pasted(&mut self, mut letters: impl Take) -> Result<()> {
        self.letters_until(None, &mut letters).map(drop)
    }
}

/// Passes on the letters of `piece`, without white space and position numbers.
#[inline]
pub fn take_letters(piece: &[u8], digits: &mut Digits, take: &mut impl Take) -> Result<()> {
    if piece
        .iter()
        .fold(true, |all, byte| all & byte.is_ascii_alphabetic())
    {
        return take(piece);
    }
    // "//" closes a GenBank sequence.
    if piece.trim_ascii() == b"//" {
        return Ok(());
    }
    digits.glued |= piece.windows(2).any(|pair| {
        pair.iter().any(u8::is_ascii_digit) && pair.iter().any(u8::is_ascii_alphabetic)
    });
    for run in piece.split_inclusive(|byte| !byte.is_ascii_alphabetic()) {
        let (&last, before) = run.split_last().expect("runs are not empty");
        match last {
            // 0xc2 0xa0 is the no-break space of web pages.
            b' ' | b'\t' | b'\x0c' | 0xc2 | 0xa0 => take(before)?,
            b'0'..=b'9' => {
                take(before)?;
                digits.count += 1;
            }
            b'>' | b'@' => {
                return Err(Error::input(format_args!(
                    "a header starts inside a sequence, in {}; is a line missing or unended?",
                    quoted(piece)
                )));
            }
            _ if last.is_ascii_alphabetic() || b"-.*?~_=".contains(&last) => take(run)?,
            _ => {
                return Err(Error::input(format_args!(
                    "{} is not a letter of a sequence, in {}. To index the file as it is, use {} {}.",
                    quoted(&[last]),
                    quoted(piece),
                    Setting::PlainFormat.mention(),
                    Setting::BytesAlphabet.mention()
                )));
            }
        }
    }
    Ok(())
}
