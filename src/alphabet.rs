//! Alphabets: how letters match, and the IUPAC codes of DNA.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use crate::bytewise::all_bytes;
use crate::escape::quoted;
use crate::{Error, Result};

/// Stands between the two primers of a pair.
pub const BETWEEN_PRIMERS: u8 = b',';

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

    /// Whether a typed pattern is nothing but letters, so that [`Patterns`](crate::Patterns) would
    /// take it as it stands, with no error, note or warning.
    #[inline]
    pub fn is_plain(self, typed: &[u8]) -> bool {
        let are_letters = match self {
            Self::Dna => are_bases(typed),
            Self::Protein => typed.iter().all(u8::is_ascii_alphabetic),
            Self::Bytes | Self::Tokens => true,
        };
        are_letters && !typed.is_empty()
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

impl FromStr for Alphabet {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::named(&name.to_ascii_lowercase()).ok_or_else(|| {
            Error::usage(format_args!(
                "no alphabet is named {}; there are dna, protein, bytes and tokens",
                quoted(name.as_bytes())
            ))
        })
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

/// Whether `byte` is A, C, G, T or U, in either case. It does not jump, so a loop of it takes many
/// letters an instruction.
#[inline(always)]
pub fn is_base(byte: u8) -> bool {
    let upper = byte & !32;
    (upper == b'A') | (upper == b'C') | (upper == b'G') | (upper | 1 == b'U')
}

#[inline(always)]
pub fn are_bases(letters: &[u8]) -> bool {
    all_bytes(letters, is_base)
}

/// Eight bases at two bits each, the lowest byte's lowest.
#[inline(always)]
pub fn pack_eight(bytes: u64) -> u64 {
    // These bits of A, C, G and T or U make 0 to 3, in either case.
    let mut packed = (bytes >> 1 ^ bytes >> 2) & 0x0303_0303_0303_0303;
    packed = (packed | packed >> 6) & 0x000f_000f_000f_000f;
    packed = (packed | packed >> 12) & 0x0000_00ff_0000_00ff;
    (packed | packed >> 24) & 0xffff
}

/// The last 8 to 16 letters as a number, the last one lowest. `None` unless there are so many, and
/// all are bases.
#[inline(always)]
pub fn last_bases(pattern: &[u8], letters: usize) -> Option<u64> {
    let last = pattern.get(pattern.len().checked_sub(letters)?..)?;
    let halves: [[u8; 8]; 2] = [*last.first_chunk()?, *last.last_chunk()?];
    let start = pack_eight(u64::from_be_bytes(halves[0]));
    let end = pack_eight(u64::from_be_bytes(halves[1]));
    are_bases(halves.as_flattened()).then_some(start << (2 * (letters - 8)) | end)
}

/// The IUPAC code of each set of bases, with A, C, G, T as bits 0 to 3.
const IUPAC: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// The set of bases that an IUPAC code stands for; empty for any other byte.
pub fn iupac_set(byte: u8) -> u8 {
    let upper = Alphabet::Dna
        .fold(byte)
        .unwrap_or(byte.to_ascii_uppercase());
    // Inosine pairs with any base.
    let upper = if upper == b'I' { b'N' } else { upper };
    IUPAC.iter().position(|&code| code == upper).unwrap_or(0) as u8
}

/// The other strand of a DNA pattern, in upper case. IUPAC codes are complemented, and any
/// other byte becomes `-`.
///
/// ```
/// assert_eq!(sufstat::reverse_complement(b"ttagRN"), b"NYCTAA");
/// ```
pub fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    other_strand(letters).collect()
}

/// As `reverse_complement`, a letter at a time.
pub fn other_strand(letters: &[u8]) -> impl Iterator<Item = u8> {
    static COMPLEMENTS: LazyLock<[u8; 256]> = LazyLock::new(|| {
        std::array::from_fn(|byte| IUPAC[usize::from(complement_of_set(iupac_set(byte as u8)))])
    });
    let complements = &*COMPLEMENTS;
    letters
        .iter()
        .rev()
        .map(|&byte| complements[usize::from(byte)])
}

pub fn complement_of_set(bases: u8) -> u8 {
    bases.reverse_bits() >> 4
}
