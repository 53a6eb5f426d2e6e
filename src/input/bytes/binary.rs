//! A binary file that is read at offsets which it gives itself.
//!
//! Every length is checked against the file before it is allocated, and no more bytes are read
//! than the file has, so damaged offsets cannot make a reader loop.

use std::cell::Cell;

use super::stream::Stream;
use crate::sys::spool::{Scratch, Spool};
use crate::{Error, Result};

pub struct Binary {
    format: &'static str,
    bytes: Spool,
    big_endian: bool,
    /// Bytes that may still be read.
    allowance: Cell<u64>,
}

/// In either byte order.
pub fn has_magic(head: &[u8], magic: u32) -> bool {
    head.starts_with(&magic.to_le_bytes()) || head.starts_with(&magic.to_be_bytes())
}

impl Binary {
    /// Copies the stream, since a pipe or a compressed file gives no random access.
    pub fn new(
        stream: Stream,
        format: &'static str,
        magic: u32,
        scratch: &Scratch,
    ) -> Result<Self> {
        let big_endian = stream.head.starts_with(&magic.to_be_bytes());
        let mut bytes = scratch.spool();
        stream.for_each_block(|block| bytes.push(block))?;
        Ok(Self {
            format,
            allowance: bytes.len().into(),
            bytes,
            big_endian,
        })
    }

    pub fn len(&self) -> u64 {
        self.bytes.len()
    }

    pub fn damaged(&self, why: &str) -> Error {
        Error::input(format_args!(
            "the {} file is cut short or damaged: {why}",
            self.format
        ))
    }

    pub fn read(&self, offset: u64, len: u64) -> Result<Vec<u8>> {
        if offset.saturating_add(len) > self.len() || len > self.allowance.get() {
            return Err(self.damaged("a part claims more bytes than the file holds"));
        }
        self.allowance.set(self.allowance.get() - len);
        let mut bytes = vec![0; len as usize];
        self.bytes.read_at(offset, &mut bytes)?;
        Ok(bytes)
    }

    pub fn number(&self, bytes: &[u8]) -> u64 {
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        if self.big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        }
    }

    pub fn number_at(&self, offset: u64, len: u64) -> Result<u64> {
        Ok(self.number(&self.read(offset, len)?))
    }
}
