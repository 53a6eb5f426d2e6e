//! A compressed index of a genome, or any text, that says how a pattern occurs (how often without
//! overlap, covering how much, how closely spaced, with what total weight) in a time that does not
//! grow with the number of occurrences.
//!
//! Few substrings are *frequent*, with more than τ occurrences for each of their letters, so their
//! answers are stored. Any other pattern of m letters has at most m·τ occurrences, which are located
//! and folded. A DNA index takes about 4 bits a letter, and is mapped rather than loaded.
//!
//! # Build and ask
//!
//! ```
//! use sufstat::{Builder, Source, Stat};
//!
//! let index = Builder::new().build([Source::record("chr1", "ACGACGACGANNacga")])?;
//! let matches = index.search("ACGA");
//! assert_eq!(matches.count()?, 4);
//! assert_eq!(matches.nonoverlapping()?, 3);
//! assert_eq!(matches.stat(Stat::COVERED)?.as_int(), Some(14));
//! # Ok::<(), sufstat::Error>(())
//! ```
//!
//! # Many patterns
//!
//! Batches overlap their cache misses, and are several times as fast as one pattern at a time.
//!
//! ```no_run
//! use sufstat::{Index, Request, Stat};
//!
//! let index = Index::open("hg38.sfs")?;
//! let query = index.prepare(&Request::new([Stat::COUNT, Stat::GAPPED]).gap(10..=100))?;
//! let patterns = ["TTAGGG", "GATC"];
//! let values = query.answer_many(&index.search_many(&patterns))?;
//! for (pattern, values) in patterns.iter().zip(values.chunks(query.stats().len())) {
//!     println!("{pattern}: {values:?}");
//! }
//! # Ok::<(), sufstat::Error>(())
//! ```
//!
//! # Where to go next
//!
//! | To | See |
//! |---|---|
//! | Index many near copies in little space | [`Builder::repetitive`] |
//! | Save an index, cap its memory, add weights or intervals | [`Builder`] |
//! | List occurrences, or frequent substrings | [`Query::locate`], [`Query::frequent`] |
//! | Ask a file of patterns, and get rows with names, as the command line does | [`Patterns`] |
//! | Stop a build or a query from another thread | [`Stop`] |
//! | Allow mismatches, IUPAC codes or both strands | [`Index::search_with`] |
//! | Treat records as circles, or find the products of primer pairs | [`Matching::circular`], [`Matching::amplicons`] |
//! | Search for the text at a locus | [`Index::search_region`] |
//! | Get a row for each record, file or number of mismatches | [`Query::for_each_row`] |
//! | Store a statistic of your own | [`Question`] |
//! | Index words or token ids | [`Source::tokens`] |
//! | Use `sa`, `isa`, `lcp` and suffix-tree moves | [`SuffixTree`] |
//! | Make one index of several files | [`Index::join`] |
//! | Answer on many machines | [`PartWriter`], [`Merge`] |
//!
//! Positions are 64-bit, count from 0, and are half-open. No occurrence reaches across two records.
#![warn(missing_docs)]

mod alphabet;
mod annotation;
mod answer;
mod ask;
mod assay;
mod build;
mod bwt;
mod bytewise;
mod csa;
mod custom;
mod error;
mod escape;
mod event;
mod forced;
mod format;
mod index;
mod input;
mod limits;
mod locate;
mod motif;
mod partial;
mod region;
mod repetitive;
mod search;
mod setting;
mod shard;
mod sort;
mod stats;
mod stop;
mod succinct;
mod suffixes;
mod sys;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tree;

pub use alphabet::{Alphabet, reverse_complement};
pub use answer::Query;
pub use answer::breakdown::{Breakdown, Row};
pub use answer::occurrences::Occurrences;
pub use answer::request::Request;
pub use ask::{NamedHit, NamedRegion, NamedRow, Patterns, Regions, Report};
pub use build::Builder;
pub use custom::{Answers, InternalUtility, Question};
pub use error::{Error, ErrorKind, Result};
pub use escape::escape;
pub use event::Event;
pub use index::Index;
pub use index::info::Info;
pub use input::detect::sniff::InputFormat;
pub use input::pattern::file::{PatternEntry, PatternReader};
pub use input::pattern::order_sheet::dna_letters;
pub use input::source::Source;
pub use locate::Hit;
pub use partial::{Merge, MergedRow, PartWriter};
pub use region::{Position, Region, Strand};
pub use search::matches::Matches;
pub use search::matching::{Matching, Pattern, Strands};
pub use setting::Setting;
pub use stats::operator::{Max, Min, Operator, Sum};
pub use stats::{Stat, Value, ValueKind};
pub use stop::Stop;
pub use sys::memory::parse_size;
pub use tree::{Node, SuffixTree};

/// Runs the Rust examples of the manual with the other doc tests.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/library.md"), include_str!("../docs/internal-queries.md"))]
struct Manual;
