//! Adds each input to the corpus, by its format.

use std::path::Path;

use super::corpus::{Corpus, PlainFile};
use super::dashes::Dashes;
use crate::InputFormat;
use crate::annotation::uncertain::Share;
use crate::escape::quoted;
use crate::event::Listener;
use crate::input::bytes::stream::{HEAD_BYTES, Stream, Watch};
use crate::input::detect::circular::header_marks_circle;
use crate::input::detect::{foreign, gff, sniff};
use crate::input::sequence::fasta::Sequences;
use crate::input::sequence::flat::FlatFile;
use crate::input::sequence::gff::skip_features;
use crate::input::sequence::matrix::{Chance, read_matrix};
use crate::input::sequence::quality::Qualities;
use crate::input::sequence::two_bit::TwoBit;
use crate::input::source::Content;
use crate::input::source::path_list;
use crate::input::table::lines::Lines;
use crate::{Alphabet, Error, Result, Setting};

#[derive(Clone, Copy)]
pub struct ReadOptions {
    pub format: Option<InputFormat>,
    pub alphabet: Option<Alphabet>,
    pub qualify_names: bool,
    pub ungap: bool,
    /// Whether there are several inputs, so that an empty one may be skipped.
    pub is_among_others: bool,
    pub qualities: bool,
    pub quality_offset: Option<u8>,
    /// A file that is neither FASTA nor FASTQ must be a matrix.
    pub expects_matrix: bool,
}

impl Corpus {
    pub fn add(&mut self, content: Content, options: ReadOptions, watch: &Watch) -> Result<()> {
        self.letters.ungaps = options.ungap && !options.expects_matrix;
        match content {
            Content::File(path) => self.add_file(&path, options, watch),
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

    fn add_file(&mut self, path: &Path, options: ReadOptions, watch: &Watch) -> Result<()> {
        let stream = Stream::open(path, watch)?;
        let label = stream.label.clone();
        let is_exact =
            options.alphabet == Some(Alphabet::Bytes) || options.format == Some(InputFormat::Plain);
        let is_blank = stream.head.len() < HEAD_BYTES && stream.head.trim_ascii().is_empty();
        if options.is_among_others && (stream.head.is_empty() || (is_blank && !is_exact)) {
            watch
                .listener
                .warn(format_args!("{label}: the file is empty, and was skipped"));
            return Ok(());
        }
        if stream.head.is_empty() {
            return Err(Error::input(format_args!("{label}: the file is empty")));
        }
        let records_before = self.records.len();
        let plain_before = self.plain.len();
        let before = self.letters.composition();
        self.letters.dashes = Dashes::default();
        let may_be_gff = options.format.is_none() && !is_exact && !options.qualities;
        let is_plain = || sniff::sequence_format(&stream) == InputFormat::Plain;
        if may_be_gff && gff::declares_gff(&stream) && is_plain() {
            self.add_annotated(stream, options, &watch.listener)?;
        } else {
            self.add_stream(stream, path, options, watch)?;
        }
        if self.records.len() == records_before {
            return Err(Error::input(format_args!(
                "{label}: the file holds no sequence"
            )));
        }
        if self.letters.dashes == Dashes::BetweenLetters {
            self.aligned_in.get_or_insert(label.clone());
        }
        let is_guessed = options.alphabet.is_none() && options.format.is_none();
        if is_guessed && self.plain.len() == plain_before && self.matrices == 0 {
            self.mixture
                .add(&label, self.letters.composition().since(before))?;
        }
        Ok(())
    }

    fn add_annotated(
        &mut self,
        stream: Stream,
        options: ReadOptions,
        listener: &Listener,
    ) -> Result<()> {
        let mut lines = Lines::new(stream);
        let features = skip_features(&mut lines)?;
        if !features.are_followed_by_sequences {
            return Err(Error::input(format_args!(
                "{}: this is a GFF file with no sequences at its end; it goes with {}. To index its bytes, use {}.",
                lines.label,
                Setting::WithinFeatures.mention(),
                Setting::PlainFormat.mention()
            )));
        }
        if features.mark_a_circle {
            self.circles_in.get_or_insert(lines.label.clone());
        }
        self.add_entries(lines, InputFormat::Fasta, options, listener)
    }

    fn add_stream(
        &mut self,
        stream: Stream,
        path: &Path,
        options: ReadOptions,
        watch: &Watch,
    ) -> Result<()> {
        let name = match path.file_name() {
            Some(name) if path != Path::new("-") => name.as_encoded_bytes(),
            _ => b"stdin",
        };
        let label = stream.label.clone();
        let format = format_of(&stream, path, options)?;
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
                self.add_entries(Lines::new(stream), format, options, &watch.listener)?
            }
            InputFormat::TwoBit => self.add_two_bit(stream).map_err(|error| error.at(&label))?,
            InputFormat::GenBank | InputFormat::Embl => self.add_flat_file(stream)?,
        }
        Ok(())
    }

