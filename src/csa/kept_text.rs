//! A plain copy of the text, at 2 bits a DNA letter. A letter is its code less one; a gap reads as
//! the lowest letter, so callers keep inside a segment.

use crate::alphabet::{are_bases, pack_eight};
use crate::format::{Container, Writer};
use crate::succinct::bits::low_mask;
use crate::succinct::{Packed, PackedWriter};
use crate::text::codes::{Codes, Symbol};
use crate::text::packed::{PackedText, letter_width};
use crate::{Alphabet, Result};

pub struct KeptText {
    letters: Packed,
}

impl KeptText {
    pub fn load(file: &Container, span: u64, sigma: u32) -> Result<Option<Self>> {
        if !file.has("text") {
            return Ok(None);
        }
        let letters = Packed::load(file, "text")?;
        if letters.len() != span || letters.width() != letter_width(sigma) {
            return Err(file.damaged("its copy of the text has the wrong size"));
        }
        Ok(Some(Self { letters }))
    }

    pub fn write(out: &mut Writer, text: &PackedText) -> Result<()> {
        let width = text.width;
        let mut letters = PackedWriter::new(&out.scratch, low_mask(width));
        for start in (0..text.len).step_by(text.window_letters as usize) {
            let count = (text.len - start).min(text.window_letters.into()) as u32;
            // The file has the first letter lowest.
            let mut window = text.window(start);
            let mut word = 0;
            for letter in 0..count {
                word |= window >> (64 - width) << (letter * width);
                window <<= width;
            }
            letters.push_packed(word, count)?;
        }
        letters.finish(out, "text")
    }

    #[inline(always)]
    pub fn prefetch(&self, position: u64) {
        self.letters.prefetch(position);
    }

    /// Whether `pattern` stands at `start`.
    #[inline(always)]
    pub fn has_at<S: Symbol>(&self, mut start: u64, mut pattern: &[S], codes: &Codes) -> bool {
        if codes.alphabet == Alphabet::Dna
            && let Some(bytes) = S::as_bytes(pattern)
        {
            for letters in bytes.as_chunks().0 {
                if pack_bases(letters) != Some(self.letters.window(start)) {
                    return false;
                }
                start += 32;
            }
            pattern = &pattern[pattern.len() / 32 * 32..];
        }
        let width = self.letters.width();
        for letters in pattern.chunks((64 / width) as usize) {
            let mut word = 0;
            let mut absent = false;
            for letter in letters.iter().rev() {
                let code = letter.code(codes);
                absent |= code == 0;
                word = word << width | u64::from(code.wrapping_sub(1));
            }
            let stored = self.letters.window(start) & low_mask(letters.len() as u32 * width);
            if absent || word != stored {
                return false;
            }
            start += letters.len() as u64;
        }
        true
    }

    /// Fills `out` with the letters from `start` on, each as `convert` makes it of its code.
    pub fn read<T: Copy>(&self, mut start: u64, mut out: &mut [T], convert: impl Fn(u32) -> T) {
        const WORTH_A_TABLE: usize = 2048;
        let width = self.letters.width();
        if width == 2 && out.len() >= WORTH_A_TABLE {
            let (words, rest) = out.as_chunks_mut();
            self.read_words(start, words, &convert);
            start += 32 * words.len() as u64;
            out = rest;
        }
        self.letters.read(start, out, |letter| {
            convert((letter as u32).wrapping_add(1))
        });
    }

    /// Reads 2-bit letters, four at a time.
    fn read_words<T: Copy>(&self, start: u64, out: &mut [[T; 32]], convert: impl Fn(u32) -> T) {
        let quad = |byte: usize| [0, 2, 4, 6].map(|shift| convert((byte as u32 >> shift & 3) + 1));
        let quads: [[T; 4]; 256] = std::array::from_fn(quad);
        for (number, letters) in (0..).zip(out) {
            let bytes = self.letters.window(start + 32 * number).to_le_bytes();
            for (slot, byte) in letters.as_chunks_mut().0.iter_mut().zip(bytes) {
                *slot = quads[usize::from(byte)];
            }
        }
    }
}

/// 32 letters at two bits each, the first lowest; `None` unless all are bases.
#[inline(always)]
fn pack_bases(letters: &[u8; 32]) -> Option<u64> {
    let mut word = 0;
    for (number, eight) in letters.as_chunks().0.iter().enumerate() {
        word |= pack_eight(u64::from_le_bytes(*eight)) << (16 * number);
    }
    are_bases(letters).then_some(word)
}

#[test]
fn bases_pack_as_their_codes_do() {
    let codes = Codes::for_bytes(Alphabet::Dna, std::iter::empty());
    for byte in 0..=255 {
        for place in 0..32 {
            let mut letters = [b'a'; 32];
            letters[place] = byte;
            let expected = u64::from(codes.of_byte(byte))
                .checked_sub(1)
                .map(|letter| letter << (2 * place));
            assert_eq!(pack_bases(&letters), expected);
        }
    }
}
