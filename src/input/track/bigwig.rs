//! The values of a bigWig file, never its zoom levels.

use std::collections::HashMap;
use std::io::Read;

use super::row::{TakeRow, TrackRow};
use crate::Result;
use crate::input::bytes::binary::{self, Binary};
use crate::input::bytes::stream::Stream;
use crate::sys::spool::Scratch;

const MAGIC: u32 = 0x888f_fc26;
const NAME_TREE_MAGIC: u64 = 0x78ca_8c91;
const BLOCK_TREE_MAGIC: u64 = 0x2468_ace0;
const SECTION_HEADER: usize = 24;
/// A section counts its items in 16 bits, and an item has at most 12 bytes.
const LARGEST_SECTION: u64 = SECTION_HEADER as u64 + (12 << 16);

pub fn has_magic(head: &[u8]) -> bool {
    binary::has_magic(head, MAGIC)
}

struct BigWig {
    file: Binary,
}

impl BigWig {
    /// Calls `visit` with each leaf item of a tree. An inner item ends with its child's offset.
    fn leaves(
        &self,
        root: u64,
        [inner_bytes, leaf_bytes]: [u64; 2],
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut pending = vec![root];
        while let Some(offset) = pending.pop() {
            let header = self.file.read(offset, 4)?;
            let item_bytes = if header[0] == 0 {
                inner_bytes
            } else {
                leaf_bytes
            };
            let items = self
                .file
                .read(offset + 4, self.file.number(&header[2..]) * item_bytes)?;
            let mut items = items.chunks(item_bytes as usize);
            if header[0] == 0 {
                pending.extend(
                    items
                        .rev()
                        .map(|item| self.file.number(&item[item.len() - 8..])),
                );
            } else {
                items.try_for_each(&mut visit)?;
            }
        }
        Ok(())
    }

    fn names(&self, offset: u64) -> Result<HashMap<u64, Vec<u8>>> {
        let header = self.file.read(offset, 32)?;
        let mut names = HashMap::new();
        if self.file.number(&header[..4]) != NAME_TREE_MAGIC {
            return Err(self.file.damaged("its list of chromosomes is missing"));
        }
        let key_bytes = self.file.number(&header[8..12]);
        self.leaves(offset + 32, [key_bytes + 8; 2], |item| {
            let (key, value) = item.split_at(key_bytes as usize);
            names.insert(
                self.file.number(&value[..4]),
                key.iter().copied().take_while(|&byte| byte != 0).collect(),
            );
            Ok(())
        })?;
        Ok(names)
    }

    fn section(
        &self,
        bytes: &[u8],
        names: &HashMap<u64, Vec<u8>>,
        take: &mut TakeRow,
    ) -> Result<()> {
        let (header, items) = bytes
            .split_at_checked(SECTION_HEADER)
            .ok_or_else(|| self.file.damaged("a block is too short"))?;
        let [chromosome, first, step, span] =
            [0, 4, 12, 16].map(|at| self.file.number(&header[at..at + 4]));
        let name = names
            .get(&chromosome)
            .ok_or_else(|| self.file.damaged("a block is on an unlisted chromosome"))?;
        // Types 1 to 3 are bedGraph, variableStep and fixedStep.
        let item_bytes = 4 * 4usize.saturating_sub(header[20].into());
        if !(4..=12).contains(&item_bytes)
            || items.len() != item_bytes * self.file.number(&header[22..]) as usize
        {
            return Err(self
                .file
                .damaged("a block's size disagrees with its header"));
        }
        for (index, item) in (0..).zip(items.chunks(item_bytes)) {
            let (place, value) = item.split_at(item_bytes - 4);
            let start = if place.is_empty() {
                first + index * step
            } else {
                self.file.number(&place[..4])
            };
            let end = if place.len() == 8 {
                self.file.number(&place[4..])
            } else {
                start + span
            };
            let value = f32::from_bits(self.file.number(value) as u32).into();
            take(TrackRow {
                counts_from: 0,
                name,
                start,
                end,
                value,
                line: 0,
            })?;
        }
        Ok(())
    }

    fn values(&self, take: &mut TakeRow) -> Result<()> {
        let header = self.file.read(0, 64)?;
        let names = self.names(self.file.number(&header[8..16]))?;
        let tree = self.file.number(&header[24..32]);
        if self.file.number(&self.file.read(tree, 48)?[..4]) != BLOCK_TREE_MAGIC {
            return Err(self.file.damaged("its index is missing"));
        }
        let compressed = self.file.number(&header[52..56]) > 0;
        let mut unpacked = Vec::new();
        self.leaves(tree + 48, [24, 32], |item| {
            let block = self.file.read(
                self.file.number(&item[16..24]),
                self.file.number(&item[24..]),
            )?;
            if !compressed {
                return self.section(&block, &names, take);
            }
            unpacked.clear();
            let inflated = flate2::bufread::ZlibDecoder::new(&block[..])
                .take(LARGEST_SECTION)
                .read_to_end(&mut unpacked);
            inflated.map_err(|_| self.file.damaged("a block does not decompress"))?;
            self.section(&unpacked, &names, take)
        })?;
        // From version 4 on, a whole file ends with its magic number too.
        if self.file.number(&header[4..6]) >= 4
            && self.file.read(self.file.len() - 4, 4)? != header[..4]
        {
            return Err(self.file.damaged("its last bytes are missing"));
        }
        Ok(())
    }
}

pub fn read(stream: Stream, scratch: &Scratch, take: &mut TakeRow) -> Result<()> {
    let label = stream.label.clone();
    let file = Binary::new(stream, "bigWig", MAGIC, scratch)?;
    BigWig { file }
        .values(take)
        .map_err(|error| error.at(label))
}
