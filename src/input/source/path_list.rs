//! A list of input files: a path a line, or a name and a path with a tab or a comma between them.

use std::path::{Path, PathBuf};

use crate::escape::{quoted, shown_path};
use crate::input::bytes::stream::{Stream, Watch, extension_of};
use crate::input::table::fields::{bare, for_each_line};
use crate::input::table::lines::{Lines, content_lines, decoded_head, is_comment};
use crate::{Error, Result};

pub const SEQUENCE_EXTENSIONS: [&str; 14] = [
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

/// One line of a list.
pub struct Listed {
    pub name: Option<Vec<u8>>,
    pub path: PathBuf,
    /// As `list:line`.
    pub place: String,
}

pub fn read_list(list: &Path) -> Result<Vec<Listed>> {
    let label = shown_path(list);
    let mut all = Vec::new();
    let mut is_first = true;
    let mut lines = Lines::new(Stream::open(list, &Watch::default())?);
    for_each_line(&mut lines, |line, number| {
        let line = line.trim_ascii();
        if line.iter().all(|&byte| byte == b',') || is_comment(line) {
            return Ok(());
        }
        if std::mem::take(&mut is_first) && is_header(line, list) {
            return Ok(());
        }
        let (name, path) = parse_line(line, list)?;
        all.push(Listed {
            name,
            path,
            place: format!("{label}:{number}"),
        });
        Ok(())
    })?;
    if all.is_empty() {
        return Err(Error::input(format_args!(
            "{label}: the list names no file"
        )));
    }
    Ok(all)
}

/// A line that names a file is a path, whatever commas it has.
fn cells_of<'l>(line: &'l [u8], list: &Path) -> Vec<&'l [u8]> {
    let has_commas = !line.contains(&b'\t') && find(bare(line), list).is_none();
    let separator = if has_commas { b',' } else { b'\t' };
    let cells = line.split(|&byte| byte == separator).map(bare);
    cells.filter(|cell| !cell.is_empty()).collect()
}

/// Bare words that name no file.
fn is_header(line: &[u8], list: &Path) -> bool {
    let names_a_file = cells_of(line, list)
        .iter()
        .any(|cell| find(cell, list).is_some());
    !names_a_file && !line.iter().any(|byte| b"/.".contains(byte))
}

fn parse_line(line: &[u8], list: &Path) -> Result<(Option<Vec<u8>>, PathBuf)> {
    let (name, listed) = match cells_of(line, list)[..] {
        [listed] => (None, listed),
        [name, listed] => (Some(name.to_vec()), listed),
        _ => {
            return Err(Error::input(format_args!(
                "expected a path, or a name, a tab and a path, where a comma may stand for the tab; found {}",
                quoted(line)
            )));
        }
    };
    let Some(path) = find(listed, list) else {
        return Err(Error::input(format_args!(
            "there is no file {}, in the working directory or beside the list. A line is a path, or a name, a tab and a path.",
            quoted(listed)
        )));
    };
    Ok((name, path))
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
