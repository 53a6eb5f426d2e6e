//! Files that are neither sequences nor prose, and what a build does to the files around it.

use crate::Folder;

#[test]
fn a_format_that_is_not_read_is_refused_by_name_unless_it_is_called_plain() {
    let folder = Folder::with(&[("g.fa", ">a\nAC\n")]);
    for (content, name) in [
        (" 2 8\nfirst     GATTACAG\nsecond    GATT-CAG\n", "PHYLIP"),
        ("2 4 I\nHomo_sapieMKV-\nPan_trogloMKVL\n", "PHYLIP"),
        ("2 4\nfirst\nacgt\nsecond\nac-t\n", "PHYLIP"),
        ("PileUp\n\n MSF: 4  Type: N  Check: 12 ..\n", "MSF"),
        ("a score=1\ns hg.chr1 0 4 + 9 ACGT\n", "MAF"),
        ("#mega\n#a\nACGT\n", "MEGA"),
        (">P1;a\nsome protein\nMKV*\n", "PIR"),
        ("0 chr1 1 4 chr2 1 4 + 30\nACGT\nACGT\n", "AXT"),
        ("chain 9 chr1 9 + 0 4 chr2 9 - 0 4 1\n4\n", "chain"),
        ("r\t4\t0\t4\t+\tc\t9\t0\t4\t4\t4\t60\n", "PAF"),
        ("r\t0\tc\t1\t60\t4M\t*\t0\t0\tACGT\tIIII\n", "SAM"),
        ("r\tc\t99.5\t4\t0\t0\t1\t4\t1\t4\t1e-9\t50\n", "BLAST"),
        ("c\tsource\texon\t1\t4\t.\t+\t.\tgene_id \"a\";\n", "GTF"),
        ("a\t2\t3\t60\t61\n", ".fai"),
        ("chr1\t0\t4\n", "BED"),
        ("g.fa\n/data/lost.fna.gz\n", "--input-list"),
    ] {
        folder.write("f", content);
        folder.refuses("build f -o x.sfs", 1, &[name, "--input-format plain"]);
        folder.run("build f -o x.sfs --input-format plain --alphabet bytes");
        assert_eq!(folder.run("extract x.sfs f"), content);
    }
}

#[test]
fn prose_that_resembles_a_format_is_indexed() {
    let folder = Folder::with(&[]);
    for prose in [
        "12 34\nare two numbers, and this is text\n",
        "chain of events\n",
        "Open genome.fa\nand look.\n",
        "year\t1990\t2000\n",
    ] {
        folder.write("f", prose);
        assert_eq!(folder.run("extract f f"), prose);
    }
    folder.write("f", ">P1;size=3\nMKV\nLL*\n");
    assert_eq!(folder.rows("count f VL --stats count"), "VL 1");
}

#[test]
fn a_list_names_inputs_here_or_beside_itself() {
    let folder = Folder::with(&[("a.fa", ">a\nACGT\n")]);
    std::fs::create_dir(folder.path("d")).unwrap();
    folder.write("d/b c.fa", ">b\nAAC\n");
    folder.write("d/list", "# strains\r\na.fa\r\nsecond\tb c.fa\r\n");
    folder.run("build --input-list d/list -o x.sfs");
    assert_eq!(
        folder.rows("count x.sfs AC --per-record --stats count"),
        "AC a 1; AC b 1"
    );
    folder.refuses("build --input-list d/list -o d/list", 2, &["overwrite"]);
    folder.write("d/list", "a.fa\nlost.fa\n");
    folder.refuses(
        "build --input-list d/list -o x.sfs",
        1,
        &["d/list:2", "lost.fa"],
    );
}

#[test]
fn a_dash_is_no_name_for_an_index() {
    let folder = Folder::with(&[("g.fa", ">a\nAC\n")]);
    folder.refuses("build g.fa -o -", 2, &["standard output"]);
    folder.refuses("join g.fa -o -", 2, &["standard output"]);
    assert_eq!(folder.names(), ["g.fa"]);
}

#[cfg(unix)]
#[test]
fn a_rebuilt_index_keeps_its_permissions() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::with(&[("g.fa", ">a\nAC\n")]);
    for line in ["build g.fa -o x.sfs", "join x.sfs -o y.sfs"] {
        let index = folder.path(&line[line.len() - 5..]);
        folder.run(line);
        for mode in [0o600, 0o664, 0o400] {
            std::fs::set_permissions(&index, PermissionsExt::from_mode(mode)).unwrap();
            folder.run(line);
            assert_eq!(index.metadata().unwrap().permissions().mode() & 0o777, mode);
        }
    }
}
