//! A random text with all that an index can store, and the checks that any search result must pass.

use fastrand::Rng;

use super::oracle::{check, greedy, inside, occurrences};
use super::texts::{Text, in_any_kind};
use crate::forced::Force;
use crate::{Builder, Index, Matches, Query, Region, Request};

/// A random text with everything that an index can store.
pub struct Case {
    pub rng: Rng,
    pub text: Text,
    pub weights: Vec<Vec<f64>>,
    pub intervals: Vec<Region>,
    pub gap: std::ops::RangeInclusive<u64>,
    pub builder: Builder,
    pub folder: tempfile::TempDir,
    _forms: Option<Force>,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let scale = rng.choice([40, 300, 700]).unwrap();
        let text = match rng.u8(..4) {
            0 => Text::family(&mut rng, scale / 2),
            _ => Text::random(&mut rng, scale),
        };
        let weights = text.weights(&mut rng);
        let (intervals, bed) = text.intervals(&mut rng);
        let low = rng.u64(..9);
        let gap = low..=low + rng.choice([0, 3, 40, 500]).unwrap();
        std::fs::write(folder.path().join("set.bed"), bed).unwrap();
        let builder = Builder::new()
            .alphabet(text.alphabet)
            .gap(gap.clone())
            .moments(3)
            .within("set", folder.path().join("set.bed"));
        let builder = builder
            .tau(rng.choice([1, 1, 2, 5, 5000]).unwrap())
            .sample(rng.choice([1, 3, 32]).unwrap())
            .lcp(rng.u8(..4) > 0);
        let (builder, _forms) = in_any_kind(&mut rng, builder, text.alphabet);
        Self {
            rng,
            text,
            weights,
            intervals,
            gap,
            builder,
            folder,
            _forms,
        }
    }

    pub fn build(&self) -> Index {
        self.text
            .build(self.builder.clone().weights(self.weights.concat()))
    }

    /// The same text as an index of a shard a record, or nearly.
    pub fn build_joined(&mut self) -> Index {
        let sources: Vec<_> = self.text.sources().collect();
        let has_letters = |records: &[Vec<u8>]| records.iter().any(|record| !record.is_empty());
        let mut shards = Vec::new();
        let mut first = 0;
        for end in 1..=sources.len() {
            let may_cut = has_letters(&self.text.records[first..end])
                && has_letters(&self.text.records[end..]);
            if may_cut || end == sources.len() {
                let path = self.folder.path().join(format!("{end}.sfs"));
                let builder = self
                    .builder
                    .clone()
                    .weights(self.weights[first..end].concat());
                builder
                    .tau(self.rng.u64(1..4))
                    .build_file(sources[first..end].to_vec(), &path)
                    .unwrap();
                shards.push(path);
                first = end;
            }
        }
        let joined = self.folder.path().join("all.sfs");
        Index::join(&shards, &joined).unwrap();
        Index::open(joined).unwrap()
    }

    /// Checks the answers, the rows for each record and the located occurrences, with and without `within`.
    pub fn check(&mut self, index: &Index, searched: &[Matches], found: &[Vec<Region>]) {
        for within in [false, true] {
            let mut query: Query = index
                .prepare(&if within {
                    Request::all().within("set")
                } else {
                    Request::all()
                })
                .unwrap();
            query.scope.most_sorted = self.rng.choice([5, query.scope.most_sorted]).unwrap();
            let found: Vec<_> = found
                .iter()
                .map(|found| {
                    if within {
                        inside(found, &self.intervals)
                    } else {
                        found.clone()
                    }
                })
                .collect();
            let stats = query.stats();
            let values = query.answer_many(searched).unwrap();
            assert_eq!(stats.len(), 16);
            for (values, found) in values.chunks(stats.len()).zip(&found) {
                check(stats, values, found, &self.gap, &self.weights);
            }
            for (matches, found) in searched.iter().zip(&found).take(4) {
                let rows = query.answer_per_record(matches).unwrap();
                let expected = found.chunk_by(|a, b| a.record == b.record);
                assert!(
                    rows.iter()
                        .map(|row| row.0)
                        .eq(expected.clone().map(|found| found[0].record))
                );
                for ((_, values), found) in rows.iter().zip(expected) {
                    check(stats, values, found, &self.gap, &self.weights);
                }
            }
            let listed = |hits: crate::Occurrences| {
                hits.map(|hit| hit.map(|hit| (hit.pattern, hit.region)).unwrap())
                    .collect::<Vec<_>>()
            };
            let expected = |pick: fn(&[Region]) -> Vec<Region>| {
                (0..)
                    .zip(&found)
                    .flat_map(|(number, found)| {
                        pick(found).into_iter().map(move |region| (number, region))
                    })
                    .collect::<Vec<_>>()
            };
            assert_eq!(listed(query.locate(searched)), expected(<[_]>::to_vec));
            assert_eq!(
                listed(query.locate(searched).nonoverlapping()),
                expected(greedy)
            );
        }
    }

    pub fn check_patterns_and_regions(&mut self, index: &Index) {
        let mut patterns = self.text.patterns(&mut self.rng, 24);
        let mut searched = index.search_many(&patterns);
        for (record, letters) in (0..)
            .zip(&self.text.records)
            .filter(|(_, letters)| !letters.is_empty())
        {
            assert_eq!(
                &index
                    .extract(Region {
                        record,
                        start: 0,
                        end: letters.len() as u64
                    })
                    .unwrap(),
                letters
            );
            for len in [1, 5, 30, 200] {
                let start = self.rng.usize(..letters.len());
                let end = letters.len().min(start + len);
                searched.push(
                    index
                        .search_region(Region {
                            record,
                            start: start as u64,
                            end: end as u64,
                        })
                        .unwrap(),
                );
                patterns.push(letters[start..end].to_vec());
            }
        }
        let found: Vec<_> = patterns
            .iter()
            .map(|pattern| occurrences(&self.text, pattern))
            .collect();
        assert!(
            index
                .count_many(&patterns)
                .unwrap()
                .into_iter()
                .eq(found.iter().map(|found| found.len() as u64))
        );
        for ((pattern, matches), found) in patterns.iter().zip(&searched).zip(&found) {
            assert_eq!(&matches.letters().unwrap(), pattern);
            assert_eq!(index.count(pattern).unwrap(), found.len() as u64);
            // Alone, this statistic can take the shortcut that locates nothing.
            assert_eq!(
                index.search(pattern).nonoverlapping().unwrap(),
                greedy(found).len() as u64
            );
        }
        self.check(index, &searched, &found);
    }
}
