//! Every statistic, on the stored and the located path, however the pattern is named.

use fastrand::Rng;
use proptest::prelude::*;

use super::case::Case;
use super::oracle::{check, occurrences, substrings};
use super::seeded;
use super::texts::Text;
use crate::{Alphabet, Builder, Request, Source, Stat};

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
        let index = case.build_joined();
        case.check_patterns_and_regions(&index);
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