    fn add_entries(
        &mut self,
        lines: Lines,
        format: InputFormat,
        options: ReadOptions,
        listener: &Listener,
    ) -> Result<()> {
        let exact = options.alphabet == Some(Alphabet::Bytes);
        let mut entries = Sequences::new(lines, exact);
        let mut scale = Qualities::new(options.quality_offset);
        loop {
            let letters = |letters: &[u8]| self.letters.push(letters);
            let qualities = |scores: &[u8]| {
                if options.qualities {
                    self.qualities.push(scale.as_phred_33(scores)?)?;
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
            if format == InputFormat::Fasta
                && self.circles_in.is_none()
                && header_marks_circle(&entries.name, &entries.description)
            {
                self.circles_in = Some(entries.lines.label.clone());
            }
            self.end_record(&entries.name)
                .map_err(|error| entries.lines.place(error))?;
        }
        warn_of_digits(&entries, listener);
        scale.warn_if_unlikely(&entries.lines.label, listener);
        Ok(())
    }

    fn add_two_bit(&mut self, stream: Stream) -> Result<()> {
        let mut file = TwoBit::new(stream, &self.scratch)?;
        while let Some(name) = file.entry(|letters: &[u8]| self.letters.push(letters))? {
            self.end_record(&name)?;
        }
        Ok(())
    }

    fn add_flat_file(&mut self, stream: Stream) -> Result<()> {
        let mut file = FlatFile::new(Lines::new(stream));
        while let Some(name) = file.entry(|letters: &[u8]| self.letters.push(letters))? {
            self.end_record(&name)?;
        }
        if file.has_circle {
            self.circles_in.get_or_insert(file.lines.label.clone());
        }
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
}

fn format_of(stream: &Stream, path: &Path, options: ReadOptions) -> Result<InputFormat> {
    let told = sniff::sequence_format(stream);
    let format = options.format.unwrap_or(told);
    let has_signature = matches!(
        told,
        InputFormat::TwoBit | InputFormat::GenBank | InputFormat::Embl
    );
    if options.format == Some(InputFormat::Plain) || (has_signature && format == told) {
        return Ok(format);
    }
    let plain = Setting::PlainFormat.mention();
    let advise = |error: Error| error.advising(format_args!("To index its bytes, use {plain}."));
    foreign::refuse_foreign(stream, "a sequence file").map_err(advise)?;
    if options.format.is_some() {
        return Ok(format);
    }
    // Someone who asks for bytes means any table to be text.
    if options.alphabet != Some(Alphabet::Bytes) && format != InputFormat::Matrix {
        foreign::refuse_by_shape(stream, "a sequence file").map_err(advise)?;
        if format == InputFormat::Plain && path_list::is_path_list(stream, path) {
            return Err(advise(Error::input(format_args!(
                "{}: this is a list of paths, not a sequence file; it goes with {}",
                stream.label,
                Setting::InputList.mention()
            ))));
        }
    }
    match format {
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
