//! The queries of `count` and `locate`, in the order of the command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use sufstat::Patterns;

use crate::failure::{Failure, Outcome};

#[derive(clap::Args)]
pub struct PatternArgs {
    /// The patterns
    #[arg(value_name = "PATTERN")]
    patterns: Vec<OsString>,
    /// A file of patterns: one a line, FASTA, FASTQ or a table of primers; - is standard input
    #[arg(short, long, value_name = "FILE")]
    file: Vec<PathBuf>,
    /// A table's column of patterns, by heading or by number from 1; two for pairs of primers
    #[arg(long, value_name = "C", value_delimiter = ',', requires = "file")]
    pattern_column: Vec<String>,
    /// A table's column of names, likewise
    #[arg(long, value_name = "C", requires = "file")]
    name_column: Option<String>,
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
    /// Opens every file and checks every region, so that such faults come before any output.
    pub fn add_all(&self, patterns: &mut Patterns, given: Vec<Given>) -> Outcome {
        patterns.pattern_columns(&self.pattern_column);
        if let Some(column) = &self.name_column {
            patterns.name_column(column);
        }
        for given in given {
            match given {
                Given::Pattern(pattern) => patterns.add(pattern.as_encoded_bytes())?,
                Given::PatternFile(path) => patterns.add_file(path)?,
                Given::Region(text) => patterns.add_region(text.as_encoded_bytes())?,
                Given::RegionFile(path) => patterns.add_region_file(path)?,
            }
        }
        Ok(())
    }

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
