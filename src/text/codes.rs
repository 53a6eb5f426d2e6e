//! The dense codes of a text's letters.

use std::collections::BTreeSet;

use crate::format::{Container, Writer};
use crate::succinct::{Packed, PackedWriter};
use crate::{Alphabet, Result};

/// The letters of one text, numbered from 1 in ascending order.
pub struct Codes {
    pub alphabet: Alphabet,
    symbols: Vec<u32>,
    by_byte: [u32; 256],
}

impl Codes {
    pub fn new(alphabet: Alphabet, symbols: Vec<u32>) -> Self {
        let mut codes = Self {
            alphabet,
            symbols,
            by_byte: [0; 256],
        };
        for byte in 0..=255 {
            if let Some(letter) = alphabet.fold(byte) {
                codes.by_byte[usize::from(byte)] = codes.of_symbol(letter.into());
            }
        }
        codes
    }

    /// Codes for the bytes in `seen`. DNA always has its four.
    pub fn for_bytes(alphabet: Alphabet, seen: impl Iterator<Item = u8>) -> Self {
        let always = if alphabet == Alphabet::Dna {
            &b"ACGT"[..]
        } else {
            b""
        };
        let letters = seen
            .chain(always.iter().copied())
            .filter_map(|byte| alphabet.fold(byte));
        let symbols: BTreeSet<u32> = letters.map(u32::from).collect();
        Self::new(alphabet, symbols.into_iter().collect())
    }

    pub fn load(file: &Container, alphabet: Alphabet) -> Result<Self> {
        let symbols = Packed::load(file, "alphabet")?;
        if symbols.len() == 0 || (alphabet == Alphabet::Dna && symbols.len() != 4) {
            return Err(file.damaged("its alphabet has the wrong size"));
        }
        Ok(Self::new(
            alphabet,
            (0..symbols.len())
                .map(|index| symbols.get(index) as u32)
                .collect(),
        ))
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        PackedWriter::write(
            out,
            "alphabet",
            self.symbols.iter().map(|&symbol| symbol.into()),
        )
    }

    /// The number of letters, which is also the highest code.
    #[inline(always)]
    pub fn sigma(&self) -> u32 {
        self.symbols.len() as u32
    }

    /// 0 for a gap, or a letter that the text lacks.
    #[inline(always)]
    pub fn of_byte(&self, byte: u8) -> u32 {
        self.by_byte[usize::from(byte)]
    }

    pub fn of_symbol(&self, symbol: u32) -> u32 {
        self.symbols
            .binary_search(&symbol)
            .map_or(0, |index| index as u32 + 1)
    }

    pub fn symbol(&self, code: u32) -> u32 {
        self.symbols
            .get(code.wrapping_sub(1) as usize)
            .copied()
            .unwrap_or(0)
    }
}

/// A letter of a pattern: a byte or a token.
pub trait Symbol: Copy + Sync {
    fn code(self, codes: &Codes) -> u32;

    fn as_bytes(_pattern: &[Self]) -> Option<&[u8]> {
        None
    }
}

impl Symbol for u8 {
    #[inline(always)]
    fn code(self, codes: &Codes) -> u32 {
        codes.of_byte(self)
    }

    #[inline(always)]
    fn as_bytes(pattern: &[u8]) -> Option<&[u8]> {
        Some(pattern)
    }
}

impl Symbol for u32 {
    #[inline(always)]
    fn code(self, codes: &Codes) -> u32 {
        codes.of_symbol(self)
    }
}

/// The letter code at each offset of a pattern.
pub type Pattern<'a> = &'a dyn Fn(u64) -> u32;
