//! Circular records and pairs of primers.

use crate::{Folder, project};

/// GATTAC at 2 and the reverse complement of ATTCC at 14; TCTTG runs over the origin.
const GENOME: &str = ">a\nTTGATTACACCCCCGGAATC\n";
const OTHER: &str = ">b\nGATTCCGGTGTAATCAA\n";

fn folder() -> Folder {
    Folder::with(&[("a.fa", GENOME), ("b.fa", OTHER)])
}

#[test]
fn products_are_counted_listed_and_extracted() {
    let folder = folder();
    folder.run("build a.fa b.fa -o x.sfs");
    let pair = "x.sfs GATTAC,ATTCC --amplicons 10:30";
    assert_eq!(folder.rows(&format!("count {pair}")), "GATTAC,ATTCC 2 2 2");
    let bed = folder.run(&format!("locate {pair}"));
    assert_eq!(
        bed,
        "a\t2\t19\tGATTAC,ATTCC\t0\t+\nb\t1\t15\tGATTAC,ATTCC\t0\t-\n"
    );
    assert_eq!(
        folder.piped("extract x.sfs --at-file - --stranded", bed.as_bytes()),
        ">a:3-19(+)\nGATTACACCCCCGGAAT\n>b:2-15(-)\nGATTACACCGGAAT\n"
    );
}

#[test]
fn pairs_come_from_columns_or_from_names() {
    let folder = folder();
    for (sheet, flags, names) in [
        ("name\tforward\treverse\np\tGATTAC\tATTCC\n", "", "p"),
        (
            "Assay,Reverse primer,Probe,FwdSeq\np,ATTCC,ACCCCC,5'-GATTAC-3'\n",
            "",
            "p",
        ),
        ("id;R;F\np;ATTCC;GATTAC\n", "", "p"),
        ("GATTAC,ATTCC\n", "", "GATTAC,ATTCC"),
        (
            "1,p,ATTCC,GATTAC\n",
            " --pattern-column 4,3 --name-column 2",
            "p",
        ),
        (">p_R\nATTCC\n>p_F\nGATTAC\n", "", "p"),
        ("p-1 fwd,GATTAC\np-1 rev,ATTCC\n", "", "p-1"),
        ("name,F/R,sequence\np_F,F,GATTAC\np_R,R,ATTCC\n", "", "p"),
        ("forward\tGATTAC\nreverse\tATTCC\n", "", "forward,reverse"),
        (
            "p_7_LEFT\tGATTAC\np_7_RIGHT_1\tATTCC\np_7_LEFT_alt1\tGATTACA\n",
            "",
            "p_7_LEFT,p_7_RIGHT_1 p_7_LEFT_alt1,p_7_RIGHT_1",
        ),
    ] {
        folder.write("sheet.txt", sheet);
        let row = |name| format!("a\t2\t19\t{name}\t0\t+\n");
        assert_eq!(
            folder.run(&format!("locate a.fa -f sheet.txt --amplicons 1:99{flags}")),
            names.split(' ').map(row).collect::<String>(),
            "{sheet}"
        );
    }
}

#[test]
fn a_sheet_that_gives_no_clear_pairs_is_refused() {
    let folder = folder();
    let pairs = " --amplicons 1:99";
    for (sheet, flags, words) in [
        (
            "p_F\tGATTAC\np_R\tATTCC\nq_F\tGATTAC\n",
            pairs,
            "sheet.txt:3: the primer \"q_F\" has no partner",
        ),
        (
            "GATTAC\nATTCC\n",
            pairs,
            "sheet.txt:1: the primer \"GATTAC\" has no partner",
        ),
        ("p,GATTAC,ACCCCC,ATTCC\n", pairs, "--pattern-column"),
        ("p,GATTAC,ATTCC\n", "", "--amplicons"),
        ("p,GATTAC,ATTCC\n", " --pattern-column 4", "no column \"4\""),
    ] {
        folder.write("sheet.txt", sheet);
        folder.refuses(&format!("count a.fa -f sheet.txt{flags}"), 1, &[words]);
    }
}

#[test]
fn what_has_no_meaning_is_wrong_usage() {
    let folder = folder();
    folder.write("set.bed", "a\t0\t9\n");
    folder.run("build a.fa -o x.sfs --within set=set.bed");
    for (command, flags, named) in [
        ("count", "GAT --circular --stats covered", "covered"),
        ("count", "GAT --circular --within set", "--within"),
        (
            "locate",
            "GAT --circular --nonoverlapping",
            "--nonoverlapping",
        ),
        ("count", "GAT,CC --amplicons 1:9 --stats first", "first"),
        (
            "count",
            "GAT,CC --amplicons 1:9 --per-distance --partial",
            "--per-distance",
        ),
        (
            "count",
            "GAT,CC --amplicons 1:9 --both-strands",
            "--both-strands",
        ),
        ("count", "GAT,CC --amplicons 9:1", "the smaller first"),
        ("count", "GAT --amplicons 1:9", "FORWARD,REVERSE"),
        ("count", "GAT, --amplicons 1:9", "FORWARD,REVERSE"),
        ("count", "--at a:1-5 --amplicons 1:9", "a region"),
    ] {
        folder.refuses(&format!("{command} x.sfs {flags}"), 2, &[named]);
    }
}

