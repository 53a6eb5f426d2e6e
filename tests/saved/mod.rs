//! Finds the files under `golden/`.

use std::path::{Path, PathBuf};

pub fn golden(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/golden")
        .join(name)
}

pub fn saved_files(extension: &str) -> Vec<PathBuf> {
    let entries = |folder: PathBuf| {
        folder
            .read_dir()
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path())
    };
    let mut files: Vec<_> = entries(golden(""))
        .flat_map(entries)
        .filter(|file| file.extension().is_some_and(|own| own == extension))
        .collect();
    files.sort();
    assert!(!files.is_empty());
    files
}
