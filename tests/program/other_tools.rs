//! Variants, depths, features and entries, as particular tools write them.

use crate::Folder;

const GENOME: (&str, &str) = ("g.fa", ">c\nGATC\n>d%20e\nGATC\n");

#[test]
fn each_callers_frequency_is_found() {
    let folder = Folder::with(&[GENOME]);
    for (header, evidence, source) in [
        ("", "DP=40\tGT:ALT_DP:ALT_FREQ\t1:10:0.25", "ALT_FREQ"),
        ("", ".\tGT:FREQ\t0/1:25%", "FREQ"),
        ("", ".\tGT:VAF\t1/1:0.25", "VAF"),
        ("", "FREQ=KOREAN:0.75,0.25|TOMMO:0.5,0.5", "dbSNP"),
        (
            "##INFO=<Number=R,Type=Float,ID=AF>\n",
            "AF=0.75,0.25",
            "INFO's AF",
        ),
        (
            "##INFO=<ID=AF,Number=A,Description=\"not ,Number=R,\">\n",
            "AF=0.25",
            "INFO's AF",
        ),
    ] {
        folder.write(
            "v.vcf",
            format!("{header}c\t3\t.\tT\tC\t.\t.\t{evidence}\n"),
        );
        let messages = folder.both("build g.fa -o x.sfs --z 8 --variants v.vcf").1;
        assert!(messages.contains(source), "{messages}");
        assert_eq!(
            folder.rows("count x.sfs GACC --stats max_prob"),
            "GACC 0.25"
        );
    }
}

#[test]
fn a_depth_table_has_one_sample_and_may_have_empty_cells() {
    let folder = Folder::with(&[GENOME]);
    let build = "build g.fa -o x.sfs --weights depth";
    for table in [
        "#CHROM\tPOS\ta.bam\tb.bam\nc\t1\t2\t9\n",
        "c\t1\t7\t9\nc\t2\t8\t8\nc\t3\t8\t8\n",
    ] {
        folder.write("depth", table);
        folder.refuses(
            build,
            1,
            &["depth: this is a depth table of several samples"],
        );
    }
    folder.write("depth", "c\t1\t\nc\t2\t7\nc\t3\t\nc\t4\t2\n");
    folder.run(build);
    assert_eq!(folder.rows("count x.sfs GATC --stats utility"), "GATC 9");
    folder.write("depth", "c\t1\t7\nc\t9\t2\n");
    folder.refuses(build, 1, &["starts at 9"]);
}

#[test]
fn intervals_are_read_as_their_format_says() {
    let folder = Folder::with(&[GENOME]);
    let build = "build g.fa -o x.sfs --within set=f";
    let row = |record, start, attributes| {
        format!("{record}\tx\texon\t{start}\t4\t.\t+\t.\t{attributes}\n")
    };
    for (content, record, said) in [
        (
            "Panel 2, final\nchrom\tstart\tend\nc\t0\t4\n".into(),
            "c",
            "\"Panel 2, final\"",
        ),
        (
            "Exons of May\nby hand\nc\t0\t4\n".into(),
            "c",
            "\"Exons of May\", \"by hand\"",
        ),
        (
            format!("Exons of May\n{}", row("c", 1, "ID=a")),
            "c",
            "\"Exons of May\"",
        ),
        (row("d%20e", 1, "gene_id \"a=b\";"), "d%20e", ""),
        (row("d%2520e", 1, "ID=a b"), "d%20e", ""),
    ] {
        folder.write("f", content);
        assert!(folder.both(build).1.contains(said), "{said}");
        let rows = folder.rows("count x.sfs GATC --within set --per-record --stats count");
        assert_eq!(rows, format!("GATC {record} 1"));
    }
    for (faulty, words) in [
        (row("", 1, "ID=a"), "f:2: the row names no record"),
        (row("c", 9, "ID=a"), "its start 9 is after its end 4"),
    ] {
        folder.write("f", row("c", 1, "ID=a") + &faulty);
        folder.refuses(build, 1, &[words]);
    }
}

#[test]
fn an_embl_entry_may_be_of_a_protein() {
    let entry =
        "ID   A1; SV 2; linear; protein; PRT; PRO; 5 AA.\nSQ   Sequence 5 AA;\n     meepq  5\n//\n";
    let folder = Folder::with(&[("p.embl", entry)]);
    assert_eq!(folder.run("extract p.embl A1.2"), ">A1.2\nMEEPQ\n");
}
