//! A part's header: what was asked, and of which shards. These names are the file format.

use serde::{Deserialize, Serialize};

use crate::answer::layout::TallyLayout;
use crate::format::meta::Gap;
use crate::index::identity::path_of;
use crate::stats::Parameter;
use crate::{Breakdown, Matching, Query, Result, Stat, Strands};

#[derive(Clone, Serialize, Deserialize)]
pub struct Header {
    pub asked: Asked,
    /// The identity of each.
    pub shards: Vec<u64>,
    /// The canonical path of each, where that is known.
    #[serde(default)]
    pub paths: Vec<Option<String>>,
    pub sizes: Sizes,
}

/// What some shards hold, and so what the numbers of the next ones start from.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Sizes {
    pub positions: u64,
    pub records: u64,
    pub files: u64,
}

impl Sizes {
    pub fn add(&mut self, more: Self) {
        self.positions = self.positions.saturating_add(more.positions);
        self.records = self.records.saturating_add(more.records);
        self.files = self.files.saturating_add(more.files);
    }
}

/// All that parts must agree in, but for the queries.
#[derive(Clone, Serialize, Deserialize)]
pub struct Asked {
    alphabet: String,
    z_bits: Option<u64>,
    stats: Vec<String>,
    gap: Option<Gap>,
    within: Option<String>,
    iupac: bool,
    pub mismatches: u32,
    exact_end: u64,
    both_strands: bool,
    merge_strands: bool,
    per_record: bool,
    per_file: bool,
    per_distance: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    exact_start: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    circular: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    amplicons: Option<Gap>,
}

impl Header {
    pub fn new(query: &Query, matching: &Matching, breakdown: Breakdown) -> Self {
        let index = query.scope.index;
        let gap = query
            .layout
            .measures()
            .find_map(|measure| match measure.parameter {
                Parameter::Gap(gap) => Some(gap),
                _ => None,
            });
        Self {
            asked: Asked {
                alphabet: index.meta().alphabet.clone(),
                z_bits: index.meta().z_bits,
                stats: query.stats().iter().map(Stat::to_string).collect(),
                gap,
                within: query.request.within.clone(),
                iupac: matching.iupac,
                mismatches: matching.mismatches,
                exact_end: matching.exact_end,
                both_strands: matching.strands == Strands::Both,
                merge_strands: matching.strands == Strands::Merged,
                per_record: breakdown.is_per_record(),
                per_file: breakdown.is_per_file(),
                per_distance: breakdown.is_per_distance(),
                exact_start: (matching.exact_start > 0).then_some(matching.exact_start),
                circular: matching.is_circular.then_some(true),
                amplicons: matching.amplicons.clone().map(Gap::from),
            },
            shards: index
                .shards
                .iter()
                .map(|shard| shard.file.identity)
                .collect(),
            paths: index.shards.iter().map(path_of).collect(),
            sizes: Sizes {
                positions: index
                    .shards
                    .iter()
                    .map(|shard| shard.records().span())
                    .sum(),
                records: index.record_count(),
                files: index.file_count(),
            },
        }
    }
}

impl Asked {
    pub fn strands(&self) -> Strands {
        match (self.both_strands, self.merge_strands) {
            (true, _) => Strands::Both,
            (_, true) => Strands::Merged,
            _ => Strands::Forward,
        }
    }

    pub fn breakdown(&self) -> Breakdown {
        let mut breakdown = Breakdown::new();
        if self.per_record {
            breakdown = breakdown.per_record();
        }
        if self.per_file {
            breakdown = breakdown.per_file();
        }
        if self.per_distance {
            breakdown = breakdown.per_distance();
        }
        breakdown
    }

    /// The tallies that a pattern of `length` letters has within each unit.
    pub fn tallies(&self, length: u64) -> usize {
        if self.per_distance {
            length.min(self.mismatches.into()) as usize + 1
        } else {
            1
        }
    }

    pub fn layout(&self) -> Result<TallyLayout> {
        let mut layout = TallyLayout::new(self.z_bits.is_some());
        for name in &self.stats {
            layout.add(name.parse()?, self.gap);
        }
        Ok(layout)
    }

    /// The first setting in which `other` differs, for a message.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let [ours, theirs] = [self, other].map(|asked| serde_json::json!(asked));
        let mut names = ours.as_object()?.keys().chain(theirs.as_object()?.keys());
        let name = names.find(|&name| ours[name] != theirs[name])?;
        Some(format!(
            "{name} is {} here, and {} there",
            ours[name], theirs[name]
        ))
    }
}
