//! Saved files of every kind keep opening and answering.
//!
//! Each folder under `golden/` was written by one format version, and is never regenerated.
//! `SUFSTAT_ADD_GOLDEN=1` writes the files that the current version's folder lacks.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use sufstat::{
    Alphabet, Breakdown, Builder, Index, Matches, Matching, Merge, PartWriter, Question, Region,
    Request, Source, Stat, Strands,
};

mod saved;

use saved::{golden, saved_files};

/// The formats that are written.
const CURRENT: &str = "v2";
const REPETITIVE: &str = "v3";
const PATTERNS: [&str; 9] = [
    "A",
    "AC",
    "CAC",
    "GT",
    "TTG",
    "GATC",
    "ACACACACACACACACACACACACAC",
    "EE",
    "e \0",
];

/// Enough letters for dense lines and a prefix table, with a long repeat. They are synthetic.
fn long_text() -> Vec<u8> {
    let mut state = 1u64;
    let mut letters = Vec::new();
    for _ in 0..15_500 {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        letters.push(b"ACGT"[(state >> 62) as usize]);
    }
    letters.extend_from_within(100..500);
    letters
}

/// Six synthetic people with two haplotypes each, as FASTA files in `folder`. Every haplotype has a
/// tandem repeat, a gap, and some of four variants.
fn people(folder: &Path) -> Vec<Source> {
    let mut genome = long_text()[..500].to_vec();
    genome.splice(300..300, b"AC".repeat(90));
    genome[600..603].fill(b'N');
    let mut files = Vec::new();
    for person in 0..6 {
        let mut fasta = Vec::new();
        for haplotype in 2 * person..2 * person + 2 {
            let mut letters = genome.clone();
            for variant in (0..4).filter(|variant| haplotype >> variant & 1 == 1) {
                letters[60 + 170 * variant] = b'G';
            }
            fasta.extend([format!(">h{haplotype}\n").as_bytes(), &letters, b"\n"].concat());
        }
        let path = folder.join(format!("p{person}.fa"));
        std::fs::write(&path, fasta).unwrap();
        files.push(path.into());
    }
    files
}

