//! BED, tracks, VCF and matrices, however they were saved.

use std::collections::HashMap;

use crate::{Folder, saved_forms};

const GENOME: (&str, &str) = ("g.fa", ">1\nACGTAC\n>2\nGGAC\n");
const BEDGRAPH: &str = "2\t2\t4\t0.5\n1\t0\t2\t3\n1\t4\t5\t-1\n";
const WEIGHED: &str = "count x.sfs A C G --stats utility";
const WEIGHTS: &str = "A 2.5; C 3.5; G 0";

/// Checks that the file `name`, as `clean` in every saved form, gives `rows` after `build`.
fn check_forms(name: &str, clean: &str, build: &str, query: &str, rows: &str) {
    let folder = Folder::with(&[GENOME]);
    for (form, content) in saved_forms(clean) {
        folder.write(name, content);
        folder.run(&format!("build {build} -o x.sfs"));
        assert_eq!(folder.rows(query), rows, "{name} with {form}");
    }
}

#[test]
fn tracks_read_the_same_however_saved_or_named() {
    let wiggle = "browser position 1:1-5\ntrack type=wiggle_0 name=\"a b\"\nfixedStep chrom=1 start=1 step=1\n3\n3\n\
                  variableStep chrom=2 span=2\n3\t0.5\nvariableStep chrom=1\n5\t-1\n";
    for (name, clean) in [
        ("w.bedgraph", BEDGRAPH),
        ("w.wig", BEDGRAPH),
        ("w.txt", BEDGRAPH),
        ("w.tsv", &format!("chrom\tstart\tend\tvalue\n{BEDGRAPH}")),
        (
            "w.csv",
            &format!("chrom,start,end,value\n{}", BEDGRAPH.replace('\t', ",")),
        ),
        ("w.wig", wiggle),
        ("w", wiggle),
        ("w.txt", "3 3 0 0\n-1 0 0 0\n.5 5e-1\n"),
        ("w.txt", "weight\n3\n3\n0\n0\n-1\n0\n0\n0\n0.5\n0.5\n"),
    ] {
        check_forms(
            name,
            clean,
            &format!("g.fa --weights {name}"),
            WEIGHED,
            WEIGHTS,
        );
    }
}

/// `BEDGRAPH` as another program writes it.
fn bigwig(folder: &Folder, compress: bool) -> Vec<u8> {
    let mut writer = bigtools::BigWigWrite::create_file(
        folder.path("w.bw"),
        HashMap::from([("1".into(), 6), ("2".into(), 4)]),
    )
    .unwrap();
    writer.options.compress = compress;
    writer.options.items_per_slot = 1;
    writer.options.block_size = 2;
    writer.options.channel_size = 0;
    let rows = [("1", 0, 2, 3.0), ("1", 4, 5, -1.0), ("2", 2, 4, 0.5)]
        .map(|(name, start, end, value)| (name, bigtools::Value { start, end, value }));
    let source = bigtools::beddata::BedParserStreamingIterator::wrap_infallible_iter(
        rows.into_iter(),
        false,
    );
    writer
        .write(
            source,
            tokio::runtime::Builder::new_current_thread()
                .build()
                .unwrap(),
        )
        .unwrap();
    folder.read("w.bw")
}

#[test]
fn a_bigwig_file_gives_the_same_index_as_its_track_and_no_cut_one_is_read() {
    let folder = Folder::with(&[GENOME, ("w.bedgraph", BEDGRAPH)]);
    folder.run("build g.fa -o text.sfs --weights w.bedgraph");
    // Big-endian, with a block of each kind, which that program cannot write.
    folder.write(
        "kinds",
        std::fs::read(crate::project(
            "tests/fuzz/inputs/bigwig.accepted.three-kinds",
        ))
        .unwrap(),
    );
    folder.run("build g.fa -o x.sfs --weights kinds");
    assert_eq!(folder.rows(WEIGHED), WEIGHTS);
    for compress in [false, true] {
        let bytes = bigwig(&folder, compress);
        folder.run("build g.fa -o x.sfs --weights w.bw");
        assert_eq!(
            (folder.rows(WEIGHED), folder.read("x.sfs")),
            (WEIGHTS.into(), folder.read("text.sfs"))
        );
        for len in (4..bytes.len()).step_by(13) {
            folder.write("w.bw", &bytes[..len]);
            let error = sufstat::Builder::new()
                .weights_file(folder.path("w.bw"))
                .build([folder.path("g.fa")])
                .unwrap_err();
            assert!(
                error.to_string().contains("cut short or damaged"),
                "{error}"
            );
        }
    }
}

