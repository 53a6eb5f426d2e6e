//! Reads all sequence inputs once, into a spool, and chooses the alphabet.
//!
//! Standard input cannot be read twice, and neither the alphabet nor the size is known before the
//! end. So the letters wait in the spool, a byte each, until they can be packed.

use std::path::Path;

use super::lines::Lines;
use super::matrix::read_matrix;
use super::sequences::Sequences;
use super::sniff;
use super::source::{Content, InputFormat, Source};
use super::stream::{Stream, Watch};
use crate::event::Listener;
use crate::format::{Scratch, Spool};
use crate::text::alphabet::Codes;
use crate::text::escape::quoted;
use crate::text::records::RecordsWriter;
use crate::uncertain::Share;
use crate::{Alphabet, Error, ErrorKind, Result, limits};

#[derive(Clone, Copy)]
pub struct ReadOptions {
    pub format: Option<InputFormat>,
    pub alphabet: Option<Alphabet>,
    pub qualities: bool,
    /// A file that is neither FASTA nor FASTQ must be a matrix.
    pub expects_matrix: bool,
}

/// Letters as they were read: a byte each, or four for a token.
pub struct Letters {
    pub spool: Spool,
    pub len: u64,
    /// Four histograms, so that equal neighbours do not wait for each other.
    counts: Box<[[u64; 256]; 4]>,
}

impl Letters {
    #[inline]
    fn push(&mut self, letters: &[u8]) -> Result<()> {
        let (quads, rest) = letters.as_chunks::<4>();
        for quad in quads {
            for (counts, &letter) in self.counts.iter_mut().zip(quad) {
                counts[usize::from(letter)] += 1;
            }
        }
        for &letter in rest {
            self.counts[0][usize::from(letter)] += 1;
        }
        self.grow(letters.len())?;
        self.spool.push(letters)
    }

    fn grow(&mut self, letters: usize) -> Result<()> {
        self.len += letters as u64;
        if self.len < limits::SPAN {
            Ok(())
        } else {
            Err(too_long())
        }
    }

    fn count(&self, byte: u8) -> u64 {
        self.counts
            .iter()
            .map(|counts| counts[usize::from(byte)])
            .sum()
    }
}

pub fn too_long() -> Error {
    Error::limit(format_args!(
        "one index holds fewer than {} letters; build shards and join them",
        limits::SPAN
    ))
}

pub struct Corpus {
    pub letters: Letters,
    pub records: RecordsWriter,
    /// A Phred+33 byte for each letter, if they were asked for.
    pub qualities: Spool,
    /// The uncertain positions of matrices.
    pub shares: Vec<Share>,
    pub matrices: u64,
    tokens: rustc_hash::FxHashMap<u32, u64>,
    token_records: u64,
    /// The number and label of each record that is a plain file, still byte for byte.
    plain: Vec<(u64, String)>,
    /// Some input is neither DNA nor protein.
    has_text: bool,
    record_start: u64,
    scratch: Scratch,
}

impl Corpus {
    pub fn new(scratch: &Scratch) -> Self {
        Self {
            letters: Letters {
                spool: scratch.spool(),
                len: 0,
                counts: Box::new([[0; 256]; 4]),
            },
            records: RecordsWriter::new(scratch),
            qualities: scratch.spool(),
            shares: Vec::new(),
            matrices: 0,
            tokens: Default::default(),
            token_records: 0,
            plain: Vec::new(),
            has_text: false,
            record_start: 0,
            scratch: scratch.clone(),
        }
    }

    pub fn span(&self) -> u64 {
        self.letters.len + self.records.len()
    }

    fn end_record(&mut self, name: &[u8]) -> Result<()> {
        self.records.push(
            name,
            self.letters.len - std::mem::replace(&mut self.record_start, self.letters.len),
        )
    }

    pub fn add(&mut self, source: Source, options: ReadOptions, watch: &Watch) -> Result<()> {
        match source.0 {
            Content::File(path) => {
                let name = path
                    .file_name()
                    .filter(|_| path != Path::new("-"))
                    .map_or(&b"stdin"[..], |name| name.as_encoded_bytes());
                self.add_stream(Stream::open(&path, watch)?, name, options, &watch.listener)
            }
            Content::Letters(name, _) | Content::Tokens(name, _) if options.qualities => {
                Err(no_qualities(quoted(&name)))
            }
            Content::Letters(name, letters) => {
                self.has_text |= !letters
                    .iter()
                    .all(|&byte| byte.is_ascii_alphabetic() || b"-*".contains(&byte));
                self.letters.push(&letters)?;
                self.end_record(&name)
            }
            Content::Tokens(name, tokens) => {
                self.letters.grow(tokens.len())?;
                for token in tokens {
                    *self.tokens.entry(token).or_default() += 1;
                    self.letters.spool.push(&token.to_le_bytes())?;
                }
                self.token_records += 1;
                self.end_record(&name)
            }
        }
    }