/// Builds one index of each kind in `folder`, and gives their names.
fn build_all(folder: &Path) -> Vec<&'static str> {
    let genome = || vec![Source::from(golden("genome.fa"))];
    let plain = || Builder::new().tau(2).sample(4);
    let weighed = |weight: fn(f64) -> f64| {
        plain().weights(
            (0..1400)
                .map(|position| weight(position.into()))
                .collect::<Vec<_>>(),
        )
    };
    let words = (0..600u32)
        .map(|at| (at * at % 41) << 20)
        .collect::<Vec<_>>();
    std::fs::write(folder.join("qualified.bed"), "second#more\t1\t9\n").unwrap();
    std::fs::write(folder.join("people.bed"), "h1\t1\t400\nh7\t50\t90\n").unwrap();
    let kinds = [
        ("dna", Builder::new().gap(2..=20), genome()),
        ("no-lcp", plain().lcp(false).gap(2..=20), genome()),
        ("protein", plain().alphabet(Alphabet::Protein), genome()),
        (
            "bytes",
            plain(),
            vec![Source::record(
                "text",
                b"see the sea, see \0\xff\n".repeat(20),
            )],
        ),
        ("tokens", plain(), vec![Source::tokens("words", words)]),
        (
            "integers-within",
            weighed(|at| at % 17.0 - 3.0)
                .moments(3)
                .gap(1..=9)
                .within("set", golden("set.bed")),
            genome(),
        ),
        ("palette", weighed(|at| at % 3.0 / 10.0), genome()),
        (
            "singles",
            weighed(|at| f64::from(at as f32 / 7.0)),
            genome(),
        ),
        (
            "doubles-by-runs",
            weighed(|at| (at / 30.0).floor() / 7.0),
            genome(),
        ),
        ("matrix", plain().z(7.5), vec![golden("matrix.txt").into()]),
        (
            "variants",
            plain().z(4.0).variants(golden("variants.vcf")),
            genome(),
        ),
        (
            "dense-lines",
            Builder::new().gap(2..=20),
            vec![Source::record("long", long_text())],
        ),
        (
            "kept-text",
            Builder::new().keep_text(true),
            vec![Source::record("long", long_text())],
        ),
        (
            "files",
            plain()
                .qualify_names(true)
                .within("set", folder.join("qualified.bed")),
            [
                genome(),
                vec![Source::record("more", "GATCACACAC").named("second")],
            ]
            .concat(),
        ),
        (
            "repetitive",
            Builder::new()
                .repetitive(true)
                .gap(2..=20)
                .weights(
                    (0..12 * 680)
                        .map(|at| f64::from(at / 50 % 7))
                        .collect::<Vec<_>>(),
                )
                .within("set", folder.join("people.bed")),
            people(folder),
        ),
        (
            "repetitive-shard",
            plain().repetitive(true).gap(2..=20),
            genome(),
        ),
        (
            "repetitive-variants",
            plain()
                .repetitive(true)
                .z(4.0)
                .variants(golden("variants.vcf")),
            genome(),
        ),
        (
            "shard",
            Builder::new().gap(2..=20),
            vec![Source::record("more", "GATCACACAC")],
        ),
    ];
    let path = |name: &str| folder.join(format!("{name}.sfs"));
    let mut names: Vec<_> = kinds
        .into_iter()
        .map(|(name, builder, inputs)| {
            builder
                .build_file(inputs, path(name))
                .map(|_| name)
                .unwrap()
        })
        .collect();
    let joined = Index::join([path("dna"), path("shard")], path("joined")).unwrap();
    names.push("joined");
    assert_eq!(joined.record_count(), 4);
    for name in ["dna", "repetitive"] {
        let index = Index::open(path(name)).unwrap();
        let answers = middle(&index).attach().unwrap();
        answers
            .save(path(name).with_extension("answers"), "middle")
            .unwrap();
    }
    names
}

fn middle(index: &Index) -> Question<'_, Option<u64>> {
    Question::from_occurrences(index, |found| {
        found.get(found.len() / 2).map(|found| found.start)
    })
    .unwrap()
}

/// Answers that between them read every section. Statistics added later are left out.
fn transcript(index: &Index) -> String {
    const FIRST_RELEASE: &str = "count nonoverlapping covered mutual chained first last consecutive gapped utility mean \
                                 variance heaviest heaviest_at moment2 moment3 max_prob mean_prob";
    let info = index.info();
    let mut out = String::new();
    let show = |Region { record, start, end }| format!("{record}:{start}..{end}");
    writeln!(
        out,
        "{} {} records, {} letters, {} frequent",
        info.alphabet, info.records, info.letters, info.frequent
    )
    .unwrap();
    let mut searched = index.search_many(&PATTERNS);
    searched.push(index.search_tokens(&[1 << 20, 4 << 20]));
    for record in (0..info.records).filter(|_| info.z.is_none()) {
        let whole = index.region(index.record_name(record).unwrap()).unwrap();
        let letters = index
            .extract(whole)
            .unwrap_or_else(|_| format!("{:x?}", index.extract_tokens(whole).unwrap()).into());
        writeln!(out, "{}", sufstat::escape(&letters)).unwrap();
        searched.extend((0..whole.end.saturating_sub(9)).step_by(97).map(|start| {
            index
                .search_region(Region {
                    record,
                    start,
                    end: start + 3 + start % 7,
                })
                .unwrap()
        }));
    }
    if info.runs.is_some() && info.files > 1 && info.shards == 1 {
        // Long enough for the stored counts of records and files.
        for (start, length) in (0..450).step_by(30).zip([20, 140].into_iter().cycle()) {
            let region = Region {
                record: 3,
                start,
                end: start + length,
            };
            searched.push(index.search_region(region).unwrap());
        }
    }
    let stored = index.prepare(&Request::all()).unwrap();
    let request = Request::new(stored.stats().iter().copied().filter(|stat| {
        FIRST_RELEASE
            .split(' ')
            .any(|name| name == stat.to_string())
    }));
    for request in [request.clone()]
        .into_iter()
        .chain(info.within.iter().map(|set| request.clone().within(set)))
    {
        let query = index.prepare(&request).unwrap();
        assert!(query.unstored().is_empty());
        writeln!(out, "{:?}", query.stats()).unwrap();
        for matches in &searched {
            for value in query.answer(matches).unwrap() {
                let cell = value
                    .as_int()
                    .map(|int| int.to_string())
                    .or(value.as_float().map(|float| format!("{float:.9e}")))
                    .or(value.as_region().map(show));
                write!(out, "{} ", cell.as_deref().unwrap_or("NA")).unwrap();
            }
            let starts: u64 = query
                .locate(std::slice::from_ref(matches))
                .map(|hit| hit.unwrap().region.start)
                .sum();
            writeln!(out, "| {starts}").unwrap();
        }
    }
    if info.files > 1 && info.shards == 1 {
        transcribe_files(index, &searched, &mut out);
    }
    out
}

