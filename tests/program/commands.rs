//! Flags, output and exit status; and faults that users of other indexes have met.

use crate::{Folder, project, random_dna};

#[test]
fn faults_met_in_other_indexes() {
    let million = format!(">r\n{}ACGT\n", "N".repeat(1_000_000));
    for (fasta, query, rows) in [
        (">r\nACGACGACGA\n", "ACGA", "ACGA 3 2 10"),
        (">r\nAAAa\n", "AAA", "AAA 2 1 4"),
        (
            ">r\nANNA\n",
            "AA AN NN NA --stats count",
            "AA 0; AN 0; NN 0; NA 0",
        ),
        (">r\nANNA\n", "NN --iupac --stats count", "NN 0"),
        (">a\nAAAA\n>c\nCCCC\n", "AC", "AC 0 0 0"),
        (
            ">r\nCTAGA\n",
            "CTAG --both-strands --stats count",
            "CTAG + 1; CTAG - 1",
        ),
        (
            &million,
            "ACGT --stats count,first",
            "ACGT 1 r:1000001-1000004",
        ),
        (
            ">r\nAAAACAAA\n",
            "AA --stats all --gap 1:3",
            "AA 5 3 7 2 3 r:1-2 r:7-8 4 5",
        ),
        (">r\nNNNN\n", "A --stats all", "A 0 0 0 0 0 NA NA"),
    ] {
        assert_eq!(
            Folder::with(&[("g.fa", fasta)]).rows(&format!("count g.fa {query}")),
            rows
        );
    }
}

#[test]
fn queries_keep_the_order_of_the_command_line() {
    let folder = Folder::with(&[
        ("g.fa", ">a\nAACCGT\n>b\nCC\n"),
        ("p.fa", ">named x\nCC\n"),
        ("l.bed", "b\t0\t1\n"),
    ]);
    assert_eq!(
        folder.rows("count g.fa --at a:1-2 gt -f p.fa --at-file l.bed A --stats count"),
        "a:1-2 1; gt 1; named 2; b:1-1 4; A 2"
    );
    assert_eq!(
        folder.rows("count g.fa GG --both-strands --per-record --stats first"),
        "GG a - a:3-4; GG b - b:1-2"
    );
    assert_eq!(
        folder.rows("count g.fa --at a:4-5 --both-strands --stats count"),
        "a:4-5 + 1; a:4-5 - 1"
    );
    assert_eq!(
        folder
            .run("locate g.fa SG --iupac --both-strands")
            .replace('\t', " "),
        "a 3 5 SG 0 +\na 2 4 SG 0 -\na 3 5 SG 0 -\nb 0 2 SG 0 -\n"
    );
}

#[test]
fn a_large_pattern_file_gives_the_same_rows_on_any_processor_and_thread_count() {
    let folder = Folder::with(&[]);
    let text = random_dna(1, 60_000);
    folder.write(
        "p.txt",
        (0..50_000)
            .map(|start| format!("{}\n", &text[start..start + 4 + start % 9]))
            .collect::<String>(),
    );
    for alphabet in ["dna", "protein"] {
        folder.write("g.fa", format!(">r\n{text}{}\n", "DEFHIKLMPQ".repeat(700)));
        folder.run(&format!("build g.fa -o x.sfs --alphabet {alphabet}"));
        let rows = folder.run("count x.sfs -f p.txt --stats all --threads 1");
        assert_eq!(rows.lines().count(), 50_001);
        assert_eq!(
            folder.run("count x.sfs -f p.txt --stats all --threads 3 --load"),
            rows
        );
        let portable = folder.shell(&format!("export SUFSTAT_PORTABLE=1; sufstat build g.fa -o y.sfs --alphabet {alphabet} && sufstat count y.sfs -f p.txt --stats all"));
        assert_eq!(
            (
                String::from_utf8(portable.stdout).unwrap(),
                folder.read("y.sfs")
            ),
            (rows, folder.read("x.sfs"))
        );
    }
}

#[test]
fn users_text_stays_on_one_line_in_every_output() {
    let folder = Folder::with(&[]);
    folder.write("t", b"x a\tb\\\xff\x1b\"\xc3\xa9 y\n");
    folder.write("p", b"a\tb\\\xff\x1b\"\xc3\xa9\r\n");
    let shown = "a\\tb\\\\\\xff\\x1b\"é";
    assert_eq!(
        folder.run("count t -f p --stats count"),
        format!("query\tcount\n{shown}\t1\n")
    );
    assert_eq!(
        folder.run("locate t -f p"),
        format!("t\t2\t11\t{shown}\t0\t+\n")
    );
    let row: serde_json::Value =
        serde_json::from_str(&folder.run("count t -f p --stats count,last --format jsonl"))
            .unwrap();
    assert_eq!(
        row,
        serde_json::json!({"query": shown, "count": 1, "last": "t:3-11"})
    );
    assert_eq!(
        folder.run("count t z --stats first --format jsonl"),
        "{\"query\":\"z\",\"first\":null}\n"
    );
    assert_eq!(
        folder.command("extract t t").output().unwrap().stdout,
        folder.read("t")
    );
}

