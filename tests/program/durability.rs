//! An index is whole or absent, whatever happens to its build.
#![cfg(unix)]

use std::process::Stdio;
use std::time::Instant;

use crate::{Folder, random_dna};

fn folder_with_old_index() -> (Folder, Vec<u8>) {
    let folder = Folder::with(&[
        ("old.fa", ">old\nACGT\n"),
        ("new.fa", &format!(">new\n{}\n", random_dna(1, 1_000_000))),
    ]);
    folder.run("build old.fa -o x.sfs");
    let old = folder.read("x.sfs");
    (folder, old)
}

#[test]
fn a_build_killed_at_any_point_leaves_the_old_index_and_nothing_else() {
    let (folder, old) = folder_with_old_index();
    let started = Instant::now();
    folder.run("build new.fa -o whole.sfs");
    let duration = started.elapsed();
    let new = folder.read("whole.sfs");
    let before = folder.names();
    let mut interrupted = 0;
    for twelfth in 0..12 {
        folder.write("x.sfs", &old);
        let mut build = folder
            .command("build new.fa -o x.sfs")
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(duration * twelfth / 12);
        build.kill().and_then(|()| build.wait()).unwrap();
        interrupted += usize::from(folder.read("x.sfs") == old);
        assert!([&old, &new].contains(&&folder.read("x.sfs")));
        // Between the link and the rename, the finished index has a hidden name for an instant.
        for name in folder.names().iter().filter(|name| !before.contains(name)) {
            assert!(
                name.starts_with(".sufstat-") && folder.read(name) == new,
                "{name} is left over"
            );
        }
    }
    assert!(interrupted > 0);
}

#[test]
fn a_write_that_fails_is_a_clear_error_and_changes_nothing() {
    let (folder, old) = folder_with_old_index();
    let before = folder.names();
    // A limit on file sizes fails a write as a full disk does: first the letters' spool, then the index.
    for (kibibytes, place) in [(200, "temporary file in ."), (1100, "x.sfs")] {
        let output = folder.shell(&format!(
            "trap '' XFSZ; ulimit -f {kibibytes}; sufstat build new.fa -o x.sfs --sample 4"
        ));
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1)
                && message.contains(place)
                && message.contains("File too large"),
            "{message}"
        );
        assert_eq!(
            (folder.read("x.sfs"), folder.names()),
            (old.clone(), before.clone())
        );
    }
    folder.refuses("build new.fa -o x.sfs --temp-dir absent", 1, &["absent"]);
    folder.refuses("build new.fa -o absent/x.sfs", 1, &["absent/x.sfs"]);
}

#[test]
fn a_build_never_overwrites_an_input_under_any_name() {
    let folder = Folder::with(&[("g.fa", ">r\nAC\n"), ("w.txt", "1 2\n")]);
    std::os::unix::fs::symlink("g.fa", folder.path("link")).unwrap();
    folder.refuses("build g.fa -o link", 2, &["overwrite"]);
    folder.refuses("build g.fa --weights w.txt -o w.txt", 2, &["overwrite"]);
    assert_eq!(
        folder.shell("sufstat build - -o g.fa <g.fa").status.code(),
        Some(2)
    );
    assert_eq!(folder.read("g.fa"), b">r\nAC\n");
}
