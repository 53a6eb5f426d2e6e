//! Writes the lines, 64 digits at a time.

use super::{BitmapLine, DenseLine, Layout, Totals, Word, matching};
use crate::Result;
use crate::format::Writer;
use crate::sys::spool::Spool;

/// Bytes of lines that are written at once.
const BUFFER_BYTES: usize = 1 << 18;

impl Totals {
    fn add(&mut self, word: &Word) {
        for (digit, total) in self.digits.iter_mut().enumerate() {
            let places = matching(word.low, word.high, digit) & !word.heads;
            *total += u64::from(places.count_ones());
        }
        self.marks += u64::from(word.marks.count_ones());
    }
}

/// The section `bwt` stays open until `finish`.
pub struct LinesWriter {
    layout: Layout,
    superblock_lines: u64,
    /// The words of the open line.
    open: Vec<Word>,
    buffer: Vec<u8>,
    lines: u64,
    before_superblock: Totals,
    in_superblock: Totals,
    root_offsets: [u64; 4],
    totals: Spool,
    mark_totals: Spool,
    pair_marks: Spool,
}

impl LinesWriter {
    pub fn new(
        out: &mut Writer,
        layout: Layout,
        superblock_bits: u32,
        root_offsets: [u64; 4],
    ) -> Result<Self> {
        out.begin(64)?;
        Ok(Self {
            layout,
            superblock_lines: 1 << (superblock_bits - 7),
            open: Vec::new(),
            buffer: Vec::new(),
            lines: 0,
            before_superblock: Totals::default(),
            in_superblock: Totals::default(),
            root_offsets,
            totals: out.scratch.spool(),
            mark_totals: out.scratch.spool(),
            pair_marks: out.scratch.spool(),
        })
    }

    pub fn push(&mut self, out: &mut Writer, word: Word) -> Result<()> {
        self.open.push(word);
        if 64 * self.open.len() as u64 == self.layout.digits() {
            self.close_line()?;
        }
        if self.buffer.len() >= BUFFER_BYTES {
            out.append(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }

    /// Fills the open line, if there is one, with zeros.
    pub fn pad(&mut self, out: &mut Writer) -> Result<()> {
        while !self.open.is_empty() {
            self.push(out, Word::default())?;
        }
        Ok(())
    }

    fn close_line(&mut self) -> Result<()> {
        if self.lines.is_multiple_of(self.superblock_lines) {
            self.start_superblock()?;
        }
        self.in_superblock.add(&self.open[0]);
        match self.layout {
            Layout::Bitmap => self
                .buffer
                .extend_from_slice(bytemuck::bytes_of(&BitmapLine::new(
                    &self.open,
                    self.in_superblock,
                ))),
            Layout::Dense => self
                .buffer
                .extend_from_slice(bytemuck::bytes_of(&DenseLine::new(
                    &self.open,
                    self.in_superblock,
                ))),
        }
        for word in &self.open[1..] {
            self.in_superblock.add(word);
        }
        if self.layout == Layout::Dense && self.lines.is_multiple_of(2) {
            self.pair_marks
                .push(&(self.in_superblock.marks as u16).to_le_bytes())?;
        }
        self.open.clear();
        self.lines += 1;
        Ok(())
    }

    fn start_superblock(&mut self) -> Result<()> {
        let closed = std::mem::take(&mut self.in_superblock);
        let before = &mut self.before_superblock;
        let (offsets, is_dense) = match self.layout {
            Layout::Bitmap => ([0; 4], false),
            Layout::Dense => (self.root_offsets, true),
        };
        for (digit, total) in before.digits.iter_mut().enumerate() {
            *total += closed.digits[digit];
            self.totals.push_word(total.wrapping_add(offsets[digit]))?;
        }
        before.marks += closed.marks;
        let marks = if is_dense {
            &mut self.mark_totals
        } else {
            &mut self.totals
        };
        marks.push_word(before.marks)
    }

    pub fn finish(mut self, out: &mut Writer) -> Result<()> {
        self.pad(out)?;
        out.append(&self.buffer)?;
        out.end("bwt");
        if self.layout == Layout::Bitmap {
            return out.spooled("bwt.totals", self.totals);
        }
        out.spooled("bwt.starts", self.totals)?;
        out.spooled("bwt.marks", self.pair_marks)?;
        out.spooled("bwt.marks.totals", self.mark_totals)
    }
}
