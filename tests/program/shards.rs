//! Joining: what is refused, and what may change without a rebuild.

use crate::Folder;

fn with_shards() -> Folder {
    let folder = Folder::with(&[
        ("a.fa", ">a\nACAC\n"),
        ("b.fa", ">b\nCACG\n"),
        ("c.fa", ">c\nAC\n"),
        ("w.txt", "1 2 3 4\n"),
        ("s.bed", "b\t0\t1\n"),
    ]);
    for name in ["a", "b", "c"] {
        drop(folder.run(&format!("build {name}.fa -o {name}.sfs")));
    }
    folder
}

#[test]
fn a_shard_is_added_by_one_join_and_the_set_may_move() {
    let folder = with_shards();
    assert!(
        folder
            .shell("mkdir -p set/parts && mv ?.sfs set/parts")
            .status
            .success()
    );
    folder.run("join set/parts/a.sfs set/parts/b.sfs -o set/all.sfs");
    folder.run("join set/all.sfs set/parts/c.sfs -o set/all.sfs");
    std::fs::rename(folder.path("set"), folder.path("moved")).unwrap();
    assert_eq!(
        folder.rows("count moved/all.sfs AC --at b:2-3 --stats count,first,last"),
        "AC 4 a:1-2 c:1-2; b:2-3 4 a:1-2 c:1-2"
    );
    assert_eq!(
        folder.run("extract moved/all.sfs c") + &folder.run("verify moved/all.sfs"),
        ">c\nAC\n"
    );
    let info: serde_json::Value =
        serde_json::from_str(&folder.run("info moved/all.sfs --json")).unwrap();
    assert_eq!(
        [&info["shards"], &info["records"], &info["letters"]],
        [3, 3, 10]
    );
    folder.refuses("frequent moved/all.sfs", 2, &["joined index"]);
}

#[test]
fn shards_that_differ_are_refused_with_the_difference() {
    let folder = with_shards();
    for (options, words) in [
        (
            "--alphabet protein",
            "alphabet: a.sfs has dna, and b.sfs has protein",
        ),
        ("--gap 1:5", "gaps: a.sfs has none, and b.sfs has 1:5"),
        ("--weights w.txt", "weights"),
        ("--within genes=s.bed", "\"genes\""),
        ("--no-lcp", "LCP"),
    ] {
        folder.run(&format!("build b.fa -o b.sfs {options}"));
        folder.refuses("join a.sfs b.sfs -o all.sfs", 1, &[words]);
    }
    folder.refuses("join a.sfs ./a.sfs -o all.sfs", 2, &["twice"]);
    folder.refuses("join a.sfs c.sfs -o a.sfs", 2, &["overwrite"]);
}

#[test]
fn a_missing_replaced_or_changed_shard_is_named() {
    let folder = with_shards();
    folder.run("join a.sfs b.sfs -o all.sfs");
    let mut changed = folder.read("b.sfs");
    changed[100] ^= 1;
    folder.write("b.sfs", changed);
    folder.refuses("verify all.sfs", 1, &["b.sfs", "damaged"]);
    folder.run("build c.fa -o b.sfs");
    folder.refuses(
        "count all.sfs A",
        1,
        &["b.sfs", "not the index that was joined"],
    );
    std::fs::remove_file(folder.path("b.sfs")).unwrap();
    folder.refuses("count all.sfs A", 1, &["b.sfs"]);
    folder.run("build b.fa -o b.sfs --threads 1");
    assert_eq!(folder.rows("count all.sfs A --stats count"), "A 3");
}
