//! UCSC's 2bit: a list of names with offsets and, for each record, its runs of N, its runs of small
//! letters, and four bases a byte. The letters come in upper case.

use std::ops::Range;

use super::fasta::Take;
use crate::input::bytes::binary::Binary;
use crate::input::bytes::stream::Stream;
use crate::input::detect::sniff::{TWO_BIT_MAGIC, is_two_bit};
use crate::sys::spool::Scratch;
use crate::{Error, Result};

const HEADER_BYTES: u64 = 16;
const BLOCK_LETTERS: u64 = 1 << 16;

pub struct TwoBit {
    file: Binary,
    /// 4 in version 0, and 8 in version 1.
    offset_bytes: u64,
    records_left: u64,
    /// Where the list of names goes on.
    listed_at: u64,
}

impl TwoBit {
    pub fn new(stream: Stream, scratch: &Scratch) -> Result<Self> {
        if !is_two_bit(&stream.head) {
            return Err(Error::input("this is not a 2bit file"));
        }
        let file = Binary::new(stream, "2bit", TWO_BIT_MAGIC, scratch)?;
        let offset_bytes = match file.number_at(4, 4)? {
            0 => 4,
            1 => 8,
            version => {
                return Err(Error::input(format_args!(
                    "2bit version {version} is not known; convert the file with `twoBitToFa`"
                )));
            }
        };
        Ok(Self {
            records_left: file.number_at(8, 4)?,
            file,
            offset_bytes,
            listed_at: HEADER_BYTES,
        })
    }

    /// Reads the next record, and gives its name.
    pub fn entry(&mut self, letters: impl Take) -> Result<Option<Vec<u8>>> {
        if self.records_left == 0 {
            return Ok(None);
        }
        self.records_left -= 1;
        let name_len = self.file.number_at(self.listed_at, 1)?;
        let name = self.file.read(self.listed_at + 1, name_len)?;
        self.listed_at += 1 + name_len;
        let offset = self.file.number_at(self.listed_at, self.offset_bytes)?;
        self.listed_at += self.offset_bytes;
        self.read_letters(offset, letters)?;
        Ok(Some(name))
    }

    fn read_letters(&self, offset: u64, mut take: impl Take) -> Result<()> {
        let len = self.file.number_at(offset, 4)?;
        let gap_count = self.file.number_at(offset + 4, 4)?;
        let mut gaps = Gaps {
            file: &self.file,
            starts_at: offset + 8,
            count: gap_count,
            done: 0,
            current: 0..0,
            record_len: len,
        };
        let masks_at = offset + 8 + 8 * gap_count;
        // The count of masks, their starts and sizes, and a reserved word.
        let bases_at = masks_at + 4 + 8 * self.file.number_at(masks_at, 4)? + 4;
        let mut letters = Vec::new();
        for start in (0..len).step_by(BLOCK_LETTERS as usize) {
            let count = BLOCK_LETTERS.min(len - start);
            letters.clear();
            for byte in self.file.read(bases_at + start / 4, count.div_ceil(4))? {
                letters.extend([6, 4, 2, 0].map(|shift| b"TCAG"[usize::from(byte >> shift & 3)]));
            }
            letters.truncate(count as usize);
            gaps.mark(start, &mut letters)?;
            take(&letters)?;
        }
        Ok(())
    }
}

/// A record's runs of N, read as they are reached: all their starts, then all their sizes.
struct Gaps<'a> {
    file: &'a Binary,
    starts_at: u64,
    count: u64,
    done: u64,
    current: Range<u64>,
    record_len: u64,
}

impl Gaps<'_> {
    /// Writes the N among the letters from position `start` on.
    fn mark(&mut self, start: u64, letters: &mut [u8]) -> Result<()> {
        let end = start + letters.len() as u64;
        loop {
            let from = self.current.start.clamp(start, end) - start;
            let to = self.current.end.clamp(start, end) - start;
            letters[from as usize..to as usize].fill(b'N');
            if self.current.end > end || self.done == self.count {
                return Ok(());
            }
            self.advance()?;
        }
    }

    fn advance(&mut self) -> Result<()> {
        let at = self.starts_at + 4 * self.done;
        let start = self.file.number_at(at, 4)?;
        let end = start + self.file.number_at(at + 4 * self.count, 4)?;
        if start < self.current.end || end > self.record_len {
            return Err(self.file.damaged("a run of N is out of place"));
        }
        self.current = start..end;
        self.done += 1;
        Ok(())
    }
}
