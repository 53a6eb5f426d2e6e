//! The index as users see it: one file, or shards joined. Both are a list of parts.

pub mod breakdown;
pub mod frequent;
pub mod info;
mod join;
mod layers;
pub mod layout;
pub mod matches;
pub mod matching;
pub mod occurrences;
mod overlaps;
pub mod part;
pub mod query;
pub mod regions;
pub mod request;
mod search;
mod search_with;
mod starts;
mod stream;
mod tally;
pub mod tree;

use std::fmt;
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use crate::alphabet::reverse_complement;
use crate::escape::some_names;
use crate::format::meta::Meta;
use crate::format::{Access, Container, Kind};
use crate::text::catalog::Catalog;
use crate::{Alphabet, Error, Region, Result};
use part::Part;
use regions::Placed;

/// A compressed index of a list of named records.
///
/// It is `Send` and `Sync`, and needs no memory beyond the pages of its file that queries touch.
/// Batch methods run on the current [rayon](https://docs.rs/rayon) pool.
pub struct Index {
    pub(crate) parts: Vec<Part>,
    /// The file that lists the shards, if there is one.
    joined: Option<Container>,
}

impl Index {
    /// Maps a saved index, or a joined one with all its shards.
    ///
    /// The time does not grow with the index, and a file that is cut short is refused; only
    /// [`verify`](Self::verify) reads it all. Do not rewrite the file in place while it is open.
    /// Building over it is safe, since a build replaces the file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path.as_ref(), Access::Mapped)
    }

    /// As [`open`](Self::open), but reads the whole index into memory, on huge pages where the
    /// system has them. That takes the file's size, and speeds up large batches.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path.as_ref(), Access::Loaded)
    }

    fn open_with(path: &Path, access: Access) -> Result<Self> {
        let file = Container::open_with(path, access)?;
        if file.kind == Kind::Joined {
            Self::open_joined(file, path, access)
        } else {
            Self::of_one(file)
        }
    }

    pub(crate) fn of_one(file: Container) -> Result<Self> {
        Ok(Self {
            parts: vec![Part::load(file, None)?],
            joined: None,
        })
    }

    /// Checks every byte of the file, and of each shard, against its checksum.
    pub fn verify(&self) -> Result<()> {
        self.containers()
            .collect::<Vec<_>>()
            .into_par_iter()
            .try_for_each(Container::verify)
    }

    fn containers(&self) -> impl Iterator<Item = &Container> {
        self.joined
            .iter()
            .chain(self.parts.iter().map(|part| &part.file))
    }

    /// The settings that all parts share.
    #[inline]
    pub(crate) fn meta(&self) -> &Meta {
        &self.parts[0].meta
    }

    /// The only part, for what neither shards nor a weighted sequence can do.
    pub(crate) fn whole(&self, what: &str) -> Result<&Part> {
        self.refuse_weighted(what)?;
        match &self.parts[..] {
            [part] => Ok(part),
            _ => Err(Error::usage(format_args!(
                "{what} needs the suffixes of all records in one order, which a joined index does not have; use one shard, or build one index"
            ))),
        }
    }

    pub(crate) fn refuse_weighted(&self, what: &str) -> Result<()> {
        match self.meta().z_bits {
            Some(_) => Err(Error::usage(format_args!(
                "{what} has no meaning for a weighted sequence, which has no one text"
            ))),
            None => Ok(()),
        }
    }

    /// How letters match.
    pub fn alphabet(&self) -> Alphabet {
        self.parts[0].csa.codes.alphabet
    }

    /// The number of records.
    pub fn record_count(&self) -> u64 {
        self.parts[self.parts.len() - 1].end_record()
    }

    /// The number of the part that holds a record.
    fn part_of(&self, record: u64) -> Option<usize> {
        let number = self
            .parts
            .partition_point(|part| part.end_record() <= record);
        (number < self.parts.len()).then_some(number)
    }

    /// The name of a record, or `None` if there are not that many.
    pub fn record_name(&self, record: u64) -> Option<&[u8]> {
        let part = &self.parts[self.part_of(record)?];
        Some(part.records().name(record - part.first_record))
    }

    /// The letters of a record, gaps included, or `None` if there are not that many records.
    pub fn record_len(&self, record: u64) -> Option<u64> {
        let part = &self.parts[self.part_of(record)?];
        Some(part.records().record_length(record - part.first_record))
    }

    /// The number of [files](crate::Source) that it was built from. An index of format 1 is one file,
    /// named after itself.
    pub fn file_count(&self) -> u64 {
        self.parts[self.parts.len() - 1].end_file()
    }

    fn part_of_file(&self, file: u64) -> Option<&Part> {
        self.parts
            .get(self.parts.partition_point(|part| part.end_file() <= file))
    }

    /// The name of a file, or `None` if there are not that many.
    pub fn file_name(&self, file: u64) -> Option<&[u8]> {
        let part = self.part_of_file(file)?;
        Some(part.file_name(file - part.first_file))
    }

    /// The records of a file, or `None` if there are not that many files.
    pub fn file_records(&self, file: u64) -> Option<Range<u64>> {
        let part = self.part_of_file(file)?;
        let records = part.file_records(file - part.first_file);
        Some(part.first_record + records.start..part.first_record + records.end)
    }

    /// The region of `length` letters at a position that is counted across all parts.
    #[inline]
    pub(crate) fn region_at(&self, position: u64, length: u64) -> Result<Region> {
        let part = &self.parts[self.parts.partition_point(|part| part.shift <= position) - 1];
        part.region(position - part.shift, length)
    }

    /// The letters of a region as they were read, gaps included; DNA and protein in upper case.
    pub fn extract(&self, region: Region) -> Result<Vec<u8>> {
        self.refuse_weighted("extracting")?;
        if self.alphabet() == Alphabet::Tokens {
            return Err(Error::usage(
                "the index is over tokens, which `Index::extract_tokens` in the library gives",
            ));
        }
        let Placed { part, range } = self.place(region)?;
        Ok(self.parts[part].letters(range))
    }

    /// The other strand of a region of DNA. A gap that is no IUPAC code stays as it is.
    pub fn extract_reverse_complement(&self, region: Region) -> Result<Vec<u8>> {
        if self.alphabet() != Alphabet::Dna {
            return Err(Error::usage(format_args!(
                "only dna has strands, and this index is {}",
                self.alphabet()
            )));
        }
        let letters = self.extract(region)?;
        let mut other = reverse_complement(&letters);
        for (complement, &letter) in other.iter_mut().zip(letters.iter().rev()) {
            if *complement == b'-' {
                *complement = letter;
            }
        }
        Ok(other)
    }

    /// The tokens of a region. Over other alphabets, a letter is its byte and a gap is 0.
    pub fn extract_tokens(&self, region: Region) -> Result<Vec<u32>> {
        self.refuse_weighted("extracting")?;
        let Placed { part, range } = self.place(region)?;
        Ok(self.parts[part].symbols(range))
    }

    /// The sum of the weights of a region's positions.
    pub fn weight(&self, region: Region) -> Result<f64> {
        let Placed { part, range } = self.place(region)?;
        let weights = self.parts[part].weights()?;
        Ok(if range.is_empty() {
            0.0
        } else {
            weights.sum(range)
        })
    }

    /// Runs `work` on every part; side by side if there are `items` enough to be worth it.
    fn each_part<T: Send>(&self, items: usize, work: impl Fn(usize, &Part) -> T + Sync) -> Vec<T> {
        if self.parts.len() > 1 && items >= 16 && rayon::current_num_threads() > 1 {
            return self
                .parts
                .par_iter()
                .enumerate()
                .map(|(number, part)| work(number, part))
                .collect();
        }
        self.parts
            .iter()
            .enumerate()
            .map(|(number, part)| work(number, part))
            .collect()
    }
}

