//! Many inputs at once: folders, lists, and what strays among them.

use crate::Folder;

const GENOME: &str = ">c\nGATTACAGATTACACCGGTTAACG\n";
const ANNOTATION: &str = "##gff-version 3\nc\tx\tregion\t1\t24\t.\t+\t0\tIs_circular=true\n";

fn files(folder: &Folder) -> String {
    folder.rows("count x.sfs GATTACA --per-file --stats count")
}

#[test]
fn a_folder_gives_each_genome_once() {
    let folder = Folder::with(&[]);
    let annotated = format!("{ANNOTATION}##FASTA\n{GENOME}");
    for (path, content) in [
        ("set/b/b_genomic.fna", GENOME),
        ("set/b/cds_from_genomic.fna", GENOME),
        ("set/b/protein.faa", ">p\nMEEPQ\n"),
        ("set/b/b.gff", &annotated),
        ("set/a/a.gff", &annotated),
        ("set/c/only_features.gff", ANNOTATION),
        ("set/.hidden/d.fa", GENOME),
        ("set/report.jsonl", "{}"),
    ] {
        std::fs::create_dir_all(folder.path(path).parent().unwrap()).unwrap();
        folder.write(path, content);
    }
    let messages = folder.both("build set -o x.sfs").1;
    assert!(
        messages.contains("took 2 file(s), such as set/a/a.gff; left out 6 file(s)"),
        "{messages}"
    );
    assert!(messages.contains("--circular"));
    assert_eq!(files(&folder), "GATTACA a 2; GATTACA b_genomic 2");
    folder.refuses(
        "build set/c -o x.sfs",
        1,
        &["set/c: the folder has no file"],
    );
}

#[test]
fn an_empty_file_among_others_is_skipped() {
    let folder = Folder::with(&[
        ("a.fa", GENOME),
        ("none.fa", ""),
        ("blank.fa", "\n"),
        ("b.fa", GENOME),
    ]);
    let messages = folder.both("build none.fa a.fa blank.fa b.fa -o x.sfs").1;
    assert!(messages.contains("none.fa: the file is empty") && messages.contains("blank.fa"));
    assert_eq!(files(&folder), "GATTACA a 2; GATTACA b 2");
    folder.refuses("build none.fa blank.fa -o x.sfs", 1, &["no letters"]);
}

#[test]
fn a_stray_file_is_named() {
    let folder = Folder::with(&[
        ("a.fa", GENOME),
        ("failed.fa", "<html>404</html>"),
        ("p.faa", ">p\nMEEPQ\n"),
    ]);
    folder.refuses(
        "build a.fa failed.fa -o x.sfs",
        1,
        &["failed.fa: this is not sequence data"],
    );
    folder.refuses("build p.faa a.fa -o x.sfs", 1, &["p.faa: this is protein"]);
    folder.run("build a.fa failed.fa p.faa -o x.sfs --alphabet bytes");
    assert_eq!(files(&folder), "GATTACA a 2");
}

#[test]
fn an_alignment_is_noticed_and_can_be_ungapped() {
    let folder = Folder::with(&[
        ("a.fa", ">c\n--GAT-\n-TA.CA\n"),
        ("ends.fa", ">c\n-GAT--\n>d\nTACA\n"),
    ]);
    assert!(folder.both("build a.fa -o x.sfs").1.contains("--ungap"));
    assert!(!folder.both("build ends.fa -o x.sfs").1.contains("--ungap"));
    assert!(
        !folder
            .both("build a.fa -o x.sfs --ungap")
            .1
            .contains("--ungap")
    );
    assert_eq!(folder.run("extract x.sfs c"), ">c\nGATTACA\n");
}

#[test]
fn a_list_may_have_commas_and_a_header() {
    let list = "sample,fasta\none,a.fa\n,\nb,1.fa\n";
    let folder = Folder::with(&[("a.fa", GENOME), ("b,1.fa", GENOME), ("list", list)]);
    folder.run("build --input-list list -o x.sfs");
    assert_eq!(files(&folder), "GATTACA one 2; GATTACA b,1 2");
}

#[test]
#[cfg(unix)]
fn an_index_is_written_through_a_link_to_nothing() {
    let folder = Folder::with(&[("a.fa", GENOME)]);
    std::os::unix::fs::symlink("x.sfs", folder.path("link.sfs")).unwrap();
    folder.run("build a.fa -o link.sfs");
    assert!(folder.path("link.sfs").is_symlink());
    assert_eq!(files(&folder), "GATTACA a 2");
}
