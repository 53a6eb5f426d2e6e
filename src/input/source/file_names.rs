//! The names that inputs have as files of an index.

use std::collections::HashMap;
use std::path::{Component, Path};

use super::Source;
use super::path_list::SEQUENCE_EXTENSIONS;
use crate::input::bytes::stream::COMPRESSED;

const OTHER_EXTENSIONS: [&str; 11] = [
    "mfa", "frn", "pep", "seq", "genbank", "gpff", "dat", "txt", "matrix", "gff", "gff3",
];
/// The name of records in memory.
const MEMORY: &[u8] = b"memory";

/// `name` without its extension, if that is one of these.
fn without<'n>(name: &'n [u8], extensions: &[&str]) -> Option<&'n [u8]> {
    let dot = memchr::memrchr(b'.', name).filter(|&dot| dot > 0)?;
    let is_same = |known: &&str| known.as_bytes().eq_ignore_ascii_case(&name[dot + 1..]);
    extensions.iter().any(is_same).then_some(&name[..dot])
}

/// The base name less the extensions of its compression and format. Other dots stay, since
/// accessions have them.
fn stem(mut name: &[u8]) -> &[u8] {
    while let Some(shorter) = without(name, &COMPRESSED) {
        name = shorter;
    }
    without(name, &SEQUENCE_EXTENSIONS)
        .or(without(name, &OTHER_EXTENSIONS))
        .unwrap_or(name)
}

struct Name<'a> {
    folders: Vec<&'a [u8]>,
    /// How many of the last folders it has.
    kept: usize,
    base: &'a [u8],
    /// The base name or its stem.
    last: &'a [u8],
}

impl<'a> Name<'a> {
    fn of(source: &'a Source) -> Self {
        match (&source.name, source.path()) {
            (Some(name), _) => Self::fixed(name),
            (None, Some(path)) if path == Path::new("-") => Self::fixed(b"stdin"),
            (None, Some(path)) => Self::of_path(path),
            (None, None) => Self::fixed(MEMORY),
        }
    }

    fn fixed(name: &'a [u8]) -> Self {
        Self {
            folders: Vec::new(),
            kept: 0,
            base: name,
            last: name,
        }
    }

    fn of_path(path: &'a Path) -> Self {
        let mut folders = Vec::new();
        for part in path.components() {
            if matches!(part, Component::Normal(_) | Component::ParentDir) {
                folders.push(part.as_os_str().as_encoded_bytes());
            }
        }
        let base = folders.pop().unwrap_or_default();
        Self {
            folders,
            kept: 0,
            base,
            last: stem(base),
        }
    }

    fn spelled(&self) -> Vec<u8> {
        let folders = &self.folders[self.folders.len() - self.kept..];
        [folders, &[self.last]].concat().join(&b'/')
    }
}

/// Whether `later` is a record in memory that is part of the same file as `earlier`.
pub fn are_one_file(earlier: &Source, later: &Source) -> bool {
    let is_nameless = |source: &Source| source.name.is_none() && source.path().is_none();
    is_nameless(earlier) && is_nameless(later)
}

/// A name for each file, which is given by its first source.
pub fn file_names<'a>(sources: impl Iterator<Item = &'a Source>) -> Vec<Vec<u8>> {
    let mut all: Vec<Name> = sources.map(Name::of).collect();
    tell_apart(&mut all);
    all.iter().map(Name::spelled).collect()
}

/// Those that share a name take one more folder, until they differ or have none left. Only then do
/// they take their extensions.
fn tell_apart(all: &mut [Name]) {
    loop {
        let mut sharing: HashMap<Vec<u8>, Vec<&mut Name>> = HashMap::new();
        for name in &mut *all {
            sharing.entry(name.spelled()).or_default().push(name);
        }
        let mut has_changed = false;
        for names in sharing.values_mut().filter(|names| names.len() > 1) {
            let folders_differ = names.iter().any(|name| name.folders != names[0].folders);
            let bases_differ = names.iter().any(|name| name.base != names[0].base);
            let takes_folder =
                folders_differ && names.iter().any(|name| name.kept < name.folders.len());
            for name in names {
                if takes_folder && name.kept < name.folders.len() {
                    name.kept += 1;
                    has_changed = true;
                } else if !takes_folder && bases_differ && name.last != name.base {
                    name.last = name.base;
                    has_changed = true;
                }
            }
        }
        if !has_changed {
            return;
        }
    }
}
