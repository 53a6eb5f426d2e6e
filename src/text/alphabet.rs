//! Alphabets, and the dense codes of their letters.

use std::fmt;

use crate::Result;
use crate::format::{Container, Writer};
use crate::succinct::{Packed, PackedWriter};

/// How letters match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alphabet {
    /// Case is folded and U is T. Any other letter is a gap: it keeps its position and matches nothing.
    Dna,
    /// Case is folded, and every letter matches itself.
    Protein,
    /// All 256 byte values, exactly.
    Bytes,
    /// `u32` symbols, such as word or token ids; see [`Source::tokens`](crate::Source::tokens).
    Tokens,
}

impl Alphabet {
    pub(crate) fn named(name: &str) -> Option<Self> {
        [Self::Dna, Self::Protein, Self::Bytes, Self::Tokens]
            .into_iter()
            .find(|known| known.to_string() == name)
    }

    /// The letter that `byte` matches as, or `None` for a gap.
    pub(crate) fn fold(self, byte: u8) -> Option<u8> {
        match (self, byte.to_ascii_uppercase()) {
            (Self::Dna, b'U') => Some(b'T'),
            (Self::Dna, upper) => b"ACGT".contains(&upper).then_some(upper),
            (Self::Protein, upper) => Some(upper),
            (Self::Bytes | Self::Tokens, _) => Some(byte),
        }
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Dna => "dna",
            Self::Protein => "protein",
            Self::Bytes => "bytes",
            Self::Tokens => "tokens",
        })
    }
}

/// The IUPAC code of each set of bases, with A, C, G, T as bits 0 to 3.
const IUPAC: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// The set of bases that an IUPAC code stands for; empty for any other byte.
pub fn iupac_set(byte: u8) -> u8 {
    let upper = Alphabet::Dna
        .fold(byte)
        .unwrap_or(byte.to_ascii_uppercase());
    IUPAC.iter().position(|&code| code == upper).unwrap_or(0) as u8
}

/// The other strand of a DNA pattern, in upper case. IUPAC codes are complemented, and any
/// other byte becomes `-`.
///
/// ```
/// assert_eq!(sufstat::reverse_complement(b"ttagRN"), b"NYCTAA");
/// ```
pub fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    static COMPLEMENTS: std::sync::LazyLock<[u8; 256]> = std::sync::LazyLock::new(|| {
        std::array::from_fn(|byte| IUPAC[usize::from(iupac_set(byte as u8).reverse_bits() >> 4)])
    });
    let complements = &*COMPLEMENTS;
    letters
        .iter()
        .rev()
        .map(|&byte| complements[usize::from(byte)])
        .collect()
}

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
        let code = |byte: usize| {
            alphabet
                .fold(byte as u8)
                .map_or(0, |letter| codes.of_symbol(letter.into()))
        };
        codes.by_byte = std::array::from_fn(code);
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
        let symbols: std::collections::BTreeSet<u32> = letters.map(u32::from).collect();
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
}

impl Symbol for u8 {
    #[inline(always)]
    fn code(self, codes: &Codes) -> u32 {
        codes.of_byte(self)
    }
}

impl Symbol for u32 {
    #[inline(always)]
    fn code(self, codes: &Codes) -> u32 {
        codes.of_symbol(self)
    }
}