fn transcribe_files(index: &Index, searched: &[Matches], out: &mut String) {
    for file in 0..index.file_count() {
        let name = sufstat::escape(index.file_name(file).unwrap());
        writeln!(out, "{name} {:?}", index.file_records(file).unwrap()).unwrap();
    }
    let request = Request::new([Stat::RECORDS, Stat::FILES]);
    for request in [request.clone(), request.within("set")] {
        let query = index.prepare(&request).unwrap();
        assert!(query.unstored().is_empty());
        let values = query.answer_many(searched).unwrap();
        writeln!(
            out,
            "{:?}",
            values
                .iter()
                .filter_map(|value| value.as_int())
                .collect::<Vec<_>>()
        )
        .unwrap();
    }
}

/// The statistics of format 2 for `PATTERNS`, as a part.
fn part_of(index: &Index) -> Vec<u8> {
    let names =
        "count covered first last records files gapped utility variance heaviest_at moment3";
    let query = index
        .prepare(&Request::new(
            names.split(' ').map(|name| name.parse().unwrap()),
        ))
        .unwrap();
    let matching = Matching::new().strands(Strands::Both);
    let mut part = PartWriter::new(&query, &matching, Breakdown::new(), Vec::new()).unwrap();
    part.answer(PATTERNS.map(|pattern| (pattern, pattern)))
        .unwrap();
    part.finish().unwrap()
}

