//! Patterns that are given one by one, rather than in a file.

use std::path::Path;

use crate::alphabet::iupac_set;
use crate::escape::shown_path;
use crate::{Alphabet, Error, Result, Setting};

pub fn refuse_empty<T>(pattern: &[T]) -> Result<()> {
    if pattern.is_empty() {
        return Err(Error::usage("a pattern is empty"));
    }
    Ok(())
}

/// A shell's `*.fa` easily puts a second file among the patterns.
pub fn refuse_file_name(typed: &[u8], alphabet: Alphabet) -> Result<()> {
    if alphabet == Alphabet::Dna && typed.iter().all(|&byte| iupac_set(byte) != 0) {
        return Ok(());
    }
    let text = String::from_utf8_lossy(typed);
    let path = Path::new(&*text);
    if !path.exists() || path.is_dir() {
        return Ok(());
    }
    Err(Error::usage(format_args!(
        "{} is a file, not a pattern. Read patterns from it with {}, or index several files together with {}.",
        shown_path(path),
        Setting::PatternFile.mention(),
        Setting::Build.mention()
    )))
}
