//! The rows of every string of a few letters, from which a search starts.

use crate::Result;
use crate::format::Writer;
use crate::format::meta::Meta;
use crate::succinct::PackedWriter;
use crate::sys::spool::Scratch;
use crate::text::packed::PackedText;

/// The first row and the end row of each string, in order; `0, 0` for one that is absent.
pub struct PrefixWriter {
    bounds: PackedWriter,
    pub letters: u32,
    sigma: u32,
}

impl PrefixWriter {
    pub fn new(scratch: &Scratch, meta: &Meta, sigma: u32) -> Self {
        Self {
            bounds: PackedWriter::new(scratch, meta.rows),
            letters: meta.prefix_letters,
            sigma,
        }
    }

    /// Ends the open range at `row`, and pads to the entry of string `number`.
    fn skip_to(&mut self, row: u64, number: u64) -> Result<()> {
        if self.bounds.len() % 2 == 1 {
            self.bounds.push(row)?;
        }
        while self.bounds.len() < 2 * number {
            self.bounds.push(0)?;
        }
        Ok(())
    }

    /// Takes a row that shares fewer than `letters` letters with the one before.
    pub fn start(&mut self, text: &PackedText, row: u64, position: u64) -> Result<()> {
        let mut number = 0;
        for at in position..position + u64::from(self.letters) {
            let code = text.code(at);
            if code == 0 {
                return self.skip_to(row, 0);
            }
            number = number * u64::from(self.sigma) + u64::from(code - 1);
        }
        self.skip_to(row, number)?;
        self.bounds.push(row)
    }

    pub fn finish(mut self, out: &mut Writer, rows: u64) -> Result<()> {
        if self.letters == 0 {
            self.bounds.push(0)?;
        }
        self.skip_to(rows, u64::from(self.sigma).pow(self.letters))?;
        self.bounds.finish(out, "prefixes")
    }
}