#[test]
fn bed_files_read_the_same_however_saved() {
    for clean in [
        "1\t3.0\t6e+00\n2\t0E+00\t3\n",
        "1\t3\t6\tgene one\t0\t-\n2\t0\t3\n2\t3\t4\n",
        "track name=x\nchrom\tchromStart\tchromEnd\n1\t3\t6\n2\t0\t3\n",
    ] {
        check_forms(
            "s.bed",
            clean,
            "g.fa --within s=s.bed",
            "count x.sfs AC --within s --stats count,first",
            "AC 1 1:5-6",
        );
    }
    check_forms(
        "s.bed",
        "1\t0\t2\nchrUn\t0\t9\n",
        "g.fa",
        "count x.sfs --at-file s.bed --stats count",
        "1:1-2 3",
    );
}

#[test]
fn rows_for_other_records_draw_one_warning_and_no_match_is_an_error() {
    let folder = Folder::with(&[
        GENOME,
        ("some.bed", "1\t0\t2\nX\t0\t1\nY\t0\t1\n"),
        ("none.bed", "# genes\nchr1\t0\t2\n"),
    ]);
    for line in ["build g.fa -o x.sfs --within s=", "count g.fa --at-file "] {
        let messages = folder.both(&format!("{line}some.bed")).1;
        assert!(
            messages.matches("warning").count() == 1
                && messages.contains("some.bed:2: skipped 2 row(s)"),
            "{messages}"
        );
        folder.refuses(
            &format!("{line}none.bed"),
            1,
            &["none.bed:2: no record is named \"chr1\"; the index has \"1\", \"2\""],
        );
    }
}

#[test]
fn a_name_matches_across_latin1_and_utf8() {
    let folder = Folder::with(&[("s.bed", "é\t0\t1\n")]);
    folder.write("g.fa", b">\xe9\nAA\n");
    assert_eq!(
        folder.rows("count g.fa --at-file s.bed --stats count"),
        "\\xe9:1-1 2"
    );
}

#[test]
fn variants_and_matrices_read_the_same_however_saved() {
    let vcf = "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS1\n\
               2\t1\t.\tG\tT\t.\t.\tAC=1;AN=4\tGT\t0/1\n1\t1\t.\ta\tT,AGG\t.\tPASS\tMAF=0.9;AF=0.5,0.1\n\
               1\t1\t.\tA\tC\t.\t.\tAF=0.25\n1\t2\t.\tCG\tC\t.\t.\tDP=3\n1\t0\t.\tN\t.[2:1[\t.\t.\t.\n";
    let rows = "TC 1 0.5 0.5; AC 3 1 0.75; T 3 1 0.5833333333333334";
    check_forms(
        "v.vcf",
        vcf,
        "g.fa --variants v.vcf --z 4",
        "count x.sfs TC AC T",
        rows,
    );
    let matrix = "3\nA C\n0.75\t0.25\n0.505\t0.505\n0\t1\n";
    check_forms(
        "m",
        matrix,
        "m --z 4",
        "count x.sfs AC CC",
        "AC 2 0.5 0.4375; CC 1 0.5 0.5",
    );
    let folder = Folder::with(&[GENOME, ("v.vcf", vcf)]);
    assert!(
        folder
            .both("build g.fa --variants v.vcf --z 4 -o x.sfs")
            .1
            .contains("skipped 3 variant(s)")
    );
}

