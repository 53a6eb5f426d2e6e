//! Lists of occurrences as progressions, at a few bytes each, which overflow to disk.
//!
//! Neighbours at most half the substring's length apart are joined. Any such distance is the
//! substring's shortest period, so one list has one step.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::Result;
use crate::sys::spool::{Scratch, Spool};
use crate::text::progression::Progression;

const CHUNK_BYTES: usize = 1 << 13;

enum Chunk {
    Held(Vec<u8>),
    /// In a slot of `CHUNK_BYTES` in the file.
    Spilled {
        offset: u64,
        len: usize,
    },
}

/// Keeps chunks in memory while there is room, and the others in one file.
pub struct Store {
    room: i64,
    overflow: Spool,
    /// The offsets of slots that can be used again.
    free: Vec<u64>,
}

impl Store {
    pub fn new(scratch: &Scratch, room: u64) -> Self {
        Self {
            room: room.try_into().unwrap_or(i64::MAX),
            overflow: scratch.spool(),
            free: Vec::new(),
        }
    }

    #[cfg(test)]
    pub fn spilled_bytes(&self) -> u64 {
        self.overflow.len()
    }

    fn put(&mut self, mut bytes: Vec<u8>) -> Result<Chunk> {
        // One that is far from full stays, since it would waste its slot.
        if bytes.capacity() as i64 <= self.room || bytes.capacity() < CHUNK_BYTES / 8 {
            self.room -= bytes.capacity() as i64;
            return Ok(Chunk::Held(bytes));
        }
        let len = bytes.len();
        bytes.resize(CHUNK_BYTES, 0);
        let offset = self.free.pop().unwrap_or(self.overflow.len());
        self.overflow.write_at(offset, &bytes)?;
        Ok(Chunk::Spilled { offset, len })
    }

    fn read<'c>(&self, chunk: &'c Chunk) -> Result<Cow<'c, [u8]>> {
        match *chunk {
            Chunk::Held(ref bytes) => Ok(Cow::Borrowed(bytes)),
            Chunk::Spilled { offset, len } => {
                let mut bytes = vec![0; len];
                self.overflow.read_at(offset, &mut bytes)?;
                Ok(Cow::Owned(bytes))
            }
        }
    }

    fn release(&mut self, chunk: Chunk) {
        match chunk {
            Chunk::Held(bytes) => self.room += bytes.capacity() as i64,
            Chunk::Spilled { offset, .. } => self.free.push(offset),
        }
    }
}

pub struct List {
    chunks: SmallVec<[Chunk; 1]>,
    step: u64,
    /// Occurrences in all.
    pub count: u64,
}

impl List {
    /// Calls `visit` with the progressions, a chunk at a time, and frees them.
    pub fn drain(
        self,
        store: &mut Store,
        decoded: &mut Vec<Progression>,
        mut visit: impl FnMut(&[Progression], &mut Store) -> Result<()>,
    ) -> Result<()> {
        let mut last = 0;
        for chunk in self.chunks {
            last = decode(&store.read(&chunk)?, last, self.step, decoded);
            store.release(chunk);
            visit(decoded, store)?;
        }
        Ok(())
    }

    /// As `drain`, an occurrence at a time.
    pub fn drain_each(
        self,
        store: &mut Store,
        mut visit: impl FnMut(u64, &mut Store) -> Result<()>,
    ) -> Result<()> {
        self.drain(store, &mut Vec::new(), |progressions, store| {
            for progression in progressions {
                for start in progression.members() {
                    visit(start, store)?;
                }
            }
            Ok(())
        })
    }

    /// Calls `visit` with each progression, and keeps them.
    pub fn for_each(&self, store: &Store, mut visit: impl FnMut(Progression)) -> Result<()> {
        let mut decoded = Vec::new();
        let mut last = 0;
        for chunk in &self.chunks {
            last = decode(&store.read(chunk)?, last, self.step, &mut decoded);
            decoded.iter().copied().for_each(&mut visit);
        }
        Ok(())
    }

    pub fn discard(self, store: &mut Store) {
        for chunk in self.chunks {
            store.release(chunk);
        }
    }
}

/// Reads a chunk that follows the occurrence `last`, and gives its own last one.
fn decode(chunk: &[u8], mut last: u64, step: u64, decoded: &mut Vec<Progression>) -> u64 {
    let mut bytes = chunk.iter();
    decoded.clear();
    while bytes.len() > 0 {
        let tagged = read_number(&mut bytes);
        let count = if tagged & 1 == 1 {
            read_number(&mut bytes)
        } else {
            1
        };
        let progression = Progression {
            start: last + (tagged >> 1),
            step,
            count,
        };
        last = progression.last();
        decoded.push(progression);
    }
    last
}

pub struct ListWriter {
    list: List,
    length: u64,
    open: Vec<u8>,
    /// The progression that may still grow; none while the list is empty.
    growing: Progression,
    last_written: u64,
}

impl ListWriter {
    /// For a substring of `length` letters.
    pub fn new(length: u64) -> Self {
        let list = List {
            chunks: SmallVec::new(),
            step: 1,
            count: 0,
        };
        Self {
            list,
            length,
            open: Vec::new(),
            growing: Progression::single(0),
            last_written: 0,
        }
    }

    #[inline]
    pub fn push(&mut self, more: Progression, store: &mut Store) -> Result<()> {
        if self.list.count > 0 {
            let distance = more.start - self.growing.last();
            if distance <= self.length / 2 {
                self.growing.step = distance;
                self.growing.count += more.count;
                self.list.count += more.count;
                return Ok(());
            }
            self.write_growing();
            if self.open.len() + 20 > CHUNK_BYTES {
                let full = std::mem::replace(&mut self.open, Vec::with_capacity(CHUNK_BYTES));
                self.list.chunks.push(store.put(full)?);
            }
        }
        self.growing = more;
        self.list.count += more.count;
        Ok(())
    }

    fn write_growing(&mut self) {
        let Progression { start, step, count } = self.growing;
        write_number(
            &mut self.open,
            (start - self.last_written) << 1 | u64::from(count > 1),
        );
        if count > 1 {
            write_number(&mut self.open, count);
            self.list.step = step;
        }
        self.last_written = self.growing.last();
    }

    pub fn is_empty(&self) -> bool {
        self.list.count == 0
    }

    /// The list is not empty.
    pub fn finish(mut self, store: &mut Store) -> Result<List> {
        self.write_growing();
        self.list.chunks.push(store.put(self.open)?);
        Ok(self.list)
    }
}

#[inline]
fn write_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 128 {
        bytes.push(number as u8 | 128);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
fn read_number(bytes: &mut std::slice::Iter<u8>) -> u64 {
    let mut number = 0;
    for (index, byte) in bytes.enumerate() {
        number |= u64::from(byte & 127) << (7 * index);
        if *byte < 128 {
            break;
        }
    }
    number
}