    fn add_stream(
        &mut self,
        stream: Stream,
        name: &[u8],
        options: ReadOptions,
        listener: &Listener,
    ) -> Result<()> {
        let label = stream.label.clone();
        let records_before = self.records.len();
        if stream.head.is_empty() {
            return Err(Error::input(format_args!("{label}: the file is empty")));
        }
        let format = format_of(&stream, options)?;
        if options.qualities && format != InputFormat::Fastq {
            return Err(no_qualities(label));
        }
        match format {
            InputFormat::Plain => {
                self.plain.push((self.records.len(), label.clone()));
                stream.for_each_block(|block| self.letters.push(block))?;
                self.end_record(name)?;
            }
            InputFormat::Matrix => {
                let start = self.span();
                read_matrix(Lines::new(stream), start, &mut self.shares, |letter| {
                    self.letters.push(&[letter])
                })?;
                self.matrices += 1;
                self.end_record(name)?;
            }
            InputFormat::Fasta | InputFormat::Fastq => {
                let mut entries = Sequences::new(
                    Lines::new(stream),
                    options.alphabet == Some(Alphabet::Bytes),
                );
                loop {
                    let letters = |letters: &[u8]| self.letters.push(letters);
                    let qualities = |scores: &[u8]| {
                        if options.qualities {
                            self.qualities.push(scores)
                        } else {
                            Ok(())
                        }
                    };
                    let found = if format == InputFormat::Fasta {
                        entries.fasta_entry(letters)?
                    } else {
                        entries.fastq_entry(letters, qualities)?
                    };
                    if !found {
                        break;
                    }
                    self.end_record(&entries.name)
                        .map_err(|error| entries.lines.place(error))?;
                }
                warn_of_digits(&entries, listener);
            }
        }
        if self.records.len() == records_before {
            return Err(Error::input(format_args!(
                "{label}: the file holds no sequence"
            )));
        }
        Ok(())
    }

    /// Settles the alphabet, and what the plain files hold under it.
    pub fn settle(mut self, asked: Option<Alphabet>, listener: &Listener) -> Result<(Self, Codes)> {
        if self.token_records > 0 || asked == Some(Alphabet::Tokens) {
            if self.token_records < self.records.len()
                || asked.is_some_and(|asked| asked != Alphabet::Tokens)
            {
                return Err(Error::usage(
                    "records of tokens cannot be mixed with letters or another alphabet",
                ));
            }
            if self.tokens.len() > limits::DISTINCT_TOKENS {
                return Err(Error::limit(format_args!(
                    "more than {} distinct tokens",
                    limits::DISTINCT_TOKENS
                )));
            }
            let mut symbols: Vec<u32> = self.tokens.keys().copied().collect();
            symbols.sort_unstable();
            return Ok((self, Codes::new(Alphabet::Tokens, symbols)));
        }
        if !self.plain.is_empty() {
            match asked {
                Some(Alphabet::Bytes) => {}
                Some(_) => self = self.with_plain_as_pasted(false, listener)?,
                None => match self.with_plain_as_pasted(true, listener) {
                    Ok(pasted) if !self.has_text => self = pasted,
                    Err(error) if error.kind() != ErrorKind::Input => return Err(error),
                    _ => self.has_text = true,
                },
            }
        }
        let shared = self.shares.iter().map(|share| share.letter);
        let seen = (0..=255)
            .filter(|&byte| self.letters.count(byte) > 0)
            .chain(shared);
        let alphabet = asked.unwrap_or_else(|| {
            let (alphabet, why) = self.guess_alphabet(seen.clone());
            listener.note(format_args!("alphabet: {alphabet} ({why})"));
            alphabet
        });
        let codes = Codes::for_bytes(alphabet, seen);
        Ok((self, codes))
    }