#[test]
fn faulty_rows_are_refused_with_their_line() {
    let folder = Folder::with(&[GENOME]);
    let site = "1\t1\t.\tA\tC\t.\t.";
    let weights = "g.fa --weights f";
    let within = "g.fa --within s=f";
    let variants = "g.fa --z 2 --variants f";
    let matrix = "f --z 2";
    for (options, content, words) in [
        (
            weights,
            "1\t2\t4\t1\n1\t0\t3\t1\n",
            "f:2: the row overlaps an earlier one, at position 3",
        ),
        (
            weights,
            "1\t0\t2\t1,5\n",
            "f:1: \"1,5\" has a decimal comma",
        ),
        (
            weights,
            "1\t0\t2\t1e200\n",
            "f:1: the weight 1e200 is past the limit",
        ),
        (
            weights,
            "variableStep chrom=1\n0 1\n",
            "f:2: wiggle positions start at 1",
        ),
        (
            weights,
            "fixedStep chrom=1\n1\n",
            "f:1: a declaration needs",
        ),
        (weights, "1\n2\n3,5\n", "f:3: \"3,5\" has a decimal comma"),
        (weights, "NA\n1 1 1 1 1 1 1 1 1 1\n", "f:2: more numbers"),
        (weights, "1 2 3\n", "3 numbers for 10 positions"),
        (weights, &"1\n".repeat(11), "f:11: more numbers"),
        (within, "1\t0\t2\n1\t4\t2\n", "f:2: the row is reversed"),
        (within, "1\t-1\t2\n", "f:1: \"-1\" is not a position"),
        (
            within,
            "1\t0\t1.23E+07\n",
            "f:1: \"1.23E+07\" is not a position",
        ),
        (within, "1\t2\n", "f:1: expected a name, a start and an end"),
        (within, "##gff-version 3\n", "no rows"),
        (
            variants,
            "#\n1\t2\t.\tA\tG\t.\t.\tAF=0.1\n",
            "f:2: REF is \"A\", but the reference has \"C\"",
        ),
        (
            variants,
            &format!("{site}\tDP=3\n"),
            "f:1: no variant has a frequency",
        ),
        (variants, &format!("{site}\tAF=0,5\n"), "not a comma"),
        (variants, &format!("{site}\tAF=1.5\n"), "between 0 and 1"),
        (
            variants,
            &format!("{site}\tAF=0.1\n{site}\tAF=0.2\n"),
            "f:2: the allele C is listed twice",
        ),
        (
            variants,
            &format!("{site}\tAF=0.6\n1\t1\t.\tA\tG\t.\t.\tAF=0.6\n"),
            "f:2: the frequencies at this site add up to 1.2",
        ),
        (
            matrix,
            "999999999999999\nAC\n1 0\n",
            "f:3: the file ends after 1 rows",
        ),
        (matrix, "1\nAC\n1 0\n0 1\n", "f:4: more rows"),
        (
            matrix,
            "1\nAC\n0.5 0.47\n",
            "f:3: the probabilities add up to 0.97",
        ),
        (matrix, "1\nAC\n0,5 0,5\n", "decimal comma"),
        (matrix, "1\nAC\n1.5 -0.5\n", "negative"),
    ] {
        folder.write("f", content);
        folder.refuses(&format!("build {options} -o x.sfs"), 1, &[words]);
    }
}

#[test]
fn qualities_are_weights() {
    let folder = Folder::with(&[GENOME, ("r.fq", "@a\nACA\n+\n+5I\n")]);
    folder.run("build r.fq -o x.sfs --weights-from-quality");
    assert_eq!(
        folder.rows("count x.sfs A --stats utility,variance,heaviest_at"),
        "A 50 225 a:3-3"
    );
    folder.refuses(
        "build r.fq g.fa -o x.sfs --weights-from-quality",
        2,
        &["g.fa", "no qualities"],
    );
}
