//! The options of a build.

mod advice;
mod alphabet;
mod annotate;
mod arrays;
mod budget;
mod check;
mod collection;
mod corpus;
mod dashes;
mod files;
mod intervals;
mod mixture;
mod pipeline;
mod placer;
pub(crate) mod plan;
mod prepare;
mod progress;
mod sizes;
mod variants;

use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::event::Listener;
use crate::format::Writer;
use crate::format::meta::Gap;
use crate::stop::Brake;
use crate::sys::atomic::{folder_of, refuse_overwriting};
use crate::sys::spool::Scratch;
use crate::{Alphabet, Event, Index, InputFormat, Result, Setting, Source, Stop};
use intervals::IntervalSet;
pub(crate) use pipeline::start_threads;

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
///     .max_memory(2 << 30)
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
    keep_text: bool,
    repetitive: bool,
    gaps: Vec<Gap>,
    weights: Option<WeightSource>,
    moments: Option<u32>,
    quality_offset: Option<u8>,
    within: Vec<IntervalSet>,
    split: bool,
    qualify_names: bool,
    ungap: bool,
    z: Option<f64>,
    variants: Option<PathBuf>,
    max_memory: Option<u64>,
    threads: Option<usize>,
    temp_dir: Option<PathBuf>,
    listener: Listener,
    brake: Brake,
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

    /// Whether to name each record `FILE#name`, after its [file](Source), so that assemblies whose
    /// contigs share names can be told apart. Tracks and intervals must then use those names.
    pub fn qualify_names(self, qualified: bool) -> Self {
        Self {
            qualify_names: qualified,
            ..self
        }
    }

    /// Drops an alignment's `-` and `.`. Positions then count the letters that are left.
    pub fn ungap(self, ungap: bool) -> Self {
        Self { ungap, ..self }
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

    /// Whether to store the LCP array, as by default. It takes about 0.05 bits a letter
    /// of one genome and at most 2.3 of any text, and serves
    /// [`Index::search_region`] and [`SuffixTree`](crate::SuffixTree).
    pub fn lcp(self, stored: bool) -> Self {
        Self {
            without_lcp: !stored,
            ..self
        }
    }

    /// Whether to store the letters too, at 2 bits for DNA; by default not. Long patterns are then
    /// found several times as fast, and [`Index::extract`] is a plain read. No answer changes.
    pub fn keep_text(self, kept: bool) -> Self {
        Self {
            keep_text: kept,
            ..self
        }
    }

    /// Whether to write an index whose size follows what is new in the text instead of its letters; by
    /// default not. It suits a few dozen or more near copies of DNA, such as haplotypes. No answer changes.
    ///
    /// The default τ then grows with the number of copies. There is no LCP array, and no kept text.
    pub fn repetitive(self, repetitive: bool) -> Self {
        Self { repetitive, ..self }
    }

    /// Stores [`Stat::CONSECUTIVE`](crate::Stat::CONSECUTIVE) and [`Stat::GAPPED`](crate::Stat::GAPPED)
    /// for these distances. May be called for several.
    pub fn gap(mut self, distances: RangeInclusive<u64>) -> Self {
        let gap = distances.into();
        if !self.gaps.contains(&gap) {
            self.gaps.push(gap);
        }
        self
    }

    /// Weighs the positions by a bedGraph, wiggle or bigWig file, a depth table, or plain numbers.
    pub fn weights_file(self, path: impl AsRef<Path>) -> Self {
        Self {
            weights: Some(WeightSource::File(path.as_ref().to_owned())),
            ..self
        }
    }

    /// Weighs the positions by their Phred scores. Every input must be FASTQ.
    pub fn weights_from_quality(self) -> Self {
        Self {
            weights: Some(WeightSource::Qualities),
            ..self
        }
    }

    /// The character that stands for quality 0: 33, as by default, or 64 in old Illumina files.
    pub fn quality_offset(self, offset: u8) -> Self {
        Self {
            quality_offset: Some(offset),
            ..self
        }
    }

    /// Weighs the positions by these numbers: one for each, gaps included, records in order. NaN is a
    /// missing value, and weighs 0.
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
    ///
    /// `genes.gff3:exon`, where no file has that name, stands for [one type of feature](Self::within_features).
    pub fn within(mut self, name: impl Into<String>, bed: impl AsRef<Path>) -> Self {
        self.within
            .push(IntervalSet::as_written(name.into(), bed.as_ref()));
        self
    }

    /// As [`within`](Self::within), for the features of one type, such as `exon`, in a GFF3 or GTF file.
    pub fn within_features(
        mut self,
        name: impl Into<String>,
        gff: impl AsRef<Path>,
        feature_type: impl Into<String>,
    ) -> Self {
        self.within.push(IntervalSet {
            name: name.into(),
            path: gff.as_ref().to_owned(),
            feature_type: Some(feature_type.into()),
        });
        self
    }

    /// Whether each block of a BED12 row is an interval of its own; by default the whole row is one.
    pub fn split(self, split: bool) -> Self {
        Self { split, ..self }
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
    /// least that would do. DNA needs 0.65 bytes a letter plus 24 MiB. By default the build
    /// fits itself to the free memory, any cgroup limit, and the limits on addresses and data.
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
    pub fn on_event(mut self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.listener.callback = Some(Arc::new(listener));
        self
    }

    /// Lets another thread stop the build.
    pub fn stop_on(self, stop: &Stop) -> Self {
        self.brake(&Brake::of(stop))
    }

    pub(crate) fn brake(self, brake: &Brake) -> Self {
        Self {
            brake: brake.clone(),
            ..self
        }
    }

    /// Your program's words for the options that notes and warnings name.
    pub fn setting_names(mut self, name_of: fn(Setting) -> String) -> Self {
        self.listener.setting_names = Some(name_of);
        self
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
        refuse_overwriting(
            output,
            inputs.iter().filter_map(|input| input.list.as_deref()),
        )?;
        let mut out = Writer::to_file(output, Scratch::default())?;
        out.scratch = scratch_in(self.temp_dir.as_deref().unwrap_or(folder_of(output)))?;
        pipeline::run(self, inputs, out)
    }
}

fn scratch_in(folder: &Path) -> Result<Scratch> {
    Scratch::in_folder(folder, plan::SPOOL_BYTES as usize)
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("alphabet", &self.alphabet)
            .field("tau", &self.tau)
            .field("sample", &self.sample)
            .field("max_memory", &self.max_memory)
            .finish_non_exhaustive()
    }
}
