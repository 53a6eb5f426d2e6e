//! Arguments that several commands share.

use std::fs::File;
use std::io::Read;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};
use sufstat::{Index, Request};

use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::table::Format;

#[derive(clap::Args)]
pub struct IndexArg {
    /// An index, or a sequence file to index in memory
    #[arg(value_name = "INDEX")]
    path: PathBuf,
    /// Read the whole index into memory, which speeds up large batches
    #[arg(long, display_order = 800)]
    load: bool,
}

impl IndexArg {
    pub fn open(&self, console: &Console) -> Outcome<Index> {
        self.open_with(None, console)
    }

    /// A sequence file is indexed with `gap`, so that its answers are stored.
    fn open_with(&self, gap: Option<RangeInclusive<u64>>, console: &Console) -> Outcome<Index> {
        if is_index(&self.path) {
            return Ok(if self.load {
                Index::load(&self.path)?
            } else {
                Index::open(&self.path)?
            });
        }
        // A wide gap costs a build more memory than it saves a query.
        let mut builder = console.builder();
        if let Some(gap) = gap
            && *gap.end() <= 1 << 20
        {
            builder = builder.gap(gap);
        }
        let index = builder.build([&self.path]);
        console.end_progress();
        Ok(index?)
    }

    pub fn is_standard_input(&self) -> bool {
        self.path == Path::new("-")
    }
}

fn is_index(path: &Path) -> bool {
    let mut head = [0; 4];
    // Looking into a pipe would use up its beginning.
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("sfs"))
        || (path.is_file()
            && File::open(path)
                .and_then(|mut file| file.read_exact(&mut head))
                .is_ok()
            && head == *b"\x89SFS")
}

#[derive(clap::Args)]
#[command(next_help_heading = "Statistics")]
pub struct StatArgs {
    /// The columns, or `all` for what the index stores but records and files [default: count,nonoverlapping,covered]
    ///
    /// count, nonoverlapping, covered, mutual, chained, first, last, records, files; with a gap,
    /// consecutive and gapped; with weights, utility, mean, variance, heaviest, heaviest_at, moment2, moment3, ...;
    /// in a weighted sequence, count, max_prob and mean_prob, which are then the default. On circles
    /// and for pairs of primers, there are only count, records and files.
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    stats: Vec<String>,
    /// The distances that consecutive and gapped count; not needed if the index stores just one gap
    #[arg(long, value_name = "A:B", value_parser = parse_gap)]
    gap: Option<RangeInclusive<u64>>,
    /// Take only the occurrences inside one interval of this stored set
    #[arg(long, value_name = "NAME")]
    within: Option<String>,
    /// The form of the output
    #[arg(long, value_enum, default_value_t = Format::Tsv)]
    pub format: Format,
    #[command(flatten)]
    threads: ThreadArg,
}

#[derive(clap::Args)]
pub struct ThreadArg {
    /// The most threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = parse_threads)]
    threads: Option<usize>,
}

impl ThreadArg {
    pub fn start(&self) -> Outcome {
        let Some(threads) = self.threads else {
            return Ok(());
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .use_current_thread();
        pool.build_global().map_err(Failure::Threads)
    }
}

impl StatArgs {
    /// Sets the threads and opens the index.
    pub fn open(&self, index: &IndexArg, console: &Console) -> Outcome<Index> {
        self.threads.start()?;
        index.open_with(self.gap.clone(), console)
    }

    /// Call it before `open`, since indexing a sequence file may take long.
    pub fn request(&self) -> Outcome<Request> {
        let mut request = Request::named(&self.stats)?;
        if let Some(gap) = &self.gap {
            request = request.gap(gap.clone());
        }
        if let Some(set) = &self.within {
            request = request.within(set);
        }
        Ok(request)
    }
}

fn parse_range(text: &str) -> Option<RangeInclusive<u64>> {
    let number = |text: &str| text.trim().replace(',', "").parse::<u64>().ok();
    let (low, high) = text.split_once(':')?;
    let range = number(low)?..=number(high)?;
    (!range.is_empty()).then_some(range)
}

pub fn parse_gap(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    parse_range(text).ok_or("expected two distances as A:B, the smaller first, such as 10:100")
}

pub fn parse_lengths(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    parse_range(text).ok_or("expected two lengths as A:B, the smaller first, such as 70:300")
}

pub fn parse_threads(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|threads| (1..=1024).contains(threads))
        .ok_or_else(|| "expected a number from 1 to 1024".into())
}

pub fn shown(path: &Path) -> std::borrow::Cow<'_, str> {
    sufstat::escape(path.as_os_str().as_encoded_bytes())
}

pub fn output_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        if path == Path::new("-") {
            return Err("an index is a file, and cannot go to standard output");
        }
        Ok(path)
    })
}
