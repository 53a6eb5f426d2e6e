//! What the fuzzer runs, shared with the tests that replay its findings.
//!
//! A target may accept or refuse its input, but must not panic, hang or run out of memory.

use std::path::Path;

use sufstat::{
    Alphabet, Breakdown, Builder, Index, Matching, Merge, PatternReader, Position, Region, Request,
    Result, Source, Stat,
};
use xxhash_rust::xxh3::xxh3_64;

/// Whether the input was accepted.
pub fn run(target: &str, bytes: &[u8]) -> bool {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        if target == "index" {
            resealed(bytes)
        } else {
            bytes.to_vec()
        },
    )
    .unwrap();
    let path = file.path();
    let builder = Builder::new().threads(1).alphabet(Alphabet::Dna);
    let genome = || {
        [
            Source::record("1", "ACGTACNNACACACGT"),
            Source::record("2", "GGAC"),
        ]
    };
    let built = match target {
        "index" => {
            return Index::open(path)
                .map(|index| drop(ask_everything(&index)))
                .is_ok();
        }
        "patterns" | "primers" => {
            drop(ask_pairs(path));
            return read_patterns(path, Alphabet::Bytes).is_ok()
                & read_patterns(path, Alphabet::Dna).is_ok();
        }
        "part" => return merge(path).is_ok(),
        "sequences" | "two_bit" | "flat" => Builder::new().threads(1).build([path]),
        "matrix" => Builder::new().threads(1).z(6.0).build([path]),
        "bed" => builder
            .within("set", path)
            .split(bytes.len().is_multiple_of(2))
            .build(genome()),
        "gff" => builder.within_features("set", path, "exon").build(genome()),
        "track" | "bigwig" => builder.weights_file(path).build(genome()),
        "vcf" => builder.z(6.0).variants(path).build(genome()),
        _ => panic!("there is no target {target}"),
    };
    built
        .map(|index| {
            assert_eq!(
                ask_everything(&index)
                    .iter()
                    .filter_map(|outcome| outcome.as_ref().err())
                    .find(|error| error.kind() == sufstat::ErrorKind::Damaged)
                    .map(ToString::to_string),
                None
            );
        })
        .is_ok()
}

/// Changed parts fail their checksum, so this only reaches the header and the lines.
fn merge(path: &Path) -> Result<()> {
    let mut merge = Merge::open([path])?;
    while merge.next_rows(|_| {})? {}
    Ok(())
}

fn read_patterns(path: &Path, alphabet: Alphabet) -> Result<()> {
    let mut reader = PatternReader::open(path, alphabet)?;
    while let Some(entry) = reader.read()? {
        assert!(!entry.letters.is_empty());
    }
    Ok(())
}

fn ask_pairs(path: &Path) -> Result<()> {
    let index = Builder::new()
        .threads(1)
        .build([Source::record("r", "ACGT")])?;
    let query = index.prepare(&Request::new([]))?;
    let mut pairs = query.patterns(&Matching::new().amplicons(1..=9))?;
    pairs.add_file(path)?;
    pairs.locate(|_| Ok(()))
}

/// Makes the checksums that opening looks at fit, so that damage reaches the code behind them.
fn resealed(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    let word = |bytes: &[u8], at: usize| {
        Some(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
    };
    let seal = |bytes: &mut [u8], at: usize, start: usize, end: usize| {
        let checksum = xxh3_64(bytes.get(start..end)?).to_le_bytes();
        bytes
            .get_mut(at..at + 8)
            .map(|slot| slot.copy_from_slice(&checksum))
    };
    if let Some(entry) = memchr::memmem::rfind(&bytes, b"\x04meta").map(|at| at + 5)
        && let (Some(start), Some(len)) = (word(&bytes, entry), word(&bytes, entry + 8))
    {
        seal(&mut bytes, entry + 16, start, start.saturating_add(len));
    }
    if let Some(directory) = word(&bytes, 24) {
        let len = bytes.len();
        seal(&mut bytes, 32, directory, len);
        seal(&mut bytes, 40, 0, 40);
    }
    bytes
}

fn ask_everything(index: &Index) -> Vec<Result<()>> {
    let info = index.info();
    let mut outcomes = Vec::new();
    let mut searched = index.search_many(&["A", "AC", "GTA", "ACACACAC", "ee", "TTGATC"]);
    searched.extend(
        [index.search("CA"), index.search_tokens(&[1 << 20])]
            .into_iter()
            .chain(index.search_iupac("ANNC")),
    );
    let loose = index.search_with(["GATCAC", "ee"], &Matching::new().mismatches(1));
    searched.extend(loose.into_iter().flatten());
    // Long enough to be finished in a kept text.
    if let Ok(long) = index.extract(Region {
        record: 0,
        start: 20,
        end: 120,
    }) {
        searched.push(index.search(&long));
        searched.push(index.search(&long[30..50]));
        searched.extend(index.search_many(&[long]));
    }
    for record in 0..info.records.min(3) {
        let end = index.record_len(record).unwrap().min(300);
        let region = Region {
            record,
            start: end / 2,
            end,
        };
        outcomes.extend([
            index.region(index.record_name(record).unwrap()).map(drop),
            index.extract(region).map(drop),
            index.weight(region).map(drop),
        ]);
        searched.extend(
            [end / 2 + 1, end]
                .into_iter()
                .flat_map(|end| index.search_region(Region { end, ..region })),
        );
    }
    for file in 0..info.files.min(3) {
        assert!(index.file_name(file).is_some() && index.file_records(file).is_some());
    }
    let collection = Request::new([Stat::RECORDS, Stat::FILES]);
    for request in [
        collection,
        Request::all(),
        Request::all().gap(1..=9).within("set"),
    ] {
        let Ok(query) = index.prepare(&request) else {
            continue;
        };
        for matches in &searched {
            outcomes.extend([
                query.answer(matches).map(drop),
                query.answer_per_record(matches).map(drop),
                query.for_each_row(
                    std::slice::from_ref(matches),
                    Breakdown::new().per_file(),
                    |_| {},
                ),
                matches.nonoverlapping().map(drop),
                matches.count().map(drop),
            ]);
        }
        outcomes.push(
            query
                .locate(&searched)
                .nonoverlapping()
                .try_for_each(|hit| hit.map(drop)),
        );
        outcomes.push(
            query
                .frequent(..12, 3)
                .and_then(|mut listed| listed.try_for_each(|matches| matches.tokens().map(drop))),
        );
    }
    if let Ok(tree) = index.suffix_tree() {
        outcomes.push(
            tree.lce(
                Position {
                    record: 0,
                    offset: 0,
                },
                Position {
                    record: 0,
                    offset: 9,
                },
            )
            .map(drop),
        );
        outcomes.push(
            tree.sa(tree.suffixes() / 2)
                .and_then(|position| tree.isa(position))
                .map(drop),
        );
        for node in searched
            .iter()
            .filter_map(|matches| tree.node_of(matches).ok()?)
            .take(3)
        {
            outcomes.extend([
                tree.parent(node).map(drop),
                tree.children(node).map(drop),
                tree.suffix_link(node).map(drop),
            ]);
        }
    }
    outcomes
}
