//! Writes a container, one section after another, to a file or to memory.

use std::collections::BTreeMap;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use bytes::{BufMut, Bytes};
use serde::Serialize;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::{Access, Container, HEADER_BYTES, Kind, MAGIC, Section, VERSION};
use crate::escape::shown_path;
use crate::sys::atomic::AtomicFile;
use crate::sys::map::{Buffer, map_file};
use crate::sys::spool::{Scratch, Spool};
use crate::{Error, Result};

enum Sink {
    File(AtomicFile),
    Memory(Vec<u8>),
}

pub struct Writer {
    sink: Sink,
    label: String,
    path: Option<PathBuf>,
    len: u64,
    sections: BTreeMap<String, Section>,
    /// Start and running checksum of the section being written.
    open_offset: u64,
    open_checksum: Xxh3,
    /// For the parts of sections that are made side by side.
    pub scratch: Scratch,
    pub version: u32,
}

impl Writer {
    pub fn to_file(path: &Path, scratch: Scratch) -> Result<Self> {
        let label = shown_path(path);
        let file = AtomicFile::create(path).map_err(|cause| Error::io(&label, cause))?;
        Ok(Self {
            path: Some(path.to_owned()),
            ..Self::new(Sink::File(file), label, scratch)?
        })
    }

    pub fn to_nameless_file(folder: &Path, scratch: Scratch) -> Result<Self> {
        let label = format!("temporary index in {}", shown_path(folder));
        let file = AtomicFile::nameless(folder).map_err(|cause| Error::io(&label, cause))?;
        Self::new(Sink::File(file), label, scratch)
    }

    pub fn to_memory(scratch: Scratch) -> Result<Self> {
        Self::new(
            Sink::Memory(Vec::new()),
            "the index in memory".into(),
            scratch,
        )
    }

    fn new(sink: Sink, label: String, scratch: Scratch) -> Result<Self> {
        let mut writer = Self {
            sink,
            label,
            path: None,
            len: 0,
            sections: BTreeMap::new(),
            open_offset: 0,
            open_checksum: Xxh3::new(),
            scratch,
            version: VERSION,
        };
        // The header comes last: until then the file is no index.
        writer.append(&[0; HEADER_BYTES])?;
        Ok(writer)
    }

    /// Starts a section at a multiple of `alignment`, which is at most 64.
    pub fn begin(&mut self, alignment: u64) -> Result<()> {
        let padding = self.len.next_multiple_of(alignment) - self.len;
        self.append(&[0; 64][..padding as usize])?;
        self.open_offset = self.len;
        self.open_checksum.reset();
        Ok(())
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.open_checksum.update(bytes);
        self.len += bytes.len() as u64;
        match &mut self.sink {
            Sink::File(out) => out
                .file
                .write_all(bytes)
                .map_err(|cause| Error::io(&self.label, cause))?,
            Sink::Memory(out) => out.extend_from_slice(bytes),
        }
        Ok(())
    }

    pub fn end(&mut self, name: &str) {
        let offset = self.open_offset;
        let checksum = self.open_checksum.digest();
        self.sections.insert(
            name.to_owned(),
            Section {
                offset,
                len: self.len - offset,
                checksum,
            },
        );
    }

    pub fn bytes(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.begin(8)?;
        self.append(bytes)?;
        self.end(name);
        Ok(())
    }

    pub fn spooled(&mut self, name: &str, spool: Spool) -> Result<()> {
        self.begin(8)?;
        spool.for_each_block(|block| self.append(block))?;
        self.end(name);
        Ok(())
    }

    pub fn meta(&mut self, meta: &impl Serialize) -> Result<()> {
        self.bytes(
            "meta",
            &serde_json::to_vec(meta).expect("metadata is plain numbers and strings"),
        )
    }

    /// Bytes written so far.
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn is_in_memory(&self) -> bool {
        matches!(self.sink, Sink::Memory(_))
    }

    /// A view of the sections in the first `len` bytes, for later phases of a build to read.
    pub fn snapshot(&self, len: u64) -> Result<Container> {
        let mut sections = self.sections.clone();
        sections.retain(|_, section| section.offset + section.len <= len);
        Ok(Container {
            label: self.label.clone(),
            path: None,
            access: Access::Loaded,
            version: self.version,
            kind: Kind::Index,
            identity: 0,
            bytes: self.contents(len)?,
            sections,
            directory_offset: len,
        })
    }

    fn contents(&self, len: u64) -> Result<Bytes> {
        match &self.sink {
            Sink::File(out) => {
                map_file(&out.file, len).map_err(|cause| Error::io(&self.label, cause))
            }
            Sink::Memory(out) => {
                let mut aligned = Buffer::zeroed(len as usize)?;
                aligned.copy_from_slice(&out[..len as usize]);
                Ok(aligned.freeze())
            }
        }
    }

    /// Completes the container, gives a file its name, and opens the result.
    pub fn finish(mut self, kind: Kind) -> Result<Container> {
        let mut directory = Vec::new();
        for (name, section) in &self.sections {
            directory.put_u8(u8::try_from(name.len()).expect("section names are short"));
            directory.put_slice(name.as_bytes());
            for field in [section.offset, section.len, section.checksum] {
                directory.put_u64_le(field);
            }
        }
        let directory_offset = self.len;
        self.append(&directory)?;
        let mut header = MAGIC.to_vec();
        header.put_u32_le(self.version);
        header.put_u32_le(kind as u32);
        for field in [self.len, directory_offset, xxh3_64(&directory)] {
            header.put_u64_le(field);
        }
        header.put_u64_le(xxh3_64(&header));
        let failed = |cause: io::Error| Error::io(&self.label, cause);
        match &mut self.sink {
            Sink::File(out) => out
                .file
                .rewind()
                .and_then(|()| out.file.write_all(&header))
                .map_err(failed)?,
            Sink::Memory(out) => out[..HEADER_BYTES].copy_from_slice(&header),
        }
        let bytes = self.contents(self.len)?;
        if let Sink::File(out) = self.sink {
            out.commit().map_err(failed)?;
        }
        Ok(Container {
            path: self.path,
            ..Container::parse(bytes, self.label)?
        })
    }
}
