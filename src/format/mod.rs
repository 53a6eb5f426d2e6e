//! The container that every saved file uses: a header, named sections, a directory.
//!
//! `docs/format.md` gives the bytes. Opening checks the header and the directory; `verify`
//! checks the rest.

pub mod meta;

mod writer;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use bytemuck::Pod;
use bytes::{Buf, Bytes};
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

pub use writer::Writer;

use crate::escape::shown_path;
use crate::sys::map::{Buffer, map_file};
use crate::{Error, ErrorKind, Result, Setting};

pub const MAGIC: [u8; 8] = *b"\x89SFS\r\n\x1a\n";
/// The version that is written, but for a repetitive index. Older releases can read it.
pub const VERSION: u32 = 2;
/// That of a repetitive index. Every earlier one is read too.
pub const NEWEST_VERSION: u32 = 3;
const HEADER_BYTES: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Index = 1,
    Joined = 2,
    Answers = 3,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Mapped,
    /// Read into memory of the process's own, on huge pages where the system has them.
    Loaded,
}

#[derive(Clone)]
struct Section {
    offset: u64,
    len: u64,
    checksum: u64,
}

pub struct Container {
    /// The file's name in messages.
    pub label: String,
    /// Where it is saved, if it is.
    pub path: Option<PathBuf>,
    pub access: Access,
    pub version: u32,
    pub kind: Kind,
    /// The directory's checksum, which depends on every section's content.
    pub identity: u64,
    bytes: Bytes,
    sections: BTreeMap<String, Section>,
    directory_offset: u64,
}

impl Container {
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_with(path, Access::Mapped)
    }

    pub fn open_with(path: &Path, access: Access) -> Result<Self> {
        let label = shown_path(path);
        let failed = |cause| Error::io(&label, cause);
        if !path.metadata().map_err(failed)?.is_file() {
            return Err(failed(std::io::Error::other(
                "not a regular file, so it cannot be mapped",
            )));
        }
        let mut file = File::open(path).map_err(failed)?;
        let mapped = file
            .metadata()
            .and_then(|about| map_file(&file, about.len()))
            .map_err(failed)?;
        let mut container = Self::parse(mapped, label.clone())?;
        if access == Access::Loaded {
            let mut copy = Buffer::zeroed(container.bytes.len())?;
            file.read_exact(&mut copy).map_err(failed)?;
            container = Self::parse(copy.freeze(), label)?;
        }
        container.path = Some(path.to_owned());
        container.access = access;
        Ok(container)
    }

    /// `bytes` must start at a multiple of 64.
    pub fn parse(bytes: Bytes, label: String) -> Result<Self> {
        let refuse = |why: &str| Error::new(ErrorKind::Damaged, format_args!("{label}: {why}"));
        let damaged = |why: &str| Error::damaged(&label, why);
        if !bytes.starts_with(&MAGIC) {
            let build = Setting::Build.mention();
            return Err(refuse(&format!("not a sufstat index; {build} makes one")));
        }
        let header = bytes
            .get(..HEADER_BYTES)
            .ok_or_else(|| damaged("cut inside its header"))?;
        let mut fields = &header[MAGIC.len()..];
        let version = fields.get_u32_le();
        let kind = fields.get_u32_le();
        let len = fields.get_u64_le();
        let directory_offset = fields.get_u64_le();
        let identity = fields.get_u64_le();
        let checksum = fields.get_u64_le();

        if checksum != xxh3_64(&header[..HEADER_BYTES - 8]) {
            return Err(damaged("the header fails its checksum"));
        }
        if !(1..=NEWEST_VERSION).contains(&version) {
            return Err(refuse(&format!(
                "format version {version}, but this sufstat reads 1 to {NEWEST_VERSION}; upgrade sufstat"
            )));
        }
        if len != bytes.len() as u64 {
            return Err(damaged(&format!(
                "{} bytes long, expected {len}",
                bytes.len()
            )));
        }
        let kinds = [Kind::Index, Kind::Joined, Kind::Answers];
        let kind = kinds.into_iter().find(|&known| known as u32 == kind);
        let kind = kind.ok_or_else(|| refuse("an unknown kind of file; upgrade sufstat"))?;
        let sections = (bytes.get(directory_offset as usize..))
            .filter(|directory| xxh3_64(directory) == identity)
            .and_then(|directory| parse_directory(directory, directory_offset))
            .ok_or_else(|| damaged("the directory fails its checksum"))?;
        Ok(Self {
            label,
            path: None,
            access: Access::Loaded,
            version,
            kind,
            identity,
            bytes,
            sections,
            directory_offset,
        })
    }

    pub fn len(&self) -> u64 {
        self.bytes.len() as u64
    }

    pub fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::damaged(&self.label, cause)
    }

    pub fn has(&self, name: &str) -> bool {
        self.sections.contains_key(name)
    }

    pub fn section(&self, name: &str) -> Result<Bytes> {
        let missing = || self.damaged(format_args!("section {name} is missing"));
        let section = self.sections.get(name).ok_or_else(missing)?;
        Ok(self
            .bytes
            .slice(section.offset as usize..(section.offset + section.len) as usize))
    }

    /// A section that can be read in place as a slice of `T`.
    pub fn section_of<T: Pod>(&self, name: &str) -> Result<Bytes> {
        let bytes = self.section(name)?;
        if bytemuck::try_cast_slice::<u8, T>(&bytes).is_err() {
            return Err(self.damaged(format_args!("section {name} is misplaced")));
        }
        Ok(bytes)
    }

    /// A section, once it has passed its checksum.
    pub fn checked_section(&self, name: &str) -> Result<Bytes> {
        let bytes = self.section(name)?;
        if xxh3_64(&bytes) != self.sections[name].checksum {
            return Err(self.damaged(format_args!("section {name:?} fails its checksum")));
        }
        Ok(bytes)
    }

    pub fn meta<T: DeserializeOwned>(&self) -> Result<T> {
        serde_json::from_slice(&self.checked_section("meta")?).map_err(|cause| self.damaged(cause))
    }

    pub fn section_sizes(&self) -> impl Iterator<Item = (&str, u64)> {
        self.sections
            .iter()
            .map(|(name, section)| (name.as_str(), section.len))
    }

    /// Checks every byte that opening did not: the sections and the padding between them.
    pub fn verify(&self) -> Result<()> {
        let mut spans = vec![(self.directory_offset, self.len())];
        for (name, section) in &self.sections {
            self.checked_section(name)?;
            spans.push((section.offset, section.offset + section.len));
        }
        spans.sort_unstable();
        let mut at = HEADER_BYTES;
        for (start, end) in spans {
            let padding = self.bytes.get(at..start as usize);
            if padding.is_none_or(|padding| padding.iter().any(|&byte| byte != 0)) {
                return Err(self.damaged(format_args!("the padding at byte {at} has changed")));
            }
            at = end as usize;
        }
        Ok(())
    }
}

fn parse_directory(mut bytes: &[u8], end: u64) -> Option<BTreeMap<String, Section>> {
    let mut sections = BTreeMap::new();
    while !bytes.is_empty() {
        let name_len = bytes.try_get_u8().ok()?;
        let name = str::from_utf8(bytes.split_off(..name_len.into())?).ok()?;
        let section = Section {
            offset: bytes.try_get_u64_le().ok()?,
            len: bytes.try_get_u64_le().ok()?,
            checksum: bytes.try_get_u64_le().ok()?,
        };
        if section.offset.checked_add(section.len)? > end {
            return None;
        }
        sections.insert(name.to_owned(), section);
    }
    Some(sections)
}
