//! The first half of a build: from the inputs to a packed text and the sections that describe it.

use super::annotate::Annotator;
use super::budget::Budget;
use super::collection::Collection;
use super::corpus::Corpus;
use super::files::ReadOptions;
use super::plan::Demand;
use super::sizes::{add_shares, size_up};
use super::variants::{Reference, read_variants};
use super::{Builder, WeightSource};
use crate::annotation::uncertain::{Distributions, Share};
use crate::escape::{quoted, some_names};
use crate::event::Phase;
use crate::format::Writer;
use crate::format::meta::Meta;
use crate::input::bytes::stream::{Stream, Watch};
use crate::sys::cpu::dispatch;
use crate::sys::spool::Spool;
use crate::text::codes::Codes;
use crate::text::gaps::GapsWriter;
use crate::text::packed::{PackedText, TextWriter};
use crate::text::records::{RECORDS, Records};
use crate::{Alphabet, Error, Result, Setting, Source};

pub struct Prepared {
    pub text: PackedText,
    pub codes: Codes,
    /// Complete but for `rows`, `superblock_bits` and `prefix_letters`.
    pub meta: Meta,
    pub demand: Demand,
    /// Bytes of the file up to the end of the sections that accumulators read.
    pub annotations_end: u64,
}

pub fn prepare(
    options: &Builder,
    inputs: Vec<Source>,
    out: &mut Writer,
    budget: &Budget,
    watch: &Watch,
) -> Result<Prepared> {
    let (corpus, mut codes, collection) = read(options, inputs, out, watch)?;
    let (meta, mut demand) = size_up(options, &corpus, &codes)?;
    let what = describe(options, &corpus);
    add_shares(&mut demand, &corpus.shares, &meta);
    let annotated = options.weights.is_some() || !options.within.is_empty();
    // With weights, the least that would do is only known once they are read, if that much fits.
    if !annotated || budget.spare(demand.record_bytes + corpus.span() / 4, 1) == 0 {
        let has_more = annotated || options.variants.is_some();
        let unread = if has_more {
            ", before its other files are read,"
        } else {
            ""
        };
        budget.require(demand.floor(&meta), &format!("{what}{unread}"))?;
    }

    let Corpus {
        letters,
        records,
        qualities,
        mut shares,
        ..
    } = corpus;
    records.write(out, RECORDS)?;
    name_files(options, collection, out, watch)?;
    let records_end = out.len();
    let row_memory = budget.spare(demand.record_bytes + meta.span / 8, 1) / 2;
    annotate(options, out, qualities, row_memory, watch)?;
    demand.annotation_bytes += out.len() - records_end;
    budget.require(demand.floor(&meta), &what)?;
    budget.require_mapping(demand.file_bytes(&meta, options.keep_text), &what)?;

    // Mapped anew, so that the pages of the names are no longer held.
    let records = Records::load(&out.snapshot(records_end)?, RECORDS)?;
    let (mut text, gaps) = pack(&letters.spool, &records, &codes, out, watch)?;
    drop(letters);
    if let Some(z) = options.z {
        if let Some(path) = &options.variants {
            let reference = Reference {
                records: &records,
                text: &text,
                codes: &codes,
            };
            shares = read_variants(Stream::open(path, watch)?, &reference, &watch.listener)?;
            add_shares(&mut demand, &shares, &meta);
            budget.require(demand.floor(&meta), &what)?;
        }
        (text, codes) = expand(&text, &codes, shares, z, out)?;
    }
    demand.text_bytes = text.bytes();
    let annotations_end = out.len();
    if codes.alphabet == Alphabet::Dna && options.z.is_none() {
        gaps.finish(out)?;
    }
    Ok(Prepared {
        text,
        codes,
        meta,
        demand,
        annotations_end,
    })
}

fn describe(options: &Builder, corpus: &Corpus) -> String {
    let letters = corpus.letters.len;
    match options.z {
        Some(z) => format!("a weighted sequence of {letters} positions at z = {z}"),
        None => format!(
            "a text of {letters} letters in {} record(s)",
            corpus.records.len()
        ),
    }
}

/// Writes the files, after the records.
fn name_files(
    options: &Builder,
    collection: Collection,
    out: &mut Writer,
    watch: &Watch,
) -> Result<()> {
    let records = Records::load(&out.snapshot(out.len())?, RECORDS)?;
    if let Some(name) = records.shared_name() {
        let mut remedy = String::new();
        if collection.len() > 1 && !options.qualify_names {
            remedy = format!(
                ". {} puts each file's name before its records'.",
                Setting::QualifyNames.mention()
            );
        }
        watch.listener.warn(format_args!(
            "several records are named {}; such a name cannot be used to look one up{remedy}",
            quoted(name)
        ));
    }
    collection.write(out, &records, &watch.listener)
}

