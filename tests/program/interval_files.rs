//! Blocks, strands and features.

use crate::{Folder, random_dna, saved_forms};

const GENOME: (&str, &str) = ("g.fa", ">c|1\nGATTACAGATTACA\n>d\nGATTNRXC\n");
const COUNTED: &str = "count x.sfs A TT --within s --stats count";

#[test]
fn features_of_one_type_are_intervals_however_saved() {
    let gff = "##gff-version 3\nc%7C1\tmine\tgene\t1\t14\t.\t+\t.\tNote=a b\nc%7C1\tmine\texon\t2\t4\t.\t+\t.\t.\n###\nc%7C1\tmine\texon\t11\t20\t.\t-\t.\t.\n##FASTA\n>c\nGATT\n";
    let gtf = "#!genome-build x\nc|1\tmine\texon\t2\t4\t.\t+\t.\tgene_id \"a\";\nc|1\tmine\texon\t11\t14\t.\t-\t.\tgene_id \"b\";\n";
    let folder = Folder::with(&[GENOME]);
    for (clean, set) in [(gtf, "s=a:b"), (gtf, "s=a:b:exon"), (gff, "s=a:b:exon")] {
        for (form, content) in saved_forms(clean) {
            folder.write("a:b", content);
            folder.run(&format!("build g.fa --within {set} -o x.sfs"));
            assert_eq!(folder.rows(COUNTED), "A 3; TT 1", "{set} with {form}");
        }
    }
    folder.refuses(
        "build g.fa --within s=a:b -o x.sfs",
        1,
        &["\"exon\", \"gene\"", "FILE:TYPE"],
    );
    folder.refuses(
        "build g.fa --within s=a:b:CDS -o x.sfs",
        1,
        &["\"CDS\"", "\"exon\", \"gene\""],
    );
    folder.write("b.bed", "d\t0\t4\n");
    folder.refuses(
        "build g.fa --within s=b.bed:exon -o x.sfs",
        1,
        &["needs GFF3 or GTF"],
    );
    folder.write("b.bed", "d\t4\t4\n");
    folder.refuses("build g.fa --within s=b.bed -o x.sfs", 1, &["1-based"]);
}

#[test]
fn blocks_are_intervals_on_request() {
    let folder = Folder::with(&[GENOME]);
    for row in [
        "c|1\t1\t14\tmy gene\t\t+\t1\t14\t0,0,0\t2\t3,4,\t0,9,\n",
        "c|1 1 14 g 0 + 1 14 0 2 3,4 0,9\n",
        "\"c|1\",1,14,g,0,+,1,14,0,2,\"3,4\",\"0,9\"\n",
    ] {
        folder.write("b", row);
        assert!(
            folder
                .both("build g.fa --within s=b -o x.sfs")
                .1
                .contains("--split")
        );
        assert_eq!(folder.rows(COUNTED), "A 6; TT 2");
        folder.run("build g.fa --within s=b --split -o x.sfs");
        assert_eq!(folder.rows(COUNTED), "A 3; TT 1", "{row}");
    }
    folder.write("b", "d 1 4 g 0 + 1 4 0 2 1,1 1,3\n");
    folder.refuses(
        "build g.fa --within s=b --split -o x.sfs",
        1,
        &["b:1: a block ends past its row"],
    );
}

#[test]
fn extract_reads_rows_and_their_strands() {
    let folder = Folder::with(&[
        GENOME,
        ("r", "d\t0\t4\ta b\t0\t+\nd\t2\t8\t\t\t-\nd\t0\t1\n"),
    ]);
    assert_eq!(
        folder.run("extract g.fa d:1-2 --at-file r"),
        ">d:1-2\nGA\n>d:1-4\nGATT\n>d:3-8\nTTNRXC\n>d:1-1\nG\n"
    );
    let (printed, messages) = folder.both("extract g.fa --at-file r --stranded");
    assert_eq!(
        printed,
        ">d:1-4(+)\nGATT\n>d:3-8(-)\nGXYNAA\n>d:1-1(+)\nG\n"
    );
    assert!(messages.contains("1 row(s) have no sixth column"));

    // Longer than the blocks in which it is printed.
    let letters = random_dna(3, 250_001);
    folder.write("g.fa", format!(">d\n{letters}\n"));
    folder.write("r", "d\t0\t250001\ta\t0\t-\n");
    let printed: String = folder
        .run("extract g.fa --at-file r --stranded")
        .lines()
        .skip(1)
        .collect();
    assert!(printed.as_bytes() == sufstat::reverse_complement(letters.as_bytes()));
}
