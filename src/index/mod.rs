//! The index as users see it: one file, or shards joined. Both are a list of shards.

pub mod identity;
pub mod info;
mod join;
pub mod junctions;
pub mod regions;

use std::fmt;
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use crate::alphabet::reverse_complement;
use crate::escape::some_names;
use crate::format::meta::Meta;
use crate::format::{Access, Container, Kind};
use crate::shard::Shard;
use crate::text::catalog::Catalog;
use crate::text::units::Unit;
use crate::{Alphabet, Error, Region, Result, Strand};
use junctions::JunctionCache;
use regions::Placed;

/// A compressed index of a list of named records.
///
/// It is `Send` and `Sync`. Beyond the pages of its file that queries touch, it takes memory only after
/// many of them, for tables that speed up the rest: at most 512 MiB in a process, and only if that is free.
/// Batch methods run on the current [rayon](https://docs.rs/rayon) pool.
pub struct Index {
    pub(crate) shards: Vec<Shard>,
    /// The file that lists the shards, if there is one.
    joined: Option<Container>,
    pub(crate) junctions: JunctionCache,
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
            shards: vec![Shard::load(file, None)?],
            joined: None,
            junctions: JunctionCache::default(),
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
            .chain(self.shards.iter().map(|shard| &shard.file))
    }

    /// The settings that all shards share.
    #[inline]
    pub(crate) fn meta(&self) -> &Meta {
        &self.shards[0].meta
    }

    /// The only shard, for what neither shards nor a weighted sequence can do.
    pub(crate) fn whole(&self, what: &str) -> Result<&Shard> {
        self.refuse_weighted(what)?;
        match &self.shards[..] {
            [shard] => Ok(shard),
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

    pub(crate) fn require_dna(&self, what: &str) -> Result<()> {
        match self.alphabet() {
            Alphabet::Dna => Ok(()),
            other => Err(Error::usage(format_args!(
                "{what} needs a dna index, and this one is {other}"
            ))),
        }
    }

    /// How letters match.
    pub fn alphabet(&self) -> Alphabet {
        self.shards[0].outline().codes.alphabet
    }

    /// The number of records.
    pub fn record_count(&self) -> u64 {
        self.shards[self.shards.len() - 1].end_record()
    }

    /// The number of the shard that holds a record.
    fn shard_of(&self, record: u64) -> Option<usize> {
        let number = self
            .shards
            .partition_point(|shard| shard.end_record() <= record);
        (number < self.shards.len()).then_some(number)
    }

    /// The name of a record, or `None` if there are not that many.
    pub fn record_name(&self, record: u64) -> Option<&[u8]> {
        let shard = &self.shards[self.shard_of(record)?];
        Some(shard.records().name(record - shard.first_record))
    }

    /// The letters of a record, gaps included, or `None` if there are not that many records.
    pub fn record_len(&self, record: u64) -> Option<u64> {
        let shard = &self.shards[self.shard_of(record)?];
        Some(shard.records().record_length(record - shard.first_record))
    }

    /// The number of [files](crate::Source) that it was built from. An index of format 1 is one file,
    /// named after itself.
    pub fn file_count(&self) -> u64 {
        self.shards[self.shards.len() - 1].end_file()
    }

    fn shard_of_file(&self, file: u64) -> Option<&Shard> {
        self.shards.get(
            self.shards
                .partition_point(|shard| shard.end_file() <= file),
        )
    }

    /// The name of a file, or `None` if there are not that many.
    pub fn file_name(&self, file: u64) -> Option<&[u8]> {
        let shard = self.shard_of_file(file)?;
        Some(shard.file_name(file - shard.first_file))
    }

    /// The records of a file, or `None` if there are not that many files.
    pub fn file_records(&self, file: u64) -> Option<Range<u64>> {
        let shard = self.shard_of_file(file)?;
        let records = shard.file_records(file - shard.first_file);
        Some(shard.first_record + records.start..shard.first_record + records.end)
    }

    /// The file that has a record.
    pub(crate) fn file_of(&self, record: u64) -> Option<u64> {
        let shard = &self.shards[self.shard_of(record)?];
        let Some(files) = shard.annotations.units(Unit::File) else {
            return Some(shard.first_file);
        };
        let start = shard.records().extent(record - shard.first_record).start;
        Some(shard.first_file + files.containing(start))
    }

    /// The region of `length` letters at a position that is counted across all shards.
    #[inline]
    pub(crate) fn region_at(&self, position: u64, length: u64) -> Result<Region> {
        let shard = &self.shards[self.shards.partition_point(|shard| shard.shift <= position) - 1];
        shard.region(position - shard.shift, length)
    }

    /// The letters of a region as they were read, gaps included; DNA and protein in upper case.
    pub fn extract(&self, region: Region) -> Result<Vec<u8>> {
        self.refuse_weighted("extracting")?;
        if self.alphabet() == Alphabet::Tokens {
            return Err(Error::usage(
                "the index is over tokens, which `Index::extract_tokens` in the library gives",
            ));
        }
        let Placed { shard, range } = self.place(region)?;
        Ok(self.shards[shard].letters(range))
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

    /// The letters of a region on either strand. It may run over its record's origin, as a
    /// [circular region](Self::circular_region) does.
    pub fn extract_on(&self, region: Region, strand: Strand) -> Result<Vec<u8>> {
        let [before, after] = region.split_at_origin(self.record_len(region.record).unwrap_or(0));
        let mut letters;
        if strand == Strand::Reverse {
            letters = self.extract_reverse_complement(after)?;
            letters.extend(self.extract_reverse_complement(before)?);
        } else {
            letters = self.extract(before)?;
            letters.extend(self.extract(after)?);
        }
        Ok(letters)
    }

    /// The tokens of a region. Over other alphabets, a letter is its byte and a gap is 0.
    pub fn extract_tokens(&self, region: Region) -> Result<Vec<u32>> {
        self.refuse_weighted("extracting")?;
        let Placed { shard, range } = self.place(region)?;
        Ok(self.shards[shard].symbols(range))
    }

    /// The sum of the weights of a region's positions.
    pub fn weight(&self, region: Region) -> Result<f64> {
        let Placed { shard, range } = self.place(region)?;
        let weights = self.shards[shard].weights()?;
        Ok(if range.is_empty() {
            0.0
        } else {
            weights.sum(range)
        })
    }

    /// Runs `work` on every shard; side by side if there are `items` enough to be worth it.
    pub(crate) fn each_shard<T: Send>(
        &self,
        items: usize,
        work: impl Fn(usize, &Shard) -> T + Sync,
    ) -> Vec<T> {
        if self.shards.len() > 1 && items >= 16 && rayon::current_num_threads() > 1 {
            return self
                .shards
                .par_iter()
                .enumerate()
                .map(|(number, shard)| work(number, shard))
                .collect();
        }
        self.shards
            .iter()
            .enumerate()
            .map(|(number, shard)| work(number, shard))
            .collect()
    }
}

/// Runs `work` on `items` a chunk at a time, on all threads if there are several chunks.
pub fn in_chunks<I: Sync, T: Send>(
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
        for shard in &self.shards {
            for record in shard.records().records_named(name) {
                found.push(shard.first_record + record);
            }
        }
        found
    }

    fn record_length(&self, record: u64) -> u64 {
        self.record_len(record).unwrap_or(0)
    }

    fn some_names(&self) -> String {
        some_names(self.shards.iter().flat_map(|shard| shard.records().names()))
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
