//! The options of a build.

mod pipeline;
pub(crate) mod plan;
mod prepare;

use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::event::Listener;
use crate::format::{Scratch, Writer, folder_of, refuse_overwriting};
use crate::text::escape::{quoted, shown_path};
use crate::{Alphabet, Error, Event, Index, InputFormat, Result, Source, limits};

#[derive(Clone)]
enum WeightSource {
    File(PathBuf),
    Qualities,
    Values(Arc<[f64]>),
}

/// Builds an [`Index`]. No answer depends on `tau`, `sample`, `threads` or `max_memory`, and the
/// file does not depend on the last two.
///
/// ```no_run
/// # fn main() -> sufstat::Result<()> {
/// let index = sufstat::Builder::new()
///     .gap(10..=100)
///     .max_memory(3 << 30)
///     .build_file(["hg38.fa.gz"], "hg38.sfs")?;
/// # Ok(()) }
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Builder {
    alphabet: Option<Alphabet>,
    input_format: Option<InputFormat>,
    tau: Option<u64>,
    sample: Option<u64>,
    without_lcp: bool,
    gaps: Vec<(u64, u64)>,
    weights: Option<WeightSource>,
    moments: Option<u32>,
    within: Vec<(String, PathBuf)>,
    z: Option<f64>,
    variants: Option<PathBuf>,
    max_memory: Option<u64>,
    threads: Option<usize>,
    temp_dir: Option<PathBuf>,
    listener: Listener,
    /// These let tests cross, on small texts, the edges that only huge ones reach.
    pub(crate) forced_plan: Option<plan::Plan>,
    pub(crate) superblock_bits: Option<u32>,
}

impl Builder {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// How letters match. By default this is told from the input, and reported as an [`Event`].
    pub fn alphabet(self, alphabet: Alphabet) -> Self {
        Self {
            alphabet: Some(alphabet),
            ..self
        }
    }

    /// The format of every input file. By default each is told from its content.
    pub fn input_format(self, format: InputFormat) -> Self {
        Self {
            input_format: Some(format),
            ..self
        }
    }

    /// Stores the answers of the substrings U with |U|·τ < occ(U): at most n/τ entries, after which
    /// no query of m letters locates more than m·τ occurrences. The default is ⌈log_σ n⌉.
    pub fn tau(self, tau: u64) -> Self {
        Self {
            tau: Some(tau),
            ..self
        }
    }

    /// Samples every `rate`-th text position; the default is 32. Locating takes `rate`/2 steps on
    /// average, and the samples take about 1.1·log₂(n)/`rate` bits a letter.
    pub fn sample(self, rate: u64) -> Self {
        Self {
            sample: Some(rate),
            ..self
        }
    }

    /// Whether to store the LCP array, as by default. It takes 2.3 bits a letter, and serves
    /// [`Index::search_region`] and [`SuffixTree`](crate::SuffixTree).
    pub fn lcp(self, stored: bool) -> Self {
        Self {
            without_lcp: !stored,
            ..self
        }
    }

    /// Stores [`Stat::CONSECUTIVE`](crate::Stat::CONSECUTIVE) and [`Stat::GAPPED`](crate::Stat::GAPPED)
    /// for these distances. May be called for several.
    pub fn gap(mut self, distances: RangeInclusive<u64>) -> Self {
        let gap = distances.into_inner();
        if !self.gaps.contains(&gap) {
            self.gaps.push(gap);
        }
        self
    }

    /// Weighs the positions by a bedGraph, wiggle or bigWig file, or a file of plain numbers.
    pub fn weights_file(self, path: impl AsRef<Path>) -> Self {
        Self {
            weights: Some(WeightSource::File(path.as_ref().to_owned())),
            ..self
        }
    }

    /// Weighs the positions by their Phred+33 scores. Every input must be FASTQ.
    pub fn weights_from_quality(self) -> Self {
        Self {
            weights: Some(WeightSource::Qualities),
            ..self
        }
    }

    /// Weighs the positions by these numbers: one for each, gaps included, records in order.
    pub fn weights(self, values: impl Into<Arc<[f64]>>) -> Self {
        Self {
            weights: Some(WeightSource::Values(values.into())),
            ..self
        }
    }

    /// Stores the moments of the weights up to this power; the default is 2.
    pub fn moments(self, highest: u32) -> Self {
        Self {
            moments: Some(highest),
            ..self
        }
    }

    /// Stores a set of intervals from a BED file, and every statistic within it, for
    /// [`Request::within`](crate::Request::within). May be called for several.
    pub fn within(mut self, name: impl Into<String>, bed: impl AsRef<Path>) -> Self {
        self.within.push((name.into(), bed.as_ref().to_owned()));
        self
    }

    /// Indexes a weighted sequence, in which a pattern occurs where its probability is at least
    /// 1/`z`. Time and space grow as n·`z`.
    pub fn z(self, z: f64) -> Self {
        Self { z: Some(z), ..self }
    }

    /// Makes a weighted sequence of the input and the allele frequencies in a VCF file.
    pub fn variants(self, vcf: impl AsRef<Path>) -> Self {
        Self {
            variants: Some(vcf.as_ref().to_owned()),
            ..self
        }
    }

