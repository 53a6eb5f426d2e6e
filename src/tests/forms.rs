//! The stored forms of format 2: when each is chosen, and the edges that only they have.

use fastrand::Rng;

use super::counting_locates;
use super::oracle::occurrences;
use super::texts::{Text, noise};
use crate::csa::{DerivedLetters, Forms, Layout};
use crate::forced::force;
use crate::suffixes::Suffixes;
use crate::{Alphabet, Builder, Index, Region};

fn has(index: &Index, section: &str) -> bool {
    index.shards[0].file.has(section)
}

fn bits_a_letter(index: &Index) -> f64 {
    let info = index.info();
    8.0 * info.bytes as f64 / info.letters as f64
}

#[test]
fn the_build_chooses_the_smaller_forms() {
    let mut rng = Rng::with_seed(1);
    let genome = Text::dna(noise(&mut rng, b"ACGT", 200_000));
    let plain = genome.build(Builder::new());
    assert!(has(&plain, "bwt.marks") && has(&plain, "lcp.starts"));
    assert!(bits_a_letter(&plain) < 4.4, "{}", bits_a_letter(&plain));
    let kept = genome.build(Builder::new().keep_text(true));
    assert!(bits_a_letter(&kept) - bits_a_letter(&plain) < 2.01);
    assert!(!has(&genome.build(Builder::new().sample(8)), "bwt.marks"));

    let tiny = Text::dna(*b"GATTACA").build(Builder::new());
    assert!(!has(&tiny, "bwt.marks") && has(&tiny, "lcp"));
}

#[test]
fn marks_that_cluster_spill_and_are_still_found() {
    // The copies are a multiple of the sampling rate apart, so their marks are neighbours.
    let mut rng = Rng::with_seed(2);
    let text = Text::dna(noise(&mut rng, b"ACGT", 320).repeat(40));
    let index = text.build(Builder::new());
    assert!(has(&index, "sa.spilled"));
    for pattern in text.patterns(&mut rng, 60) {
        assert_eq!(
            index.search(&pattern).locate().unwrap(),
            occurrences(&text, &pattern)
        );
    }
}

#[test]
fn the_prefix_table_answers_every_short_string_among_many_record_ends() {
    let mut rng = Rng::with_seed(3);
    for longest_record in [3, 8, 400] {
        let lens: Vec<usize> = (0..60).map(|_| rng.usize(1..=longest_record)).collect();
        let records = lens
            .iter()
            .map(|&len| noise(&mut rng, b"AACGT", len))
            .collect();
        let text = Text {
            alphabet: Alphabet::Dna,
            records,
        };
        let builder = Builder::new();
        let _forms = force(Forms {
            layout: Layout::Dense,
            superblock_bits: 8,
            prefix_letters: 4,
            lcp_runs: None,
        });
        let index = text.build(builder);
        for len in 1..=5 {
            for number in 0..1usize << (2 * len) {
                let pattern: Vec<u8> = (0..len).map(|at| b"ACGT"[number >> (2 * at) & 3]).collect();
                assert_eq!(
                    index.search(&pattern).locate().unwrap(),
                    occurrences(&text, &pattern)
                );
            }
        }
    }
}

#[test]
fn the_derived_table_changes_no_answer() {
    let mut rng = Rng::with_seed(5);
    for (stored, derived, longest_record) in [(5, 8, 12), (6, 9, 3000), (8, 8, 300), (7, 8, 20)] {
        let mut record = || {
            let len = rng.usize(1..=longest_record);
            noise(&mut rng, b"AAAAAAAAAACCGGTTTTTTN", len)
        };
        let text = Text {
            alphabet: Alphabet::Dna,
            records: (0..60).map(|_| record()).collect(),
        };
        let _forms = force(Forms {
            layout: [Layout::Dense, Layout::Bitmap][stored as usize % 2],
            superblock_bits: 8,
            prefix_letters: stored,
            lcp_runs: None,
        });
        let without = text.build(Builder::new());
        let _derived = force(DerivedLetters(derived));
        let index = text.build(Builder::new());
        let mut patterns = text.patterns(&mut rng, 200);
        for number in 0..1usize << (2 * derived) {
            let letter = |at| b"AcGu"[number >> (2 * at) & 3];
            patterns.push((0..derived).map(letter).collect());
        }
        for record in &text.records {
            patterns.extend(record.windows(derived + 2).map(<[u8]>::to_vec));
        }
        let counts = index.count_many(&patterns).unwrap();
        let Suffixes::Csa(csa) = &index.shards[0].suffixes else {
            panic!("the index is repetitive");
        };
        assert!(csa.has_derived_table());
        for (pattern, count) in patterns.iter().zip(counts) {
            assert_eq!(count, without.count(pattern).unwrap());
        }
        for pattern in &patterns[..200] {
            let found = index.search(pattern).locate().unwrap();
            assert_eq!(found, occurrences(&text, pattern));
        }
    }
}

#[test]
fn a_search_in_the_kept_text_stops_at_gaps_and_record_ends() {
    let mut rng = Rng::with_seed(4);
    let left = noise(&mut rng, b"CGT", 150);
    let right = noise(&mut rng, b"CGT", 150);
    // A gap is stored as A.
    let across = [&left[..], b"A", &right].concat();
    let text = Text {
        alphabet: Alphabet::Dna,
        records: vec![
            [&left[..], b"N", &right].concat(),
            left.clone(),
            right.clone(),
        ],
    };
    let index = text.build(Builder::new().keep_text(true));
    assert_eq!(
        index.count_many(&[&across, &left, &right]).unwrap(),
        [0, 2, 2]
    );
    assert_eq!(index.search(&across).count().unwrap(), 0);
    let matches = index.search(&right);
    assert!(matches.found[0].position().is_some());
    assert_eq!(matches.locate().unwrap(), occurrences(&text, &right));
}

#[test]
fn a_region_locates_a_bounded_number_of_rows_whatever_its_length() {
    let mut rng = Rng::with_seed(5);
    let text = Text::dna(noise(&mut rng, b"ACGT", 3000).repeat(100));
    let index = text.build(Builder::new());
    for length in [1, 127, 128, 129, 3000, 200_000] {
        let region = Region {
            record: 0,
            start: 77,
            end: 77 + length,
        };
        let (matches, located) = counting_locates(|| index.search_region(region).unwrap());
        assert!(located <= 2 + 4 * 32, "{located} rows at length {length}");
        let searched = index.search(index.extract(region).unwrap());
        assert_eq!(matches.count().unwrap(), searched.count().unwrap());
    }
}
