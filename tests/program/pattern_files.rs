//! Patterns as people type and keep them.

use crate::{Folder, saved_forms};

const FASTA: &str = ">one\nACGTNNACGTAC\n>two\nTTGA\n";
const GENOME: (&str, &str) = ("g.fa", ">c\nGATTACAGATTACACCGGTTAACG\n");

#[test]
fn pattern_files_read_the_same_however_saved() {
    let folder = Folder::with(&[("g.fa", FASTA), ("two.txt", "AC\nname\tACGT\n")]);
    for clean in [
        "AC\nTTGA\n",
        "pattern\nAC\nTTGA\n",
        ">AC\nA\nc\n>TTGA\nUUGA\n",
        "@AC\nAC\n+\nII\n@TTGA\nTTGA\n+\nIIII\n",
    ] {
        for (form, content) in saved_forms(clean) {
            folder.write("p", content);
            assert_eq!(
                folder.rows("count g.fa -f p --stats count"),
                "AC 3; TTGA 1",
                "{form}"
            );
        }
    }
    folder.write("p", "");
    assert!(
        folder
            .both("count g.fa -f p")
            .1
            .contains("p: the file holds no pattern")
    );
    folder.refuses(
        "count g.fa -f two.txt",
        1,
        &["two.txt:2: expected one pattern a line"],
    );
}

#[test]
fn a_table_gives_named_patterns_however_saved() {
    let folder = Folder::with(&[GENOME]);
    for clean in [
        "F1\tGATTACA\nR1\tCCGG\n",
        "GATTACA\tF1\nCCGG\tR1\n",
        "pool\tname\tseq\ttag\nA\tF1\tGATTACA\tx\nC\tR1\tccgg\tx\n",
        "Primers of May\n,,\nWell,Primer name,Sequence (5' to 3'),Note\nA1,F1,5'-GAT TAC A-3',\"a, b\"\nA2,R1,CCGG,\"two\nlines\"\n,,,\n",
        "sep=;\nid;oligo;Tm\nF1;GATTACA;55,5\nR1;CCGG;NA\n",
        "\"\",\"name\",\"seq\"\n\"1\",\"F1\",\"GATTACA\"\n\"\",\"name\",\"seq\"\n\"2\",\"R1\",\"CCGG\"\n",
    ] {
        for (form, content) in saved_forms(clean) {
            folder.write("p", content);
            assert_eq!(
                folder.rows("count g.fa -f p --stats count"),
                "F1 2; R1 1",
                "{clean:?} with {form}"
            );
        }
    }
}

#[test]
fn no_row_of_a_table_is_taken_for_its_header() {
    let folder = Folder::with(&[GENOME]);
    for (table, rows) in [
        ("a1,AC\na2,GATTACA\n", "a1 4; a2 2"),
        ("Name,Sequence\nlost,XXX\nb,CCGG\n", "lost 0; b 1"),
        ("slip,GATXACA\nb,CCGG\n", "slip 0; b 1"),
        ("any,NNN\nb,CCGG\n", "any 22; b 1"),
        (",GATTACA\nb,CCGG\n", "GATTACA 2; b 1"),
    ] {
        folder.write("p", table);
        let flag = if table.contains('X') { "" } else { " --iupac" };
        assert_eq!(
            folder.rows(&format!("count g.fa -f p --stats count{flag}")),
            rows
        );
    }
}

#[test]
fn an_unclear_table_is_refused() {
    let folder = Folder::with(&[GENOME]);
    for (table, words) in [
        (
            "name,forward,reverse\na,GATTACA,CCGG\n",
            "\"forward\", \"reverse\"",
        ),
        ("GATTACA GATTACC\n", "several columns hold sequences: 1, 2"),
        ("F1,GATTACA\nR1,\n", "p:2: the row has no sequence"),
        ("F1,GATTACA\nR1,\"CCGG\nR2,ACGT\n", "inside a quoted cell"),
        ("one,1\ntwo,2\n", "a column of sequences"),
    ] {
        folder.write("p", table);
        folder.refuses("count g.fa -f p", 1, &[words]);
    }
}

#[test]
fn a_pattern_may_be_written_as_on_an_order_sheet() {
    let folder = Folder::with(&[GENOME]);
    for typed in [
        "5'-GAT TAC A-3'",
        "5′–GATTACA–3′",
        "5’ gattaca 3’",
        "3'-ACATTAG-5'",
        "GAT TAC A",
        "5'-GAT-TAC-A",
    ] {
        let expected = format!("query\tcount\n{typed}\t2\n");
        let output = folder
            .command("count g.fa --stats count")
            .arg(typed)
            .output()
            .unwrap();
        assert_eq!(String::from_utf8(output.stdout).unwrap(), expected);
        folder.write("p", typed);
        assert_eq!(folder.run("count g.fa --stats count -f p"), expected);
    }
}

#[test]
fn inosine_is_any_base_on_both_strands() {
    let folder = Folder::with(&[GENOME]);
    assert_eq!(
        folder.rows("count g.fa GAITACA TGIAATC --iupac --both-strands --stats count"),
        "GAITACA + 2; GAITACA - 0; TGIAATC + 0; TGIAATC - 2"
    );
}

#[test]
fn a_file_is_no_pattern_unless_its_name_is_one() {
    let folder = Folder::with(&[GENOME, ("other.fa", ">d\nACGT\n"), ("CCGG", "")]);
    folder.refuses("count g.fa other.fa CCGG", 2, &["other.fa is a file", "-f"]);
    assert_eq!(folder.rows("count g.fa CCGG --stats count"), "CCGG 1");
}

#[test]
fn runs_of_equally_long_lines_keep_every_row_and_line_number() {
    let folder = Folder::with(&[GENOME]);
    let lines = [
        "GATT", "ACCG", "#ACG", "A CG", "gatt", "", "GA", "GATTACA", "TTAC",
    ];
    let rows = "GATT 2; ACCG 1; A CG 1; gatt 2; GA 2; GATTACA 2; TTAC 2";
    for end in ["\n", "\r\n", "\r"] {
        let text = format!("AC{end}").repeat(3000) + &(lines.join(end) + end).repeat(300);
        folder.write("p", &text);
        let expected = "AC 4; ".repeat(3000) + &[rows; 300].join("; ");
        assert_eq!(folder.rows("count g.fa -f p --stats count"), expected);
        folder.write("p", text + "AC" + end + "AC" + end + "A>" + end);
        let output = folder.shell("sufstat count g.fa -f p --stats count");
        assert!(String::from_utf8_lossy(&output.stderr).contains("p:5703:"));
    }
}