    /// Keeps the peak resident memory of the whole process within `bytes`, or fails naming the
    /// least that would do. DNA needs a byte a letter plus 24 MiB. By default the build fits
    /// itself to the free memory and to any cgroup limit.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self {
            max_memory: Some(bytes),
            ..self
        }
    }

    /// The most threads to use. The default is all cores or, inside a rayon pool, its size.
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// Where temporary files go; by default beside the output. They have no names, so none
    /// outlives the process.
    pub fn temp_dir(self, folder: impl AsRef<Path>) -> Self {
        Self {
            temp_dir: Some(folder.as_ref().to_owned()),
            ..self
        }
    }

    /// Calls `listener` with notes, warnings and progress, from any thread.
    pub fn on_event(self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self {
            listener: Listener(Some(Arc::new(listener))),
            ..self
        }
    }

    /// Builds an index without saving it. It is in memory, or mapped from a temporary file if
    /// [`max_memory`](Self::max_memory) or [`temp_dir`](Self::temp_dir) is set.
    pub fn build(&self, inputs: impl IntoIterator<Item = impl Into<Source>>) -> Result<Index> {
        let inputs = self.checked(inputs)?;
        let out = match (&self.temp_dir, self.max_memory) {
            (None, None) => Writer::to_memory(Scratch::default())?,
            (folder, _) => {
                let folder = folder.clone().unwrap_or_else(std::env::temp_dir);
                Writer::to_nameless_file(&folder, scratch_in(&folder)?)?
            }
        };
        pipeline::run(self, inputs, out)
    }

    /// Builds an index, saves it as `output`, and opens it. The file appears whole or not at
    /// all, and a failed build leaves an older one as it was.
    pub fn build_file(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Source>>,
        output: impl AsRef<Path>,
    ) -> Result<Index> {
        let inputs = self.checked(inputs)?;
        let output = output.as_ref();
        refuse_overwriting(output, self.files(&inputs))?;
        let mut out = Writer::to_file(output, Scratch::default())?;
        out.scratch = scratch_in(self.temp_dir.as_deref().unwrap_or(folder_of(output)))?;
        pipeline::run(self, inputs, out)
    }

    fn files<'a>(&'a self, inputs: &'a [Source]) -> impl Iterator<Item = &'a Path> {
        let track = if let Some(WeightSource::File(path)) = &self.weights {
            Some(path)
        } else {
            None
        };
        let others = track
            .into_iter()
            .chain(&self.variants)
            .chain(self.within.iter().map(|(_, path)| path));
        inputs
            .iter()
            .filter_map(Source::path)
            .chain(others.map(PathBuf::as_path))
    }

    /// Refuses what is wrong with the options before any input is read.
    fn checked(&self, inputs: impl IntoIterator<Item = impl Into<Source>>) -> Result<Vec<Source>> {
        let inputs: Vec<Source> = inputs.into_iter().map(Into::into).collect();
        check_range("--tau", self.tau, 1..=limits::TAU)?;
        check_range("--sample", self.sample, 1..=limits::SAMPLE)?;
        check_range("--moments", self.moments, 1..=limits::MOMENT)?;
        check_range("--z", self.z, 1.0..=limits::Z)?;
        check_range("--threads", self.threads, 1..=limits::THREADS)?;
        check_range(
            "the number of gaps",
            Some(self.gaps.len()),
            0..=limits::GAPS,
        )?;
        check_range(
            "the number of interval sets",
            Some(self.within.len()),
            0..=limits::INTERVAL_SETS,
        )?;
        for &gap in &self.gaps {
            check_gap(gap)?;
        }
        for (set, (name, _)) in self.within.iter().enumerate() {
            if name.is_empty()
                || self.within[..set]
                    .iter()
                    .any(|(earlier, _)| earlier == name)
            {
                return Err(Error::usage(format_args!(
                    "each --within set needs a name of its own, not {}",
                    quoted(name.as_bytes())
                )));
            }
        }
        let annotated = self.weights.is_some() || !self.within.is_empty() || !self.gaps.is_empty();
        let faults = [
            (inputs.is_empty(), "there is no input"),
            (
                self.moments.is_some() && self.weights.is_none(),
                "--moments needs --weights or --weights-from-quality",
            ),
            (
                self.variants.is_some() && self.z.is_none(),
                "--variants needs --z, the inverse of the least probability",
            ),
            (
                self.z.is_some() && annotated,
                "a weighted sequence (--z) takes no --weights, --within or --gap",
            ),
            (
                self.files(&inputs)
                    .filter(|&path| path == Path::new("-"))
                    .count()
                    > 1,
                "standard input can be read only once",
            ),
        ];
        if let Some((_, fault)) = faults.into_iter().find(|&(holds, _)| holds) {
            return Err(Error::usage(fault));
        }
        for path in self.files(&inputs).filter(|&path| path != Path::new("-")) {
            path.metadata()
                .map_err(|cause| Error::io(shown_path(path), cause))?;
        }
        Ok(inputs)
    }
}

fn scratch_in(folder: &Path) -> Result<Scratch> {
    Scratch::in_folder(folder, plan::SPOOL_BYTES as usize)
}

pub(crate) fn check_range<T: PartialOrd + fmt::Display>(
    name: &str,
    value: Option<T>,
    range: RangeInclusive<T>,
) -> Result<()> {
    match value.filter(|value| !range.contains(value)) {
        Some(value) => Err(Error::usage(format_args!(
            "{name} is {value}, but must be from {} to {}",
            range.start(),
            range.end()
        ))),
        None => Ok(()),
    }
}

pub(crate) fn check_gap((low, high): (u64, u64)) -> Result<()> {
    if low <= high {
        Ok(())
    } else {
        Err(Error::usage(format_args!(
            "the gap {low}:{high} is reversed; the smaller distance comes first"
        )))
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Builder")
            .field("alphabet", &self.alphabet)
            .field("tau", &self.tau)
            .field("sample", &self.sample))
        .field("max_memory", &self.max_memory)
        .finish_non_exhaustive()
    }
}
