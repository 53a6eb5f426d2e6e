//! Byte streams that move to a nameless temporary file when they grow.
//!
//! The system deletes a nameless file when the process ends, however it ends.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::escape::shown_path;
use crate::stop::Brake;
use crate::{Error, Result, Setting};

/// Where spools overflow to. The default keeps everything in memory.
#[derive(Clone, Default)]
pub struct Scratch {
    folder: Option<Arc<Path>>,
    buffer_bytes: usize,
    /// Every read of a spool watches it.
    pub brake: Brake,
}

impl Scratch {
    /// Spools that hold about `buffer_bytes` in memory and the rest in `folder`.
    pub fn in_folder(folder: &Path, buffer_bytes: usize) -> Result<Self> {
        let scratch = Self {
            folder: Some(folder.into()),
            buffer_bytes,
            brake: Brake::default(),
        };
        tempfile::tempfile_in(folder).map_err(|cause| scratch.error(cause))?;
        Ok(scratch)
    }

    pub fn spool(&self) -> Spool {
        let limit = match self.folder {
            Some(_) => self.buffer_bytes,
            None => usize::MAX,
        };
        Spool {
            scratch: self.clone(),
            limit,
            file: None,
            spilled: 0,
            tail: Vec::new(),
        }
    }

    fn error(&self, cause: io::Error) -> Error {
        let folder = self.folder.as_deref().map(shown_path).unwrap_or_default();
        let setting = Setting::TempDir.mention();
        Error::io(
            format_args!("temporary file in {folder} ({setting} moves them)"),
            cause,
        )
    }
}

pub struct Spool {
    scratch: Scratch,
    limit: usize,
    file: Option<File>,
    /// Bytes in the file. `tail` follows them.
    spilled: u64,
    tail: Vec<u8>,
}

impl Spool {
    pub fn len(&self) -> u64 {
        self.spilled + self.tail.len() as u64
    }

    #[inline]
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        if self.tail.len() + bytes.len() > self.limit {
            return self.spill(bytes).map_err(|cause| self.scratch.error(cause));
        }
        self.tail.extend_from_slice(bytes);
        Ok(())
    }

    #[inline]
    pub fn push_word(&mut self, word: u64) -> Result<()> {
        self.push(&word.to_le_bytes())
    }

    #[cold]
    fn spill(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.file.is_none()
            && let Some(folder) = &self.scratch.folder
        {
            self.file = Some(tempfile::tempfile_in(folder)?);
        }
        let file = self
            .file
            .as_mut()
            .expect("only a spool with a folder has a limit");
        file.seek(SeekFrom::Start(self.spilled))?;
        file.write_all(&self.tail)?;
        file.write_all(bytes)?;
        self.spilled += (self.tail.len() + bytes.len()) as u64;
        self.tail.clear();
        Ok(())
    }

    /// Appends `bytes` if `offset` is the end, and otherwise overwrites an earlier push of that size.
    pub fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        if offset == self.len() {
            return self.push(bytes);
        }
        match (offset.checked_sub(self.spilled), &mut self.file) {
            (Some(start), _) => self.tail[start as usize..][..bytes.len()].copy_from_slice(bytes),
            (None, file) => {
                let file = file.as_mut().expect("some bytes have spilled");
                let written = file
                    .seek(SeekFrom::Start(offset))
                    .and_then(|_| file.write_all(bytes));
                written.map_err(|cause| self.scratch.error(cause))?;
            }
        }
        Ok(())
    }

    /// Fills `out` from `offset`. Reading moves the file's cursor, so one thread reads at a time.
    pub fn read_at(&self, offset: u64, out: &mut [u8]) -> Result<()> {
        self.scratch.brake.check()?;
        let in_file = self.spilled.saturating_sub(offset).min(out.len() as u64);
        let (head, rest) = out.split_at_mut(in_file as usize);
        if !head.is_empty()
            && let Some(mut file) = self.file.as_ref()
        {
            let read = file
                .seek(SeekFrom::Start(offset))
                .and_then(|_| file.read_exact(head));
            read.map_err(|cause| self.scratch.error(cause))?;
        }
        let start = offset.saturating_sub(self.spilled) as usize;
        rest.copy_from_slice(&self.tail[start..start + rest.len()]);
        Ok(())
    }

    /// Calls `visit` with all the bytes, a block at a time.
    pub fn for_each_block(&self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut reader = self.reader();
        loop {
            let block = reader.take_bytes(u64::MAX)?;
            if block.is_empty() {
                return Ok(());
            }
            visit(block)?;
        }
    }

    pub fn reader(&self) -> SpoolReader<'_> {
        self.range_reader(0..self.len(), 1 << 16)
    }

    /// `block_bytes` is a multiple of 8.
    pub fn range_reader(&self, range: Range<u64>, block_bytes: usize) -> SpoolReader<'_> {
        SpoolReader {
            spool: self,
            unread: range,
            block_bytes,
            block: Vec::new(),
            at: 0,
        }
    }
}

pub struct SpoolReader<'a> {
    spool: &'a Spool,
    unread: Range<u64>,
    block_bytes: usize,
    block: Vec<u8>,
    at: usize,
}

impl SpoolReader<'_> {
    /// Up to `most` more bytes; none at the end.
    #[inline]
    pub fn take_bytes(&mut self, most: u64) -> Result<&[u8]> {
        if self.at == self.block.len() {
            self.refill()?;
        }
        let start = self.at;
        self.at += most.min((self.block.len() - start) as u64) as usize;
        Ok(&self.block[start..self.at])
    }

    fn refill(&mut self) -> Result<()> {
        let len = (self.unread.end - self.unread.start).min(self.block_bytes as u64);
        self.block.resize(len as usize, 0);
        self.spool.read_at(self.unread.start, &mut self.block)?;
        self.unread.start += len;
        self.at = 0;
        Ok(())
    }

    /// The next `N` words of a spool that holds only words.
    #[inline]
    pub fn words<const N: usize>(&mut self) -> Result<Option<[u64; N]>> {
        let mut words = [0; N];
        for word in &mut words {
            let Some(bytes) = self.take_bytes(8)?.first_chunk() else {
                return Ok(None);
            };
            *word = u64::from_le_bytes(*bytes);
        }
        Ok(Some(words))
    }
}

impl Read for SpoolReader<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let bytes = self
            .take_bytes(out.len() as u64)
            .map_err(io::Error::other)?;
        out[..bytes.len()].copy_from_slice(bytes);
        Ok(bytes.len())
    }
}
