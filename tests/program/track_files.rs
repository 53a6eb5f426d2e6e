//! Tracks and qualities as other tools write them.

use crate::{Folder, saved_forms};

const GENOME: (&str, &str) = ("g.fa", ">1\nACGTAC\n>2\nGGAC\n");

/// The weights of A, C, G and T, and the warnings.
fn weighed(content: impl AsRef<[u8]>) -> (String, Vec<String>) {
    let folder = Folder::with(&[GENOME]);
    folder.write("w", content);
    let messages = folder.both("build g.fa --weights w -o x.sfs").1;
    let warnings = messages
        .lines()
        .filter(|line| line.contains("warning"))
        .map(Into::into)
        .collect();
    (folder.rows("count x.sfs A C G T --stats utility"), warnings)
}

#[test]
fn missing_values_weigh_nothing_and_a_last_bin_is_cut_with_one_warning() {
    for (content, warning) in [
        (
            "1\t0\t1\tNaN\n1\t1\t2\tNA\n1\t2\t3\t.\n1\t3\t4\t\n1\t4\t6\t2\n",
            "w:1: 4 value(s) are missing",
        ),
        ("1,0,4,\n1,4,6,2\n", "w:1: 1 value(s) are missing"),
        (
            "fixedStep chrom=1 start=2\n-nan\n#N/A\n0\n2\n2\n",
            "w:2: 2 value(s) are missing",
        ),
        ("NA . nan 0\n2 2 0 0 0 0\n", "3 value(s) are missing"),
        ("1\t4\t100\t2\n", "w:1: 1 row(s) end past"),
        (
            "variableStep chrom=1 span=50\n5 2\n",
            "w:2: 1 row(s) end past",
        ),
        ("1\t0\t0\t9\n1\t4\t6\t2\n", "w:1: 1 row(s) are empty"),
    ] {
        let (weights, warnings) = weighed(content);
        assert_eq!(weights, "A 2; C 2; G 0; T 0", "{content:?}");
        assert!(
            warnings.len() == 1 && warnings[0].contains(warning),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_depth_table_counts_from_one_however_saved() {
    for clean in [
        "1\t1\t7\n1\t2\t7\n2\t2\t3\n",
        "chrom,pos,depth\n2,2,3\n1,1,7\n1,2,7\n",
    ] {
        for (form, content) in saved_forms(clean) {
            assert_eq!(
                weighed(content),
                ("A 7; C 7; G 3; T 0".into(), vec![]),
                "{form}"
            );
        }
    }
}

#[test]
fn three_numbers_a_line_are_plain_numbers_if_they_fill_the_text() {
    let folder = Folder::with(&[("g.fa", ">1\nACGTAC\n"), ("w", "1\t2\t3\n1\t5\t6\n")]);
    folder.run("build g.fa --weights w -o x.sfs");
    assert_eq!(folder.rows("count x.sfs A C --stats utility"), "A 6; C 8");

    // Longer than the beginning by which a file is told.
    folder.write("g.fa", format!(">1\n{}\n", "AC".repeat(24_000)));
    for row in ["1\t1\t1\n", "1\t1\t1\t1\n"] {
        folder.write("w", row.repeat(96_000 / row.len()));
        folder.run("build g.fa --weights w -o x.sfs");
        assert_eq!(folder.rows("count x.sfs A --stats utility"), "A 24000");
    }
}

#[test]
fn a_track_that_would_be_misread_is_refused() {
    let folder = Folder::with(&[GENOME]);
    for (name, content, words) in [
        ("w", "1\t2\t2\t80\n1\t6\t6\t25\n", "1-based"),
        ("w.bedgraph", "1\t2\t2\t80\t4\t1\n", "1-based"),
        (
            "w",
            "1\t6\t9\t1\n",
            "w:1: the row starts at 6, past the end",
        ),
        ("w", "1\t0\t2\tinf\n", "not finite"),
        ("w.bed", "1\t1\t2\n1\t4\t6\n", "intervals with no value"),
        (
            "w.bg",
            "1\t0\t2\t1\n1\t4\t6",
            "w.bg:2: expected a name, a start, an end and a value",
        ),
    ] {
        folder.write(name, content);
        folder.refuses(
            &format!("build g.fa --weights {name} -o x.sfs"),
            1,
            &[words],
        );
    }
}

#[test]
fn old_qualities_draw_a_warning_until_their_offset_is_given() {
    let folder = Folder::with(&[
        ("old.fq", "@a\nACA\n+\nJTh\n"),
        ("new.fq", "@a\nACA\n+\nFJI\n"),
    ]);
    let build = |options: &str| {
        folder
            .both(&format!("build {options} --weights-from-quality -o x.sfs"))
            .1
    };
    assert!(build("old.fq").contains("--quality-offset"));
    for quiet in [
        "new.fq",
        "old.fq --quality-offset 33",
        "old.fq --quality-offset 64",
    ] {
        assert!(!build(quiet).contains("warning"), "{quiet}");
    }
    assert_eq!(folder.rows("count x.sfs A C --stats utility"), "A 50; C 20");
    folder.write("new.fq", "@a\nACA\n+\nF5I\n");
    folder.refuses(
        "build new.fq --weights-from-quality --quality-offset 64 -o x.sfs",
        1,
        &["new.fq:4", "Phred+64"],
    );
}
