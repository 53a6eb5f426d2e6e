//! Mismatches, codes and merged strands on the command line.

use crate::{Folder, random_dna};

fn with_genome() -> Folder {
    Folder::with(&[("g.fa", ">a\nGATTACANGATAACA\n>b\nTGTAATCCGATTACC\n")])
}

#[test]
fn rows_are_by_strand_then_record_then_mismatches() {
    let folder = with_genome();
    let asked = "count g.fa GATTACA --mismatches 1 --stats count";
    assert_eq!(folder.rows(asked), "GATTACA 3");
    assert_eq!(folder.rows(&format!("{asked} --exact-end 1")), "GATTACA 2");
    assert_eq!(
        folder.rows(&format!("{asked} --merge-strands --per-distance")),
        "GATTACA 0 2; GATTACA 1 2"
    );
    let table = folder.run(&format!(
        "{asked} --both-strands --per-record --per-distance"
    ));
    let rows = [
        "a + 0 1", "a + 1 1", "b + 0 0", "b + 1 1", "b - 0 1", "b - 1 0",
    ];
    let rows = rows.map(|row| format!("GATTACA {row}\n")).concat();
    assert_eq!(
        table.replace('\t', " "),
        format!("query record strand mismatches count\n{rows}")
    );
    assert_eq!(
        folder.run("count g.fa GATTACA --per-distance --stats count --format jsonl"),
        "{\"query\":\"GATTACA\",\"mismatches\":0,\"count\":1}\n"
    );
}

#[test]
fn locate_gives_the_mismatches_as_the_score() {
    let bed = with_genome().run("locate g.fa GATTACA --mismatches 1 --exact-end 2 --both-strands");
    assert_eq!(
        bed.replace('\t', " "),
        "a 0 7 GATTACA 0 +\na 8 15 GATTACA 1 +\nb 0 7 GATTACA 0 -\n"
    );
}

#[test]
fn a_region_takes_mismatches_unless_it_holds_a_gap() {
    let rows =
        with_genome().rows("count g.fa --at a:1-7 --at a:2-8 --mismatches 1 --iupac --stats count");
    assert_eq!(rows, "a:1-7 3; a:2-8 0");
}

#[test]
fn merged_strands_count_a_palindrome_once() {
    let folder = Folder::with(&[("g.fa", ">r\nGATCCGGATC\n")]);
    assert_eq!(
        folder.rows("count g.fa GATC gau --merge-strands"),
        "GATC 2 2 8; gau 4 2 8"
    );
}

#[test]
fn no_motif_is_refused_however_it_branches() {
    let letters = random_dna(2, 30_000);
    let folder = Folder::with(&[("g.fa", &format!(">r\n{letters}\n"))]);
    let bytes = letters.as_bytes();
    let expected = bytes
        .iter()
        .zip(&bytes[10_001..])
        .filter(|&pair| pair == (&b'A', &b'A'))
        .count();
    let row = folder.rows(&format!(
        "count g.fa A{}A --iupac --stats count",
        "N".repeat(10_000)
    ));
    assert!(row.ends_with(&format!("A {expected}")));
    assert_eq!(
        folder.rows("count g.fa ACGT --mismatches 4000000000 --stats count"),
        "ACGT 29997"
    );
}

#[test]
fn what_has_no_meaning_is_refused_by_name() {
    let folder = with_genome();
    folder.write("w.matrix", "2\nAC\n0.75 0.25\n0.25 0.75\n");
    folder.write("p.fa", ">p\nMKLEEF\n");
    folder.run("build w.matrix -o w.sfs --z 4");
    for flag in ["--mismatches 1", "--iupac", "--merge-strands"] {
        let name = flag.split(' ').next().unwrap();
        folder.refuses(
            &format!("count w.sfs A {flag}"),
            2,
            &[name, "weighted sequence"],
        );
    }
    folder.refuses(
        "count p.fa KL --merge-strands",
        2,
        &["--merge-strands needs a dna index"],
    );
    folder.refuses(
        "count g.fa A --merge-strands --both-strands",
        2,
        &["--both-strands"],
    );
    folder.refuses(
        "count g.fa GAXTC --iupac",
        1,
        &["\"X\" is not an IUPAC code"],
    );
    folder.refuses(
        "count g.fa A --mismatches 70000 --per-distance",
        1,
        &["at most 65535"],
    );
}