/// Writes the weights and the sets of intervals, after the records.
fn annotate(
    options: &Builder,
    out: &mut Writer,
    qualities: Spool,
    row_memory: u64,
    watch: &Watch,
) -> Result<()> {
    let records = Records::load(&out.snapshot(out.len())?, RECORDS)?;
    let annotator = Annotator {
        records: &records,
        watch,
        row_memory,
    };
    if let Some(source) = &options.weights {
        annotator.write_weights(out, source, qualities)?;
    }
    for (number, set) in options.within.iter().enumerate() {
        annotator.write_intervals(out, number, set, options.split)?;
    }
    Ok(())
}

fn read(
    options: &Builder,
    inputs: Vec<Source>,
    out: &Writer,
    watch: &Watch,
) -> Result<(Corpus, Codes, Collection)> {
    let reading = ReadOptions {
        format: options.input_format,
        alphabet: options.alphabet,
        qualify_names: options.qualify_names,
        ungap: options.ungap,
        is_among_others: inputs.len() > 1,
        qualities: matches!(options.weights, Some(WeightSource::Qualities)),
        quality_offset: options.quality_offset,
        expects_matrix: options.z.is_some() && options.variants.is_none(),
    };
    let files = some_names(
        inputs
            .iter()
            .filter_map(Source::path)
            .map(|path| path.as_os_str().as_encoded_bytes()),
    );
    let mut corpus = Corpus::new(&out.scratch);
    let collection = Collection::read(&mut corpus, inputs, reading, watch)?;
    let z = Setting::Z.mention();
    let variants = Setting::Variants.mention();
    if reading.expects_matrix && corpus.matrices < corpus.records.len() {
        return Err(Error::usage(format_args!(
            "{z} needs every input to be a matrix, or else a reference with {variants}"
        )));
    }
    if !reading.expects_matrix && corpus.matrices > 0 {
        let build = Setting::Build.mention();
        return Err(Error::usage(format_args!(
            "{files}: a matrix needs {build} with {z}, and takes no {variants}"
        )));
    }
    let aligned = corpus.aligned_in.take();
    let (corpus, codes) = corpus.settle(options.alphabet, &watch.listener)?;
    if let Some(label) = aligned.filter(|_| codes.alphabet != Alphabet::Bytes) {
        watch.listener.warn(format_args!(
            "{label}: a record has \"-\" between its letters, and what occurs across one is missed; for an alignment, use {}",
            Setting::Ungap.mention()
        ));
    }
    options.check_alphabet(codes.alphabet)?;
    if corpus.letters.len == 0 {
        return Err(Error::input(format_args!(
            "there are no letters to index (files: {files})"
        )));
    }
    if options.z.is_some() && codes.alphabet == Alphabet::Tokens {
        return Err(Error::usage("a weighted sequence cannot be over tokens"));
    }
    Ok((corpus, codes, collection))
}

/// Writes the matrix, and makes the family of strings over its letters.
fn expand(
    text: &PackedText,
    codes: &Codes,
    shares: Vec<Share>,
    z: f64,
    out: &mut Writer,
) -> Result<(PackedText, Codes)> {
    // A variant may bring a letter that the reference lacks.
    let letter = |code| codes.symbol(code) as u8;
    let wider = Codes::for_bytes(
        codes.alphabet,
        (1..=codes.sigma())
            .map(letter)
            .chain(shares.iter().map(|share| share.letter)),
    );
    let matrix = Distributions::new(&shares, &wider);
    drop(shares);

    matrix.write(out)?;
    let recoded: Vec<u32> = std::iter::once(0)
        .chain((1..=codes.sigma()).map(|code| wider.of_byte(letter(code))))
        .collect();
    Ok((
        matrix.family(text, |code| recoded[code as usize], z)?,
        wider,
    ))
}

fn pack(
    letters: &Spool,
    records: &Records,
    codes: &Codes,
    out: &Writer,
    watch: &Watch,
) -> Result<(PackedText, GapsWriter)> {
    let mut text = TextWriter::new(records.span(), codes.sigma())?;
    let mut gaps = GapsWriter::new(&out.scratch);
    let mut reader = letters.reader();
    let letter_bytes = if codes.alphabet == Alphabet::Tokens {
        4
    } else {
        1
    };
    for record in 0..records.len() {
        let mut extent = records.extent(record);
        while !extent.is_empty() {
            let bytes = reader.take_bytes((extent.end - extent.start) * letter_bytes)?;
            if codes.alphabet == Alphabet::Tokens {
                text.push(bytes.as_chunks().0, |token| {
                    codes.of_symbol(u32::from_le_bytes(token))
                });
            } else {
                dispatch(
                    #[inline(always)]
                    || text.push(bytes, |byte| codes.of_byte(byte)),
                );
            }
            if codes.alphabet == Alphabet::Dna {
                gaps.push(extent.start, bytes)?;
            }
            let before = extent.start;
            extent.start += bytes.len() as u64 / letter_bytes;
            if before >> 22 != extent.start >> 22 {
                watch
                    .listener
                    .progress(Phase::Packing, extent.start, records.span());
            }
        }
        text.push_codes(&[0]);
    }
    Ok((text.finish(), gaps))
}
