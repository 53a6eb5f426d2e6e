//! A list of input files: a path a line, or a name, a tab and a path.

use std::path::{Path, PathBuf};

use super::lines::{Lines, content_lines, decoded_head};
use super::rows::{bare, for_each_row};
use super::stream::{Stream, Watch, extension_of};
use crate::escape::{quoted, shown_path};
use crate::{Error, Result};

const SEQUENCE_EXTENSIONS: [&str; 14] = [
    "fa", "fasta", "fna", "faa", "fas", "ffn", "fsa", "fq", "fastq", "2bit", "gb", "gbk", "gbff",
    "embl",
];

fn path_in(line: &[u8]) -> &[u8] {
    bare(line.rsplit(|&byte| byte == b'\t').next().unwrap_or(line))
}

#[cfg(unix)]
fn to_path(bytes: &[u8]) -> PathBuf {
    use std::os::unix::ffi::OsStrExt;
    std::ffi::OsStr::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn to_path(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

fn find(listed: &[u8], list: &Path) -> Option<PathBuf> {
    let path = to_path(listed);
    let beside = list.with_file_name(&path);
    [path, beside]
        .into_iter()
        .find(|path| path.exists() && !path.is_dir())
}

pub fn read_paths(list: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for_each_row(
        &mut Lines::new(Stream::open(list, &Watch::default())?),
        |line, _| {
            let listed = path_in(line);
            let Some(path) = find(listed, list) else {
                return Err(Error::input(format_args!(
                    "there is no file {}, in the working directory or beside the list",
                    quoted(listed)
                )));
            };
            paths.push(path);
            Ok(())
        },
    )?;
    if paths.is_empty() {
        return Err(Error::input(format_args!(
            "{}: the list names no file",
            shown_path(list)
        )));
    }
    Ok(paths)
}

/// Whether a plain file, which lies at `path`, is such a list.
pub fn is_path_list(stream: &Stream, path: &Path) -> bool {
    let names_a_file = |line: &[u8]| {
        let listed = path_in(line);
        let extension = extension_of(&String::from_utf8_lossy(listed));
        let looks_so = SEQUENCE_EXTENSIONS.contains(&&*extension)
            && (listed.contains(&b'/') || !listed.contains(&b' '));
        let has_path_signs = listed.contains(&b'.') || listed.contains(&b'/');
        looks_so || (has_path_signs && find(listed, path).is_some())
    };
    let head = decoded_head(stream);
    let lines: Vec<&[u8]> = content_lines(&head).take(20).collect();
    let named = lines.iter().filter(|line| names_a_file(line)).count();
    2 * named > lines.len()
}