/// Runs `work` on `items` a chunk at a time, on all threads if there are several chunks.
fn in_chunks<I: Sync, T: Send>(
    items: &[I],
    work: impl Fn(&[I]) -> Result<Vec<T>> + Sync,
) -> Result<Vec<T>> {
    const CHUNK: usize = 4096;
    if items.len() <= CHUNK {
        return work(items);
    }
    let chunks: Vec<Vec<T>> = match rayon::current_num_threads() {
        1 => items.chunks(CHUNK).map(&work).collect::<Result<_>>()?,
        _ => items.par_chunks(CHUNK).map(&work).collect::<Result<_>>()?,
    };
    let mut all = Vec::with_capacity(chunks.iter().map(Vec::len).sum());
    for chunk in chunks {
        all.extend(chunk);
    }
    Ok(all)
}

impl Catalog for Index {
    fn records_named(&self, name: &[u8]) -> Vec<u64> {
        let mut found = Vec::new();
        for part in &self.parts {
            for record in part.records().records_named(name) {
                found.push(part.first_record + record);
            }
        }
        found
    }

    fn record_length(&self, record: u64) -> u64 {
        self.record_len(record).unwrap_or(0)
    }

    fn some_names(&self) -> String {
        some_names(self.parts.iter().flat_map(|part| part.records().names()))
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index")
            .field("alphabet", &self.alphabet())
            .field("records", &self.record_count())
            .finish_non_exhaustive()
    }
}