#[test]
fn floats_are_short_and_never_infinite() {
    let folder = Folder::with(&[("g.fa", ">r\nACGT\n"), ("w.txt", "0.1 1e-9 2.5e90 -3\n")]);
    folder.run("build g.fa -o x.sfs --weights w.txt");
    assert_eq!(
        folder.rows("count x.sfs A C G T --stats utility"),
        "A 0.1; C 1e-9; G 2.5e90; T -3"
    );
    folder.refuses(
        "count x.sfs G --stats moment4",
        1,
        &["moment4", "too large"],
    );
}

#[test]
fn regions_read_as_in_samtools() {
    let folder = Folder::with(&[(
        "g.fa",
        &format!(
            ">a:b\n{}ucNr\n>x\nACGT\n>x:1-2\nTT\n>d\nA\n>d\nC\n>e\n",
            "A".repeat(1000)
        ),
    )]);
    assert_eq!(
        folder.run("extract g.fa a:b:1,000-1,004 a:b:1003 {x}:1-2 {x:1-2} e"),
        ">a:b:1,000-1,004\nAUCNR\n>a:b:1003\nNR\n>{x}:1-2\nAC\n>{x:1-2}\nTT\n>e\n"
    );
    for (region, words) in [
        ("x:3-2", "reversed"),
        ("x:0-2", "start at 1"),
        ("x:2-5", "4 letters"),
        ("y:1-2", "\"a:b\""),
        ("x:1-2", "braces"),
        ("d", "several"),
        ("e", "empty"),
    ] {
        folder.refuses(&format!("count g.fa --at {region}"), 1, &[words]);
    }
}

#[test]
fn wrong_usage_exits_with_2_and_says_why() {
    let folder = Folder::with(&[
        ("g.fa", ">r\nACGT\n"),
        ("p.fa", ">p\nMEEPQ\n"),
        ("m.txt", "1\nAC\n0.5 0.5\n"),
    ]);
    folder.run("build m.txt -o m.sfs --z 2");
    for (line, words) in [
        ("count g.fa", "no query"),
        ("count g.fa ", "empty"),
        ("count g.fa A --stats size", "\"size\""),
        ("count g.fa A --stats gapped", "--gap"),
        ("count g.fa A --stats mean", "--weights"),
        ("count g.fa A --stats max_prob", "weighted sequence"),
        ("count g.fa A --gap 9:1", "smaller first"),
        ("count g.fa A --within exons", "\"exons\""),
        ("count g.fa A --threads 5000", "1024"),
        ("count p.fa E --both-strands", "protein"),
        ("count m.sfs A --stats covered", "covered has no meaning"),
        ("extract m.sfs m.txt", "weighted sequence"),
        ("build m.txt -o x.sfs", "--z"),
        ("build m.txt -o x.sfs --z 1e9", "65536"),
        ("build g.fa -o x.sfs --tau 0", "--tau"),
        ("build g.fa -o x.sfs --max-memory lots", "96M"),
        ("build g.fa -o ./g.fa", "overwrite"),
    ] {
        folder.refuses(line, 2, &[words]);
    }
}

#[test]
fn notes_go_to_standard_error_unless_quiet() {
    let folder = Folder::with(&[("g.fa", ">r\nGAATC\n")]);
    let messages = folder.both("build g.fa -o x.sfs").1;
    assert!(
        ["alphabet: dna", "5 letters", "bits a letter"]
            .iter()
            .all(|words| messages.contains(words))
            && !messages.contains('\x1b'),
        "{messages}"
    );
    assert_eq!(
        folder
            .both("count x.sfs GANTC NN")
            .1
            .matches("--iupac")
            .count(),
        1
    );
    assert!(
        folder
            .both("count x.sfs A --stats gapped --gap 1:2")
            .1
            .contains("does not store gapped")
    );
    assert_eq!(
        folder.both("build g.fa -o x.sfs --quiet").1 + &folder.both("-q count x.sfs N").1,
        ""
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_closed_pipe_is_quiet_and_a_full_output_is_an_error() {
    let folder = Folder::with(&[]);
    let lambda = project("datasets/lambda.fa");
    folder.write("g.fa", std::fs::read(lambda).unwrap());
    let closed = folder.shell("set -o pipefail; sufstat -q locate g.fa A C G T | head -1");
    assert_eq!((closed.status.code(), closed.stderr), (Some(0), Vec::new()));
    for line in [
        "count g.fa A",
        "locate g.fa A",
        "info g.fa",
        "frequent g.fa",
        "man",
        "--help",
    ] {
        let full = folder.shell(&format!("sufstat -q {line} >/dev/full"));
        assert!(
            full.status.code() == Some(1)
                && String::from_utf8(full.stderr)
                    .unwrap()
                    .contains("standard output"),
            "{line}"
        );
    }
}

#[test]
fn every_command_has_examples_a_man_page_and_completions() {
    let folder = Folder::with(&[]);
    for command in [
        "build", "count", "locate", "extract", "frequent", "join", "info", "verify",
    ] {
        assert!(
            folder
                .run(&format!("{command} --help"))
                .contains(&format!("Examples:\n  sufstat {command}"))
        );
        assert!(
            folder
                .run(&format!("man {command}"))
                .contains(".SH SYNOPSIS")
        );
        assert!(folder.run("completions bash").contains(command));
    }
}
