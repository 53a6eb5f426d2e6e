//! What the 2-bit index leaves out of DNA, kept aside for `extract`: gap letters, and U for T.
//!
//! The text is cut into stretches that read one way: as bases with T, as bases with U, or as
//! one gap letter repeated.

use crate::Result;
use crate::format::{Container, Writer};
use crate::succinct::{Packed, PackedWriter, Sorted, SortedWriter};
use crate::sys::spool::Scratch;

pub struct Gaps {
    starts: Sorted,
    /// `T`, `U` or the gap letter of each stretch.
    readings: Packed,
}

impl Gaps {
    pub fn load(file: &Container) -> Result<Self> {
        Ok(Self {
            starts: Sorted::load(file, "gaps.starts")?,
            readings: Packed::load(file, "gaps.letters")?,
        })
    }

    /// Turns the indexed letters from global position `start` into the letters that were read.
    pub fn restore(&self, start: u64, letters: &mut [u8]) {
        let len = letters.len() as u64;
        let offset = |stretch| {
            if stretch < self.starts.len() {
                self.starts.get(stretch).saturating_sub(start).min(len) as usize
            } else {
                len as usize
            }
        };
        let first = self.starts.count_up_to(start).saturating_sub(1);
        for stretch in first..self.starts.count_up_to(start + len) {
            let letters = letters
                .get_mut(offset(stretch)..offset(stretch + 1))
                .unwrap_or_default();
            match self.readings.get(stretch) as u8 {
                b'T' => {}
                b'U' => {
                    for letter in letters {
                        if *letter == b'T' {
                            *letter = b'U';
                        }
                    }
                }
                gap => letters.fill(gap),
            }
        }
    }
}

pub struct GapsWriter {
    starts: SortedWriter,
    readings: PackedWriter,
    reading: u8,
    /// `T` or `U`, whichever came last.
    thymine: u8,
}

impl GapsWriter {
    pub fn new(scratch: &Scratch) -> Self {
        Self {
            starts: SortedWriter::new(scratch),
            readings: PackedWriter::new(scratch, 255),
            reading: b'T',
            thymine: b'T',
        }
    }

    pub fn push(&mut self, start: u64, letters: &[u8]) -> Result<()> {
        let is_base =
            |byte: u8| (byte == b'A') | (byte == b'C') | (byte == b'G') | (byte == self.thymine);
        if self.reading == self.thymine
            && letters
                .iter()
                .fold(true, |all, &byte| all & is_base(byte & !32))
        {
            return Ok(());
        }
        for (position, letter) in (start..).zip(letters) {
            let reading = match letter.to_ascii_uppercase() {
                b'A' | b'C' | b'G' => self.thymine,
                thymine @ (b'T' | b'U') => {
                    self.thymine = thymine;
                    thymine
                }
                gap => gap,
            };
            if reading != self.reading {
                self.reading = reading;
                self.starts.push(position)?;
                self.readings.push(reading.into())?;
            }
        }
        Ok(())
    }

    pub fn finish(self, out: &mut Writer) -> Result<()> {
        self.starts.finish(out, "gaps.starts")?;
        self.readings.finish(out, "gaps.letters")
    }
}
