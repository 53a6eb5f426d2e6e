//! The sequence files that a folder stands for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::escape::shown_path;
use crate::event::Listener;
use crate::input::bytes::stream::{Stream, Watch, extension_of};
use crate::input::sequence::gff::skip_features;
use crate::input::table::lines::Lines;
use crate::{Error, Result};

const GFF: &[&str] = &["gff", "gff3"];
/// One genome often comes in several forms, so a folder gives only the first kind that it has.
const KINDS: [&[&str]; 7] = [
    &["fa", "fna", "fasta", "fas", "fsa"],
    &["2bit"],
    &["gb", "gbk", "gbff", "genbank"],
    &["embl"],
    GFF,
    &["fq", "fastq"],
    &["faa"],
];

#[derive(Default)]
struct Walk {
    taken: Vec<PathBuf>,
    left_out: Vec<PathBuf>,
    /// Links may lead to a folder twice.
    seen: HashSet<PathBuf>,
}

/// Those in and under it, in the order of their paths.
pub fn files_in(folder: &Path, listener: &Listener) -> Result<Vec<PathBuf>> {
    let mut walk = Walk::default();
    walk.visit(folder)?;
    walk.taken.sort();
    let label = shown_path(folder);
    let some = |paths: &[PathBuf]| match paths.iter().min() {
        Some(first) => format!("{} file(s), such as {}", paths.len(), shown_path(first)),
        None => "none".into(),
    };
    let left_out = some(&walk.left_out);
    if walk.taken.is_empty() {
        return Err(Error::input(format_args!(
            "{label}: the folder has no file with the extension of a sequence file, such as .fa; left out {left_out}"
        )));
    }
    listener.note(format_args!(
        "{label}: took {}; left out {left_out}",
        some(&walk.taken)
    ));
    Ok(walk.taken)
}

impl Walk {
    fn visit(&mut self, folder: &Path) -> Result<()> {
        let failed = |cause| Error::io(shown_path(folder), cause);
        if !self.seen.insert(folder.canonicalize().map_err(failed)?) {
            return Ok(());
        }
        let mut paths = Vec::new();
        for entry in folder.read_dir().map_err(failed)? {
            paths.push(entry.map_err(failed)?.path());
        }
        paths.sort();
        let mut files = Vec::new();
        for path in paths {
            if is_left_out(&path) {
                self.left_out.push(path);
            } else if path.is_dir() {
                self.visit(&path)?;
            } else {
                files.push(path);
            }
        }
        for kind in KINDS {
            let before = self.taken.len();
            self.taken
                .extend(files.extract_if(.., |path| is_of_kind(path, kind)));
            if self.taken.len() > before {
                break;
            }
        }
        self.left_out.extend(files);
        Ok(())
    }
}

/// Hidden files, and the genes that NCBI puts beside a genome.
fn is_left_out(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.')
        || name.starts_with("rna.fna")
        || name.contains("cds_from_genomic")
        || name.contains("rna_from_genomic")
}

fn is_of_kind(path: &Path, kind: &[&str]) -> bool {
    kind.contains(&&*extension_of(&path.to_string_lossy()))
        && (kind != GFF || may_have_sequences(path))
}

/// A file that cannot be read is taken, so that the build reports it.
fn may_have_sequences(path: &Path) -> bool {
    let stream = Stream::open(path, &Watch::default());
    let features = stream.and_then(|stream| skip_features(&mut Lines::new(stream)));
    !features.is_ok_and(|features| !features.are_followed_by_sequences)
}
