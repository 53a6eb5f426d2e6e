//! The queries of `count` and `locate`, streamed in chunks from wherever they are given.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};

use sufstat::{
    Alphabet, Index, Pattern, PatternReader, Region, Regions, dna_letters, reverse_complement,
};

use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::options::shown;
use crate::table::push_region;

#[derive(clap::Args)]
pub struct PatternArgs {
    /// The patterns
    #[arg(value_name = "PATTERN")]
    patterns: Vec<OsString>,
    /// A file of patterns: one a line, FASTA, FASTQ or a table of primers; - is standard input
    #[arg(short, long, value_name = "FILE")]
    file: Vec<PathBuf>,
}

pub enum Given {
    Pattern(OsString),
    PatternFile(PathBuf),
    Region(OsString),
    RegionFile(PathBuf),
}

/// Pairs each value of the argument `id` with its place on the command line.
pub fn placed<T: Clone>(
    words: &clap::ArgMatches,
    id: &str,
    values: &[T],
    given: fn(T) -> Given,
) -> Vec<(usize, Given)> {
    words
        .indices_of(id)
        .into_iter()
        .flatten()
        .zip(values.iter().cloned().map(given))
        .collect()
}

impl PatternArgs {
    /// All that is given, with `more`, in the order of the command line.
    pub fn given(
        &self,
        words: &clap::ArgMatches,
        more: Vec<(usize, Given)>,
        input_taken: bool,
    ) -> Outcome<Vec<Given>> {
        let mut all = more;
        all.extend(placed(words, "patterns", &self.patterns, Given::Pattern));
        all.extend(placed(words, "file", &self.file, Given::PatternFile));
        all.sort_by_key(|(place, _)| *place);
        let reads_input = |given: &Given| matches!(given, Given::PatternFile(path) | Given::RegionFile(path) if path == Path::new("-"));
        let faults = [
            (
                all.is_empty(),
                "there is no query: give a pattern, or a file of them with -f",
            ),
            (
                self.patterns.iter().any(|pattern| pattern.is_empty()),
                "a pattern is empty",
            ),
            (
                all.iter().filter(|(_, given)| reads_input(given)).count()
                    + usize::from(input_taken)
                    > 1,
                "standard input can be read only once",
            ),
        ];
        match faults.into_iter().find(|&(holds, _)| holds) {
            Some((_, fault)) => Err(Failure::Usage(fault.into())),
            None => Ok(all.into_iter().map(|(_, given)| given).collect()),
        }
    }
}

enum Subject {
    /// These bytes of the chunk.
    Letters(Range<usize>),
    Region(Region),
}

/// Some queries, each with the label that the output shows.
#[derive(Default)]
pub struct Chunk {
    bytes: Vec<u8>,
    queries: Vec<(Range<usize>, Subject)>,
}

impl Chunk {
    fn keep(&mut self, bytes: &[u8]) -> Range<usize> {
        self.bytes.extend_from_slice(bytes);
        self.bytes.len() - bytes.len()..self.bytes.len()
    }

    fn push_pattern(&mut self, name: Option<&[u8]>, letters: &[u8]) {
        let letters = self.keep(letters);
        let label = name.map_or(letters.clone(), |name| self.keep(name));
        self.queries.push((label, Subject::Letters(letters)));
    }

    fn push_region(&mut self, label: &[u8], region: Region) {
        let label = self.keep(label);
        self.queries.push((label, Subject::Region(region)));
    }

    pub fn len(&self) -> usize {
        self.queries.len()
    }

    pub fn patterns(&self) -> impl Iterator<Item = Pattern<'_>> {
        self.queries.iter().map(|(_, subject)| match subject {
            Subject::Letters(range) => Pattern::Letters(&self.bytes[range.clone()]),
            Subject::Region(region) => Pattern::At(*region),
        })
    }

    pub fn label(&self, query: usize) -> &[u8] {
        &self.bytes[self.queries[query].0.clone()]
    }
}

enum Source<'a> {
    Pattern(Vec<u8>),
    Region(Vec<u8>, Region),
    /// With the file's name until it has given a pattern.
    Patterns(Box<PatternReader>, Option<PathBuf>),
    Regions(Box<Regions<'a>>),
}

/// A shell's `*.fa` easily puts a second file among the patterns.
fn refuse_file_name(pattern: &OsString, alphabet: Alphabet) -> Outcome {
    let is_letter = |byte: &u8| match alphabet {
        Alphabet::Dna => reverse_complement(&[*byte]) != b"-",
        Alphabet::Protein => byte.is_ascii_alphabetic(),
        _ => true,
    };
    let path = Path::new(pattern);
    if pattern.as_encoded_bytes().iter().all(is_letter) || !path.exists() || path.is_dir() {
        return Ok(());
    }
    Err(Failure::Usage(format!(
        "{} is a file, not a pattern. Read patterns from it with -f, or index several files together with `sufstat build`.",
        shown(path)
    )))
}

pub struct Reader<'a> {
    index: &'a Index,
    sources: VecDeque<Source<'a>>,
    console: &'a Console,
}

impl<'a> Reader<'a> {
    /// Opens every file and checks every region, so that such faults come before any output.
    pub fn new(index: &'a Index, given: Vec<Given>, console: &'a Console) -> Outcome<Self> {
        let open = |given| {
            Ok(match given {
                Given::Pattern(pattern) => {
                    refuse_file_name(&pattern, index.alphabet())?;
                    Source::Pattern(pattern.into_encoded_bytes())
                }
                Given::Region(text) => index
                    .region(text.as_encoded_bytes())
                    .map(|region| Source::Region(text.into_encoded_bytes(), region))?,
                Given::PatternFile(path) => Source::Patterns(
                    Box::new(PatternReader::open(&path, index.alphabet())?),
                    Some(path),
                ),
                Given::RegionFile(path) => Source::Regions(Box::new(index.read_regions(path)?)),
            })
        };
        Ok(Self {
            index,
            sources: given.into_iter().map(open).collect::<Outcome<_>>()?,
            console,
        })
    }

    /// Up to `most` more queries; `None` when there are no more.
    pub fn next_chunk(&mut self, most: usize) -> Outcome<Option<Chunk>> {
        let mut chunk = Chunk {
            bytes: Vec::with_capacity(32 * most),
            queries: Vec::with_capacity(most),
        };
        while let Some(source) = self
            .sources
            .front_mut()
            .filter(|_| chunk.queries.len() < most && chunk.bytes.len() < 1 << 20)
        {
            match source {
                Source::Pattern(typed) if self.index.alphabet() == Alphabet::Dna => {
                    chunk.push_pattern(Some(typed), &dna_letters(typed))
                }
                Source::Pattern(letters) => chunk.push_pattern(None, letters),
                Source::Region(label, region) => chunk.push_region(label, *region),
                Source::Patterns(reader, unused) => {
                    if let Some(entry) = reader.read()? {
                        chunk.push_pattern(entry.name, entry.letters);
                        *unused = None;
                        continue;
                    }
                    for path in unused.iter() {
                        self.console
                            .warn(format_args!("{}: the file holds no pattern", shown(path)));
                    }
                }
                Source::Regions(reader) => {
                    if let Some(region) = reader.next().transpose()? {
                        let mut label = Vec::new();
                        push_region(&mut label, self.index.record_name(region.record), region);
                        chunk.push_region(&label, region);
                        continue;
                    }
                    if let Some(warning) = reader.warning() {
                        self.console.warn(warning);
                    }
                }
            }
            self.sources.pop_front();
        }
        Ok((!chunk.queries.is_empty()).then_some(chunk))
    }
}
