//! Refuses what is wrong with the options, before any input is read.

use std::path::Path;

use super::{Builder, WeightSource};
use crate::escape::{quoted, shown_path};
use crate::input::source::folder::files_in;
use crate::limits::{self, check_range};
use crate::{Alphabet, Error, Result, Setting, Source};

impl Builder {
    /// Every file that the build reads.
    pub(super) fn files<'a>(&'a self, inputs: &'a [Source]) -> Vec<&'a Path> {
        let mut files: Vec<&Path> = inputs.iter().filter_map(Source::path).collect();
        if let Some(WeightSource::File(path)) = &self.weights {
            files.push(path);
        }
        files.extend(self.variants.as_deref());
        files.extend(self.within.iter().map(|set| set.path.as_path()));
        files
    }

    pub(super) fn checked(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Source>>,
    ) -> Result<Vec<Source>> {
        self.check_values()?;
        self.check_combinations()?;
        let mut sources = Vec::new();
        for source in inputs.into_iter().map(Into::into) {
            match source.path() {
                Some(path) if source.name.is_none() && path != Path::new("-") && path.is_dir() => {
                    sources.extend(
                        files_in(path, &self.listener)?
                            .into_iter()
                            .map(Source::from),
                    );
                }
                _ => sources.push(source),
            }
        }
        self.check_files(&sources)?;
        Ok(sources)
    }

    fn check_values(&self) -> Result<()> {
        check_range(&Setting::Tau.mention(), self.tau, 1..=limits::TAU)?;
        check_range(&Setting::Sample.mention(), self.sample, 1..=limits::SAMPLE)?;
        check_range(
            &Setting::Moments.mention(),
            self.moments,
            1..=limits::MOMENT,
        )?;
        check_range(&Setting::Z.mention(), self.z, 1.0..=limits::Z)?;
        check_range(
            &Setting::Threads.mention(),
            self.threads,
            1..=limits::THREADS,
        )?;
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
        for gap in &self.gaps {
            gap.check()?;
        }
        for (number, set) in self.within.iter().enumerate() {
            let is_taken = self.within[..number]
                .iter()
                .any(|earlier| earlier.name == set.name);
            if set.name.is_empty() || is_taken {
                return Err(Error::usage(format_args!(
                    "each {} set needs a name of its own, not {}",
                    Setting::Within.mention(),
                    quoted(set.name.as_bytes())
                )));
            }
        }
        Ok(())
    }

    fn check_combinations(&self) -> Result<()> {
        let weights = Setting::Weights.mention();
        let z = Setting::Z.mention();
        if self.moments.is_some() && self.weights.is_none() {
            return Err(Error::usage(format_args!(
                "{} needs {weights} or {}",
                Setting::Moments.mention(),
                Setting::WeightsFromQuality.mention()
            )));
        }
        if self.ungap && matches!(self.weights, Some(WeightSource::Qualities)) {
            return Err(Error::usage(format_args!(
                "{} takes no {}, since the qualities would no longer fit the letters",
                Setting::Ungap.mention(),
                Setting::WeightsFromQuality.mention()
            )));
        }
        if self.repetitive && self.keep_text {
            return Err(Error::usage(format_args!(
                "{} takes no {}, whose size would follow the letters",
                Setting::Repetitive.mention(),
                Setting::KeepText.mention()
            )));
        }
        if let Some(alphabet) = self.alphabet {
            self.check_alphabet(alphabet)?;
        }
        let offset = Setting::QualityOffset.mention();
        match self.quality_offset {
            None => {}
            Some(33 | 64) if matches!(self.weights, Some(WeightSource::Qualities)) => {}
            Some(33 | 64) => {
                return Err(Error::usage(format_args!(
                    "{offset} needs {}",
                    Setting::WeightsFromQuality.mention()
                )));
            }
            Some(other) => {
                return Err(Error::usage(format_args!(
                    "{offset} is {other}, but must be 33 or 64"
                )));
            }
        }
        if self.variants.is_some() && self.z.is_none() {
            return Err(Error::usage(format_args!(
                "{} needs {z}, the inverse of the least probability",
                Setting::Variants.mention()
            )));
        }
        let is_annotated =
            self.weights.is_some() || !self.within.is_empty() || !self.gaps.is_empty();
        if self.z.is_some() && is_annotated {
            return Err(Error::usage(format_args!(
                "a weighted sequence ({z}) takes no {weights}, {} or {}",
                Setting::Within.mention(),
                Setting::Gap.mention()
            )));
        }
        Ok(())
    }

    pub(super) fn check_alphabet(&self, alphabet: Alphabet) -> Result<()> {
        if self.repetitive && alphabet != Alphabet::Dna {
            return Err(Error::usage(format_args!(
                "{} needs dna, and the alphabet is {alphabet}",
                Setting::Repetitive.mention()
            )));
        }
        Ok(())
    }

    fn check_files(&self, inputs: &[Source]) -> Result<()> {
        if inputs.is_empty() {
            return Err(Error::usage("there is no input"));
        }
        let (piped, named): (Vec<_>, Vec<_>) = self
            .files(inputs)
            .into_iter()
            .partition(|&path| path == Path::new("-"));
        if piped.len() > 1 {
            return Err(Error::usage("standard input can be read only once"));
        }
        for path in named {
            path.metadata()
                .map_err(|cause| Error::io(shown_path(path), cause))?;
        }
        Ok(())
    }
}