#[test]
fn a_saved_part_merges_with_a_new_one() {
    let current = golden(CURRENT).join("integers-within.part");
    if std::env::var_os("SUFSTAT_ADD_GOLDEN").is_some() && !current.exists() {
        std::fs::write(
            &current,
            part_of(&Index::open(current.with_extension("sfs")).unwrap()),
        )
        .unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let shard = golden("v1/integers-within.sfs");
    let new = folder.path().join("new.part");
    std::fs::write(&new, part_of(&Index::open(&shard).unwrap())).unwrap();
    // `program/assays.rs` reads the part of an assay.
    let parts = saved_files("part").into_iter();
    for saved in parts.filter(|part| part.ends_with("integers-within.part")) {
        let joined = Index::join(
            [saved.with_extension("sfs"), shard.clone()],
            folder.path().join("all.sfs"),
        )
        .unwrap();
        let mut merge = Merge::open([&saved, &new]).unwrap();
        let query = joined
            .prepare(&Request::new(merge.stats().to_vec()))
            .unwrap();
        let searched = joined
            .search_with(PATTERNS, &Matching::new().strands(Strands::Both))
            .unwrap();
        let mut merged = Vec::new();
        while merge
            .next_rows(|row| merged.extend_from_slice(row.values))
            .unwrap()
        {}
        assert_eq!(merged, query.answer_many(&searched).unwrap());
        // Both shards hold the same text, so joining them leaves the variance as it was.
        let variance = |index: &Index| {
            index
                .search("AC")
                .stat(Stat::VARIANCE)
                .unwrap()
                .as_float()
                .unwrap()
        };
        assert!((variance(&joined) / variance(&Index::open(&shard).unwrap()) - 1.0).abs() < 1e-12);
    }
}

#[test]
fn every_saved_file_opens_and_answers_as_it_did() {
    let folder = tempfile::tempdir().unwrap();
    for name in build_all(folder.path()) {
        let file = folder.path().join(format!("{name}.sfs"));
        let version = if name.starts_with("repetitive") {
            REPETITIVE
        } else {
            CURRENT
        };
        let kept = golden(version).join(format!("{name}.sfs"));
        if std::env::var_os("SUFSTAT_ADD_GOLDEN").is_some() && !kept.exists() {
            std::fs::create_dir_all(golden(version)).unwrap();
            std::fs::write(
                kept.with_extension("txt"),
                transcript(&Index::open(&file).unwrap()),
            )
            .unwrap();
            std::fs::copy(&file, &kept).unwrap();
            // Only some kinds have saved answers.
            std::fs::copy(
                file.with_extension("answers"),
                kept.with_extension("answers"),
            )
            .ok();
        }
        assert_eq!(
            transcript(&Index::open(file).unwrap()),
            std::fs::read_to_string(kept.with_extension("txt")).unwrap(),
            "a new {name}"
        );
    }
    for file in saved_files("sfs") {
        let index = Index::open(&file).unwrap();
        index.verify().unwrap();
        assert_eq!(
            transcript(&index),
            std::fs::read_to_string(file.with_extension("txt")).unwrap(),
            "{}",
            file.display()
        );
    }
    for file in saved_files("answers") {
        let index = Index::open(file.with_extension("sfs")).unwrap();
        let answers = middle(&index).load(&file, "middle").unwrap();
        for matches in index.search_many(&PATTERNS) {
            let found = matches.locate().unwrap();
            assert_eq!(
                answers.answer(&matches).unwrap(),
                found.get(found.len() / 2).map(|found| found.start)
            );
        }
    }
}

#[test]
fn no_new_index_is_larger_than_its_twin_of_format_1() {
    // Format 1 has neither the names of the files nor, in its table, the counts of records.
    let size = |file: PathBuf| -> u64 {
        let mut info = Index::open(file).unwrap().info();
        info.sections.remove("files");
        if info.records > 1 {
            info.sections.remove("table");
        }
        info.sections.values().sum()
    };
    let folder = tempfile::tempdir().unwrap();
    for name in build_all(folder.path()) {
        let file = format!("{name}.sfs");
        let twin = golden("v1").join(&file);
        // A joined file holds two checksums in decimal.
        if name != "joined" && twin.exists() {
            assert!(size(folder.path().join(file)) <= size(twin), "{name}");
        }
    }
}

#[test]
fn shards_of_all_formats_join() {
    let folder = tempfile::tempdir().unwrap();
    build_all(folder.path());
    let shards = [golden("v1/dna.sfs"), folder.path().join("shard.sfs")];
    let mixed = Index::join(shards, folder.path().join("mixed.sfs")).unwrap();
    let expected = std::fs::read_to_string(golden("v1/joined.txt")).unwrap();
    assert_eq!(transcript(&mixed), expected);
    assert_eq!(mixed.info().format_version, 2);
    let shards = [golden("v3/repetitive-shard.sfs"), golden("v1/shard.sfs")];
    let mixed = Index::join(shards, folder.path().join("mixed.sfs")).unwrap();
    // The first line has the number of frequent substrings, which depends on τ.
    assert!(
        transcript(&mixed)
            .lines()
            .skip(1)
            .eq(expected.lines().skip(1))
    );
    assert_eq!(mixed.info().format_version, 3);
    assert_eq!(
        Index::open(golden("v1/joined.sfs"))
            .unwrap()
            .info()
            .format_version,
        1
    );
}
