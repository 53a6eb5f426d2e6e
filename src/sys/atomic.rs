//! An output file that has no name until it is whole, so that no kill can leave half of one.

use std::fs::File;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use crate::escape::shown_path;
use crate::{Error, Result};

pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Fails if `output` is one of `inputs`, under whatever name.
pub fn refuse_overwriting<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let Some(target) = identity(output) else {
        return Ok(());
    };
    for input in inputs {
        let file = if input == Path::new("-") {
            Path::new("/dev/stdin")
        } else {
            input
        };
        if identity(file).as_ref() == Some(&target) {
            return Err(Error::usage(format_args!(
                "{}: the output would overwrite the input {}; choose another name",
                shown_path(output),
                shown_path(input)
            )));
        }
    }
    Ok(())
}

#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|about| (about.dev(), about.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}

pub struct AtomicFile {
    pub file: File,
    /// None for a file that is never to have a name.
    target: Option<PathBuf>,
}

impl AtomicFile {
    pub fn create(target: &Path) -> io::Result<Self> {
        // Renaming over a link or a device would replace it rather than write through it.
        let target = target
            .canonicalize()
            .unwrap_or_else(|_| end_of_links(target));
        if target.metadata().is_ok_and(|about| !about.is_file()) {
            return Err(io::Error::other("exists and is not a regular file"));
        }
        let folder = folder_of(&target);
        let file = linkable_in(folder).or_else(|_| tempfile::tempfile_in(folder))?;
        Ok(Self {
            file,
            target: Some(target),
        })
    }

    pub fn nameless(folder: &Path) -> io::Result<Self> {
        Ok(Self {
            file: tempfile::tempfile_in(folder)?,
            target: None,
        })
    }

    /// Gives the file its name, replacing any old one in a single step.
    pub fn commit(mut self) -> io::Result<()> {
        let Some(target) = &self.target else {
            return Ok(());
        };
        keep_access(&self.file, target)?;
        sync(&self.file)?;
        let folder = folder_of(target);
        if link(&self.file, target).is_err() {
            let mut names = tempfile::Builder::new();
            names.prefix(".sufstat-");
            let named = match names.make_in(folder, |path| link(&self.file, path)) {
                Ok(linked) => linked.into_temp_path(),
                // This file system cannot name a nameless file, so copy it.
                Err(_) => {
                    let mut copy = names.make_in(folder, |path| File::create_new(path))?;
                    keep_access(copy.as_file(), target)?;
                    self.file.rewind()?;
                    io::copy(&mut self.file, copy.as_file_mut())?;
                    sync(copy.as_file())?;
                    copy.into_temp_path()
                }
            };
            named.persist(target)?;
        }
        // Not every system can sync a folder, and the index is whole either way.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// Where a file that does not exist yet would be made.
fn end_of_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(next) = path.read_link() else {
            break;
        };
        path = folder_of(&path).join(next);
    }
    path
}

fn sync(file: &File) -> io::Result<()> {
    let synced = file.sync_all();
    // On macOS that asks for `F_FULLFSYNC`, which some file systems lack.
    #[cfg(unix)]
    if cfg!(target_vendor = "apple") && synced.is_err() {
        return Ok(rustix::fs::fsync(file)?);
    }
    synced
}

/// Gives `file` the permissions of the one that it replaces, so that a private index stays private.
fn keep_access(file: &File, replaced: &Path) -> io::Result<()> {
    let Ok(old) = replaced.metadata() else {
        return Ok(());
    };
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only a member of the group may give a file to it.
        let _ = fchown(file, None, Some(old.gid()));
    }
    // Some file systems have no permissions to set, and give every file the same.
    if file.metadata()?.permissions() == old.permissions() {
        return Ok(());
    }
    file.set_permissions(old.permissions())
}

#[cfg(target_os = "linux")]
fn linkable_in(folder: &Path) -> io::Result<File> {
    use rustix::fs::{Mode, OFlags, open};
    let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
    Ok(open(folder, flags, Mode::from_raw_mode(0o666))?.into())
}

#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    use std::os::fd::AsRawFd;
    let source = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(linkat(CWD, source, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn linkable_in(_: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