#[test]
fn a_region_may_run_over_the_origin_only_on_circles() {
    let folder = folder();
    assert_eq!(folder.rows("count a.fa TCTTG --circular"), "TCTTG 1");
    assert_eq!(
        folder.rows("count a.fa --at a:19-23 --circular"),
        "a:19-23 1"
    );
    let bed = folder.run("locate a.fa CAAGA --circular --both-strands");
    assert_eq!(bed, "a\t18\t23\tCAAGA\t0\t-\n");
    folder.write("over.bed", bed);
    assert_eq!(
        folder.run("extract a.fa a:19-23 --at-file over.bed --stranded --circular"),
        ">a:19-23\nTCTTG\n>a:19-23(-)\nCAAGA\n"
    );
    for regions in [
        "a:19-23",
        "--at-file over.bed",
        "a:19-39 --circular",
        "a:21-22 --circular",
    ] {
        folder.refuses(&format!("extract a.fa {regions}"), 1, &["past the end"]);
    }
}

#[test]
fn parts_of_assays_merge_as_the_shards_join() {
    let folder = folder();
    folder.run("build a.fa -o a.sfs");
    folder.run("build b.fa -o b.sfs");
    folder.run("join a.sfs b.sfs -o all.sfs");
    for query in [
        "TCTTG AAGAT --circular --mismatches 1 --exact-start 1 --per-distance --stats all",
        "GGAAT,GTAATC --circular --amplicons 1:20 --per-file",
    ] {
        for shard in ["a", "b"] {
            let part = folder.run(&format!("count {shard}.sfs {query} --partial"));
            folder.write(&format!("{shard}.part"), part);
        }
        let whole = folder.run(&format!("count all.sfs {query}"));
        assert!(whole.lines().count() > 2, "{whole}");
        assert_eq!(folder.run("merge a.part b.part"), whole);
    }
    folder.write(
        "a.part",
        folder.run("count a.sfs GAT --stats count --partial"),
    );
    folder.write("b.part", folder.run("count b.sfs GAT --circular --partial"));
    folder.refuses("merge a.part b.part", 1, &["circular"]);
}

#[test]
fn a_saved_part_of_an_assay_merges_with_a_new_one() {
    let folder = folder();
    for name in ["repetitive.sfs", "pair-on-circles.part"] {
        std::fs::copy(project("tests/golden/v3").join(name), folder.path(name)).unwrap();
    }
    // The product runs over the origin of each of the twelve haplotypes.
    let query = "GACGTCCAACAA,TCAGCGGGTGCA --amplicons 20:200 --circular --mismatches 1 \
                 --exact-start 1 --per-file";
    // The saved part names another path, so the same index counts again.
    let part = folder.run(&format!("count repetitive.sfs {query} --partial"));
    folder.write("new.part", part);
    let once = folder.rows(&format!("count repetitive.sfs {query}"));
    assert_eq!(once.split("; ").count(), 6);
    assert_eq!(folder.rows("merge pair-on-circles.part"), once);
    assert_eq!(
        folder.rows("merge pair-on-circles.part new.part"),
        format!("{once}; {once}")
    );
}

#[test]
fn a_build_notes_records_that_are_marked_as_circular() {
    let folder = folder();
    let is_noted = |line: &str| folder.both(line).1.contains("--circular");
    for (head, is_circle) in [
        (">1 length=4 depth=1.00x circular=true", true),
        (">c [gcode=11] [topology=circular]", true),
        (">tig01 suggestRepeat=no suggestCircular=yes", true),
        (">h1tg000012c", true),
        (">h1tg000012l", false),
        (">tig01 suggestCircular=no", false),
        (">hsa_1 circular RNA [topology=linear]", false),
        ("LOCUS       p  4 bp    DNA     circular SYN\nORIGIN", true),
        (
            "LOCUS       circular  4 bp    DNA     linear SYN\nORIGIN",
            false,
        ),
        ("ID   p; SV 1; circular; DNA; STD; SYN; 4 BP.\nSQ", true),
    ] {
        folder.write("input", format!("{head}\nACGT\n//\n"));
        assert_eq!(is_noted("build input -o x.sfs"), is_circle, "{head}");
    }
    folder.write(
        "a.gff",
        "##gff-version 3\na\t.\tregion\t1\t20\t.\t+\t.\tID=a;Is_circular=true\n",
    );
    assert!(is_noted("build a.fa -o x.sfs --within all=a.gff"));
}
