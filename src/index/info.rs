//! What an index holds.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::Index;
use crate::Alphabet;

/// The settings and sizes of an index. Over shards, sizes are sums and settings are the largest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// The version of the file format: the newest among the files.
    pub format_version: u32,
    /// How letters match.
    pub alphabet: Alphabet,
    /// The number of records.
    pub records: u64,
    /// The number of [files](crate::Source) that it was built from.
    pub files: u64,
    /// Positions in all records, gaps included.
    pub letters: u64,
    /// See [`Builder::tau`](crate::Builder::tau).
    pub tau: u64,
    /// See [`Builder::sample`](crate::Builder::sample).
    pub sample: u64,
    /// How many substrings are frequent.
    pub frequent: u64,
    /// The runs of equal letters in the Burrows-Wheeler transform, if some shard is
    /// [repetitive](crate::Builder::repetitive). Only those shards count.
    pub runs: Option<u64>,
    /// Whether the LCP array is stored, in every shard.
    pub lcp: bool,
    /// Whether the letters are stored too, in every shard.
    pub keep_text: bool,
    /// The stored gaps.
    pub gaps: Vec<RangeInclusive<u64>>,
    /// The highest stored moment, if there are weights.
    pub moments: Option<u32>,
    /// The names of the sets of intervals.
    pub within: Vec<String>,
    /// The threshold of a weighted sequence.
    pub z: Option<f64>,
    /// The number of index files that hold records: 1 unless the index is joined.
    pub shards: usize,
    /// The size of all index files.
    pub bytes: u64,
    /// The size of each kind of section.
    pub sections: BTreeMap<String, u64>,
}

impl Index {
    /// How many answers of frequent substrings the build left out, because they lie in runs that were
    /// too long for its budget. They are still exact, but locate every occurrence. This reads the table.
    pub fn answers_left_out(&self) -> u64 {
        self.shards.iter().map(|shard| shard.table.left_out()).sum()
    }

    /// The settings and sizes.
    pub fn info(&self) -> Info {
        let meta = self.meta();
        let shards = self.shards.iter();
        let mut sections = BTreeMap::new();
        for (name, bytes) in self.containers().flat_map(|file| file.section_sizes()) {
            let kind = name.split('.').next().unwrap_or(name);
            *sections.entry(kind.to_owned()).or_default() += bytes;
        }
        let runs = self.shards.iter().filter_map(|shard| shard.meta.runs);
        Info {
            format_version: self
                .containers()
                .map(|file| file.version)
                .max()
                .unwrap_or(0),
            alphabet: self.alphabet(),
            records: self.record_count(),
            files: self.file_count(),
            letters: shards.clone().map(|shard| shard.records().letters()).sum(),
            tau: shards
                .clone()
                .map(|shard| shard.meta.tau)
                .max()
                .unwrap_or(0),
            sample: shards
                .clone()
                .map(|shard| shard.meta.sample)
                .max()
                .unwrap_or(0),
            frequent: shards.fold(0, |sum, shard| shard.table.entries().saturating_add(sum)),
            runs: runs.reduce(u64::saturating_add),
            lcp: self.shards.iter().all(|shard| shard.meta.lcp),
            keep_text: self.shards.iter().all(|shard| shard.suffixes.keeps_text()),
            gaps: meta
                .gaps
                .iter()
                .map(|gap| gap.least..=gap.greatest)
                .collect(),
            moments: meta.moments,
            within: meta.within.clone(),
            z: meta.z(),
            shards: self.shards.len(),
            bytes: self.containers().map(|file| file.len()).sum(),
            sections,
        }
    }
}
