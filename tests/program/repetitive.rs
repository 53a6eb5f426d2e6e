//! `build --repetitive`.

use crate::{Folder, random_dna};

#[test]
fn a_build_says_when_the_other_kind_would_be_smaller() {
    let genome = format!(">g\n{}\n", random_dna(1, 20_000));
    let folder = Folder::with(&[("one.fa", &genome), ("many.fa", &genome.repeat(50))]);
    let said = |line: &str| folder.both(&format!("build {line} -o x.sfs")).1;
    assert!(said("many.fa").contains("with --repetitive, its index would be about"));
    assert!(
        said("one.fa --repetitive").contains("without --repetitive, its index would be smaller")
    );
    assert!(!said("one.fa").contains("--repetitive"));
    assert!(!said("many.fa --repetitive").contains("--repetitive"));
    assert!(folder.run("info x.sfs --json").contains("\"runs\""));
}

#[test]
fn what_it_cannot_store_is_refused_by_name() {
    let folder = Folder::with(&[("g.fa", ">g\nGATTACA\n"), ("p.fa", ">p\nMEEPQSDPSVEPPL\n")]);
    folder.refuses(
        "build g.fa -o x.sfs --repetitive --keep-text",
        2,
        &["--repetitive", "--keep-text"],
    );
    folder.refuses(
        "build p.fa -o x.sfs --repetitive",
        2,
        &["--repetitive", "protein"],
    );
}

#[test]
fn its_shards_join_with_and_without_the_lcp_array() {
    let folder = Folder::with(&[("g.fa", ">g\nGATTACA\n"), ("n.fa", ">n\nNNNN\n")]);
    folder.run("build g.fa -o runs.sfs --repetitive");
    folder.run("build n.fa -o gaps.sfs --repetitive");
    folder.run("build g.fa -o lcp.sfs");
    folder.run("build g.fa -o bare.sfs --no-lcp");
    for other in ["lcp", "bare"] {
        folder.run(&format!("join runs.sfs gaps.sfs {other}.sfs -o all.sfs"));
        assert_eq!(
            folder.run("count all.sfs TTA --stats count"),
            "query\tcount\nTTA\t2\n"
        );
    }
    folder.refuses(
        "join runs.sfs lcp.sfs bare.sfs -o all.sfs",
        1,
        &["--no-lcp"],
    );
}
