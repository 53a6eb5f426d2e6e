//! Lists of occurrences as progressions, at a few bytes each, which overflow to disk.
//!
//! Neighbours at most half the substring's length apart are joined. Any such distance is the
//! substring's shortest period, so one list has one step.

use smallvec::SmallVec;

use crate::Result;
use crate::sys::spool::{Scratch, Spool};
use crate::text::progression::Progression;

const CHUNK_BYTES: usize = 1 << 13;

enum Chunk {
    Held(Vec<u8>),
    Spilled { offset: u64, len: usize },
}

/// Keeps chunks in memory while there is room, and appends the others to one file.
pub struct Store {
    room: u64,
    overflow: Spool,
}

impl Store {
    pub fn new(scratch: &Scratch, room: u64) -> Self {
        Self {
            room,
            overflow: scratch.spool(),
        }
    }

    fn put(&mut self, bytes: Vec<u8>) -> Result<Chunk> {
        if let Some(room) = self.room.checked_sub(bytes.capacity() as u64) {
            self.room = room;
            return Ok(Chunk::Held(bytes));
        }
        let offset = self.overflow.len();
        self.overflow.push(&bytes)?;
        Ok(Chunk::Spilled {
            offset,
            len: bytes.len(),
        })
    }

    fn take(&mut self, chunk: Chunk) -> Result<Vec<u8>> {
        match chunk {
            Chunk::Held(bytes) => {
                self.room += bytes.capacity() as u64;
                Ok(bytes)
            }
            Chunk::Spilled { offset, len } => {
                let mut bytes = vec![0; len];
                self.overflow.read_at(offset, &mut bytes)?;
                Ok(bytes)
            }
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
            let chunk = store.take(chunk)?;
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
                    step: self.step,
                    count,
                };
                last = progression.last();
                decoded.push(progression);
            }
            visit(decoded, store)?;
        }
        Ok(())
    }

    pub fn discard(self, store: &mut Store) {
        for chunk in self.chunks {
            if let Chunk::Held(bytes) = chunk {
                store.room += bytes.capacity() as u64;
            }
        }
    }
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
