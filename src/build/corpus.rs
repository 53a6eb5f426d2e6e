//! Reads all sequence inputs once, into a spool.
//!
//! Standard input cannot be read twice, and neither the alphabet nor the size is known before the
//! end. So the letters wait in the spool, a byte each, until they can be packed.

use std::path::Path;

use crate::annotation::uncertain::Share;
use crate::escape::quoted;
use crate::event::Listener;
use crate::input::lines::Lines;
use crate::input::matrix::{Chance, read_matrix};
use crate::input::sequences::Sequences;
use crate::input::sniff;
use crate::input::source::{Content, InputFormat, Source};
use crate::input::stream::{Stream, Watch};
use crate::sys::spool::{Scratch, Spool};
use crate::text::codes::Codes;
use crate::text::records::RecordsWriter;
use crate::{Alphabet, Error, Result, Setting, limits};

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
    pub fn push(&mut self, letters: &[u8]) -> Result<()> {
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

    pub fn count(&self, byte: u8) -> u64 {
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

pub struct PlainFile {
    pub record: u64,
    pub label: String,
}

pub struct Corpus {
    pub letters: Letters,
    pub records: RecordsWriter,
    /// A Phred+33 byte for each letter, if they were asked for.
    pub qualities: Spool,
    /// The uncertain positions of matrices.
    pub shares: Vec<Share>,
    pub matrices: u64,
    pub tokens: rustc_hash::FxHashMap<u32, u64>,
    pub token_records: u64,
    /// These records are still byte for byte.
    pub plain: Vec<PlainFile>,
    /// Some input is neither DNA nor protein.
    pub has_text: bool,
    record_start: u64,
    pub scratch: Scratch,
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

    pub fn end_record(&mut self, name: &[u8]) -> Result<()> {
        let len = self.letters.len - self.record_start;
        self.record_start = self.letters.len;
        self.records.push(name, len)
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
            Content::Letters { name, .. } | Content::Tokens { name, .. } if options.qualities => {
                Err(no_qualities(quoted(&name)))
            }
            Content::Letters { name, letters } => {
                self.has_text |= !letters
                    .iter()
                    .all(|&byte| byte.is_ascii_alphabetic() || b"-*".contains(&byte));
                self.letters.push(&letters)?;
                self.end_record(&name)
            }
            Content::Tokens { name, tokens } => {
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
                self.plain.push(PlainFile {
                    record: self.records.len(),
                    label: label.clone(),
                });
                stream.for_each_block(|block| self.letters.push(block))?;
                self.end_record(name)?;
            }
            InputFormat::Matrix => {
                read_matrix(Lines::new(stream), |chances| self.add_position(chances))?;
                self.matrices += 1;
                self.end_record(name)?;
            }
            InputFormat::Fasta | InputFormat::Fastq => {
                self.add_entries(stream, format, options, listener)?
            }
        }
        if self.records.len() == records_before {
            return Err(Error::input(format_args!(
                "{label}: the file holds no sequence"
            )));
        }
        Ok(())
    }

    fn add_entries(
        &mut self,
        stream: Stream,
        format: InputFormat,
        options: ReadOptions,
        listener: &Listener,
    ) -> Result<()> {
        let exact = options.alphabet == Some(Alphabet::Bytes);
        let mut entries = Sequences::new(Lines::new(stream), exact);
        loop {
            let letters = |letters: &[u8]| self.letters.push(letters);
            let qualities = |scores: &[u8]| {
                if options.qualities {
                    self.qualities.push(scores)?;
                }
                Ok(())
            };
            let found = match format {
                InputFormat::Fastq => entries.fastq_entry(letters, qualities)?,
                _ => entries.fasta_entry(letters)?,
            };
            if !found {
                break;
            }
            self.end_record(&entries.name)
                .map_err(|error| entries.lines.place(error))?;
        }
        warn_of_digits(&entries, listener);
        Ok(())
    }

    /// Takes one row of a matrix. The text gets its likeliest letter.
    fn add_position(&mut self, chances: &[Chance]) -> Result<()> {
        let position = self.span();
        if chances.len() > 1 {
            for &Chance {
                letter,
                probability,
            } in chances
            {
                self.shares.push(Share {
                    position,
                    letter,
                    probability,
                });
            }
        }
        let likeliest = chances
            .iter()
            .max_by(|a, b| a.probability.total_cmp(&b.probability));
        self.letters
            .push(&[likeliest.expect("a row has a possible letter").letter])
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

fn format_of(stream: &Stream, options: ReadOptions) -> Result<InputFormat> {
    let plain = Setting::PlainFormat.mention();
    if options.format != Some(InputFormat::Plain) {
        sniff::refuse_foreign(stream, "a sequence file")
            .map_err(|error| error.advising(format_args!("To index its bytes, use {plain}.")))?;
    }
    if let Some(format) = options.format {
        return Ok(format);
    }
    match sniff::sequence_format(stream) {
        InputFormat::Plain if options.expects_matrix => Ok(InputFormat::Matrix),
        InputFormat::Plain if sniff::hides_fasta(stream) => Err(Error::input(format_args!(
            "{}:1: text stands before the first FASTA header. Remove it, or use {plain} to index the file's bytes.",
            stream.label
        ))),
        format => Ok(format),
    }
}

fn no_qualities(input: String) -> Error {
    let setting = Setting::WeightsFromQuality.mention();
    Error::usage(format_args!(
        "{input}: {setting} needs FASTQ, and this has no qualities"
    ))
}

pub fn warn_of_digits(entries: &Sequences, listener: &Listener) {
    if entries.digits.count > 0 {
        listener.warn(format_args!(
            "{}: dropped {} digits among the letters as position numbers",
            entries.lines.label, entries.digits.count
        ));
    }
}
