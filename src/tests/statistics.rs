//! Every statistic, on the stored and the located path, however the pattern is named.

use fastrand::Rng;
use proptest::prelude::*;

use super::oracle::{check, greedy, inside, occurrences, places, substrings};
use super::texts::{Text, in_any_form};
use super::{counting_locates, seeded};
use crate::alphabet::iupac_set;
use crate::{
    Alphabet, Builder, Index, Matches, Query, Region, Request, Source, Stat, reverse_complement,
};

/// A random text with everything that an index can store.
struct Case {
    rng: Rng,
    text: Text,
    weights: Vec<Vec<f64>>,
    intervals: Vec<Region>,
    gap: std::ops::RangeInclusive<u64>,
    builder: Builder,
    folder: tempfile::TempDir,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let scale = rng.choice([40, 300, 700]).unwrap();
        let text = Text::random(&mut rng, scale);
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
        let builder = in_any_form(&mut rng, builder, text.alphabet);
        Self {
            rng,
            text,
            weights,
            intervals,
            gap,
            builder,
            folder,
        }
    }

    fn build(&self) -> Index {
        self.text
            .build(self.builder.clone().weights(self.weights.concat()))
    }

    /// Checks the answers, the rows for each record and the located occurrences, with and without `within`.
    fn check(&mut self, index: &Index, searched: &[Matches], found: &[Vec<Region>]) {
        for within in [false, true] {
            let mut query: Query = index
                .prepare(&if within {
                    Request::all().within("set")
                } else {
                    Request::all()
                })
                .unwrap();
            query.most_sorted = self.rng.choice([5, query.most_sorted]).unwrap();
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

    fn check_patterns_and_regions(&mut self, index: &Index) {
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
            // Alone, this statistic can take the shortcut that locates nothing.
            assert_eq!(
                index.search(pattern).nonoverlapping().unwrap(),
                greedy(found).len() as u64
            );
        }
        self.check(index, &searched, &found);
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn every_statistic_agrees_with_brute_force(seed: u64) {
        let mut case = Case::new(seed);
        case.check_patterns_and_regions(&case.build());
    }

    #[test]
    fn joined_shards_answer_as_one_index(seed: u64) {
        let mut case = Case::new(seed);
        let (sources, mut shards, mut first): (Vec<_>, _, _) = (case.text.sources().collect(), Vec::new(), 0);
        let has_letters = |records: &[Vec<u8>]| records.iter().any(|record| !record.is_empty());
        for end in 1..=sources.len() {
            if end == sources.len() || (has_letters(&case.text.records[first..end]) && has_letters(&case.text.records[end..])) {
                shards.push(case.folder.path().join(format!("{end}.sfs")));
                let builder = case.builder.clone().weights(case.weights[first..end].concat()).tau(case.rng.u64(1..4));
                builder.build_file(sources[first..end].to_vec(), shards.last().unwrap()).unwrap();
                first = end;
            }
        }
        Index::join(&shards, case.folder.path().join("all.sfs")).unwrap();
        case.check_patterns_and_regions(&Index::open(case.folder.path().join("all.sfs")).unwrap());
    }

    #[test]
    fn iupac_patterns_agree_with_brute_force(seed: u64) {
        let mut case = (seed..).map(Case::new).find(|case| case.text.alphabet == Alphabet::Dna).unwrap();
let index = case.build();
let mut patterns = case.text.patterns(&mut case.rng, 8);
        for letter in patterns.iter_mut().flatten() {
            let mut wider = b"RYSWKMBDHVN".iter().filter(|&&code| iupac_set(code) & iupac_set(*letter) != 0);
            *letter = wider.nth(case.rng.usize(..14)).copied().unwrap_or(*letter);
        }
        let mut searched: Vec<_> = patterns.iter().map(|pattern| index.search_iupac(pattern).unwrap()).collect();
        searched.push(searched[0].reverse_complement().unwrap());
        patterns.push(reverse_complement(&patterns[0]));
        let fits = |pattern: &[u8], window: &[u8]| pattern.iter().zip(window).all(|(&code, &base)| iupac_set(code) & iupac_set(base) != 0);
        let found: Vec<_> = patterns.iter().map(|pattern| places(&case.text, pattern.len(), |window| fits(pattern, window))).collect();
        case.check(&index, &searched, &found);
    }

    #[test]
    fn a_gap_or_moment_that_is_not_stored_is_exact_too(seed: u64) {
        let mut case = Case::new(seed);
let index = case.build();
let stats = [Stat::COVERED, Stat::GAPPED, Stat::CONSECUTIVE, Stat::moment(5)];
        let query = index.prepare(&Request::new(stats).gap(2..=777)).unwrap();
        assert_eq!(query.unstored(), stats[1..]);
        for pattern in case.text.patterns(&mut case.rng, 10) {
            check(&stats, &query.answer(&index.search(&pattern)).unwrap(), &occurrences(&case.text, &pattern), &(2..=777), &case.weights);
        }
    }

    #[test]
    fn exactly_the_frequent_substrings_are_listed_in_order(seed: u64, tau in 1..6u64) {
        let text = Text::random(&mut Rng::with_seed(seed), 120);
        let index = text.build(Builder::new().tau(tau));
        let mut expected: Vec<_> = substrings(&text, |length, count| length * tau < count).into_iter().collect();
        expected.sort_by_key(|&(letters, count)| (std::cmp::Reverse(count), letters));
        assert_eq!(index.info().frequent, expected.len() as u64);
        let query = index.prepare(&Request::new([Stat::COUNT])).unwrap();
        let listed = |lengths, top| query.frequent(lengths, top).unwrap().map(|matches| matches.letters().unwrap()).collect::<Vec<_>>();
        assert_eq!(listed(0..u64::MAX, usize::MAX), expected.iter().map(|entry| entry.0).collect::<Vec<_>>());
        assert_eq!(listed(2..5, 7), expected.iter().map(|entry| entry.0).filter(|letters| (2..5).contains(&letters.len())).take(7).collect::<Vec<_>>());
    }

    #[test]
    fn tokens_have_the_same_statistics(seed: u64) {
        let mut case = (seed..).map(Case::new).find(|case| case.text.alphabet == Alphabet::Bytes).unwrap();
        let tokens = |letters: &[u8]| letters.iter().map(|&letter| u32::from(letter).wrapping_mul(0x9e37_79b9)).collect::<Vec<_>>();
        let mut sources: Vec<_> = (0..).zip(&case.text.records).map(|(number, letters)| Source::tokens(format!("r{number}"), tokens(letters))).collect();
        // Thousands of other symbols make the codes wide and the wavelet tree deep.
        sources.push(Source::tokens("others", (1..=3000).collect::<Vec<u32>>()));
        let builder = case.builder.clone().alphabet(Alphabet::Tokens).weights([case.weights.concat(), vec![0.0; 3000]].concat());
let index = builder.build(sources).unwrap();
let patterns = case.text.patterns(&mut case.rng, 12);
        assert_eq!(index.extract_tokens(index.region("r0").unwrap()).unwrap(), tokens(&case.text.records[0]));
        let searched: Vec<_> = patterns.iter().map(|pattern| index.search_tokens(&tokens(pattern))).collect();
        let found: Vec<_> = patterns.iter().map(|pattern| occurrences(&case.text, pattern)).collect();
        case.check(&index, &searched, &found);
    }
}

#[test]
fn entries_too_costly_to_store_are_worked_out_at_query_time() {
    let text = Text::dna([&b"AC".repeat(3000)[..], b"G", &b"CA".repeat(2000)].concat());
    let weights = vec![
        (0..10_001)
            .map(|position| f64::from(position * 7919 % 101) / 8.0)
            .collect::<Vec<_>>(),
    ];
    let index = text.build(Builder::new().tau(1).weights(weights.concat()));
    for (length, heaviest_is_stored) in [(30, true), (1200, false)] {
        let pattern = &text.records[0][..length];
        let stats = [
            Stat::UTILITY,
            Stat::HEAVIEST,
            Stat::VARIANCE,
            Stat::moment(2),
        ];
        for stat in stats {
            let (value, located) = counting_locates(|| index.search(pattern).stat(stat).unwrap());
            assert_eq!(
                located == 0,
                heaviest_is_stored || stat == Stat::UTILITY,
                "{stat} at length {length}"
            );
            check(
                &[stat],
                &[value],
                &occurrences(&text, pattern),
                &(0..=0),
                &weights,
            );
        }
    }
}

#[test]
fn the_first_of_equally_heavy_occurrences_wins_whatever_the_rounding() {
    let text = Text::dna(b"ACGTTGCA".repeat(60));
    let mut weights = [0.1, 0.7, 0.2, 0.3, 1e-3, 0.9, 0.6, 0.11].repeat(60);
    weights[..16].fill(0.0);
    for tau in [1, 1000] {
        let index = text.build(Builder::new().tau(tau).weights(weights.clone()));
        for length in [8, 24, 100] {
            let at = index
                .search(&text.records[0][..length])
                .stat(Stat::HEAVIEST_AT)
                .unwrap();
            assert_eq!(at.as_region().unwrap().start, 16);
        }
    }
}