    fn guess_alphabet(
        &self,
        mut seen: impl Iterator<Item = u8> + Clone,
    ) -> (Alphabet, &'static str) {
        let count = |counted: fn(&u8) -> bool| {
            (0..=255)
                .filter(counted)
                .map(|byte| self.letters.count(byte))
                .sum::<u64>()
        };
        match self.matrices {
            0 if self.has_text => (
                Alphabet::Bytes,
                "the input is not a plain DNA sequence, so every byte counts; --alphabet overrides",
            ),
            0 if 10 * count(is_nucleotide) >= 9 * count(u8::is_ascii_alphabetic) => {
                (Alphabet::Dna, "at least 90% of the letters are ACGTUN")
            }
            0 => (Alphabet::Protein, "under 90% of the letters are ACGTUN"),
            _ if seen.clone().all(|byte| Alphabet::Dna.fold(byte).is_some()) => {
                (Alphabet::Dna, "the matrix is over bases")
            }
            _ if seen.all(|byte| !byte.is_ascii_lowercase() && !byte.is_ascii_digit()) => {
                (Alphabet::Protein, "the matrix is over capital letters")
            }
            _ => (Alphabet::Bytes, "the matrix is over other characters"),
        }
    }

    /// A copy in which each plain file is read as a sequence without a header.
    fn with_plain_as_pasted(&self, only_dna: bool, listener: &Listener) -> Result<Self> {
        let mut copy = Self::new(&self.scratch);
        let mut plain = self.plain.iter().peekable();
        let mut start = 0;
        self.records.for_each(|name, len| {
            let mut raw = self.letters.spool.range_reader(start..start + len, 1 << 16);
            start += len;
            let Some((_, label)) = plain.next_if(|(record, _)| *record == copy.records.len())
            else {
                while let block @ [_, ..] = raw.take_bytes(len)? {
                    copy.letters.push(block)?;
                }
                return copy.end_record(name);
            };
            let mut pasted = Sequences::new(
                Lines::new(Stream::exact(label.clone(), Box::new(raw))?),
                false,
            );
            pasted.pasted(|letters: &[u8]| {
                if only_dna && !letters.iter().all(is_nucleotide) {
                    Err(Error::input("not DNA"))
                } else {
                    copy.letters.push(letters)
                }
            })?;
            if only_dna
                && (pasted.digits.glued
                    || pasted.digits.count >= copy.letters.len - copy.record_start)
            {
                return Err(Error::input("not DNA"));
            }
            warn_of_digits(&pasted, listener);
            copy.end_record(name)
        })?;
        Ok(copy)
    }

    /// How often each letter code occurs, from code 1 on.
    pub fn letter_counts(&self, codes: &Codes) -> Vec<u64> {
        let mut counts = vec![0; codes.sigma() as usize + 1];
        for byte in 0..=255 {
            counts[codes.of_byte(byte) as usize] += self.letters.count(byte);
        }
        for (&token, count) in &self.tokens {
            counts[codes.of_symbol(token) as usize] += count;
        }
        counts.split_off(1)
    }
}

fn is_nucleotide(byte: &u8) -> bool {
    matches!(
        byte.to_ascii_uppercase(),
        b'A' | b'C' | b'G' | b'T' | b'U' | b'N'
    )
}

fn format_of(stream: &Stream, options: ReadOptions) -> Result<InputFormat> {
    if options.format != Some(InputFormat::Plain) {
        let hint = |error: Error| {
            Error::input(format_args!(
                "{error}. To index its bytes, use --input-format plain."
            ))
        };
        sniff::refuse_foreign(stream, "a sequence file").map_err(hint)?;
    }
    match options
        .format
        .unwrap_or_else(|| sniff::sequence_format(stream))
    {
        InputFormat::Plain if options.format.is_none() && options.expects_matrix => {
            Ok(InputFormat::Matrix)
        }
        InputFormat::Plain if options.format.is_none() && sniff::hides_fasta(stream) => {
            Err(Error::input(format_args!(
                "{}:1: text stands before the first FASTA header. Remove it, or use --input-format plain to index the file's bytes.",
                stream.label
            )))
        }
        format => Ok(format),
    }
}

fn no_qualities(input: String) -> Error {
    Error::usage(format_args!(
        "{input}: --weights-from-quality needs FASTQ, and this has no qualities"
    ))
}

fn warn_of_digits(entries: &Sequences, listener: &Listener) {
    if entries.digits.count > 0 {
        listener.warn(format_args!(
            "{}: dropped {} digits among the letters as position numbers",
            entries.lines.label, entries.digits.count
        ));
    }
}
