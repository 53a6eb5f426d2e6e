//! The text while it is being indexed: letters of one width, 2 bits for DNA, and the breaks aside.
//!
//! A letter is stored as its code less one. Bits run from the most significant down, so a loaded
//! word compares as its letters do. A *key* is such a word with nothing after the next break, and
//! with its number of letters in the low bits, so that keys compare as suffixes do.

use std::ops::Range;

use super::breaks::{Breaks, REACH};
use crate::Result;
use crate::stop::Brake;
use crate::succinct::bits::{ones_of, width_of};
use crate::sys::cpu::prefetch;
use crate::sys::map::Buffer;

/// Bits that one unaligned load is sure to deliver.
pub const WINDOW_BITS: u32 = 57;
/// The low bits of a key.
pub const LENGTH_BITS: u32 = 6;
/// Letters that `lce` compares before it looks for breaks among them.
const STRETCH: u64 = 1024;

pub fn letter_width(sigma: u32) -> u32 {
    width_of(u64::from(sigma) - 1).max(1)
}

#[inline(always)]
pub fn key_length(key: u64) -> u32 {
    key as u32 % (1 << LENGTH_BITS)
}

pub struct PackedText {
    bytes: Buffer<u8>,
    breaks: Breaks,
    /// Every long loop over the text watches it.
    pub brake: Brake,
    /// Positions, the last separator included.
    pub len: u64,
    pub width: u32,
    /// Letters in a window.
    pub window_letters: u32,
    /// The letter of a window that holds each bit, counted from the top.
    letter_of_bit: [u8; 65],
}

/// Fills a `PackedText` from its start.
pub struct TextWriter {
    text: PackedText,
    written: u64,
}

fn letter_bytes(len: u64, sigma: u32) -> u64 {
    (len + 2 * STRETCH) * u64::from(letter_width(sigma)) / 8
}

impl TextWriter {
    pub fn new(len: u64, sigma: u32) -> Result<Self> {
        let width = letter_width(sigma);
        let window_letters = WINDOW_BITS / width;
        let text = PackedText {
            bytes: Buffer::zeroed(letter_bytes(len, sigma) as usize)?,
            breaks: Breaks::new(len),
            brake: Brake::default(),
            len,
            width,
            window_letters,
            letter_of_bit: std::array::from_fn(|bit| {
                (bit as u32 / width).min(window_letters) as u8
            }),
        };
        Ok(Self { text, written: 0 })
    }

    /// Appends `items`. Those of code 0 are breaks.
    #[inline(always)]
    pub fn push<T: Copy>(&mut self, items: &[T], code_of: impl Fn(T) -> u32) {
        let width = self.text.width;
        let bytes = &mut *self.text.bytes;
        for group in items.chunks(self.text.window_letters as usize) {
            let mut letters = 0;
            let mut breaks = 0;
            for &item in group {
                let code = code_of(item);
                letters = letters << width | u64::from(code.saturating_sub(1));
                breaks = breaks << 1 | u64::from(code == 0);
            }
            let at = self.written * u64::from(width);
            let slot = bytes[(at / 8) as usize..]
                .first_chunk_mut()
                .expect("the text is padded");
            let window = letters << (64 - group.len() as u32 * width);
            *slot = (u64::from_be_bytes(*slot) | window >> (at % 8)).to_be_bytes();
            if breaks != 0 {
                for offset in ones_of(breaks.reverse_bits() >> (64 - group.len())) {
                    self.text.breaks.mark(self.written + offset as u64);
                }
            }
            self.written += group.len() as u64;
        }
    }

    pub fn push_codes(&mut self, codes: &[u32]) {
        self.push(codes, |code| code);
    }

    /// All positions have been written, and the last is a break.
    pub fn finish(mut self) -> PackedText {
        debug_assert_eq!(self.written, self.text.len);
        self.text.breaks.close_block();
        self.text
    }
}

impl PackedText {
    /// The most memory for such a text.
    pub fn bytes_for(len: u64, sigma: u32, breaks: u64) -> u64 {
        letter_bytes(len, sigma) + Breaks::bytes_for(len, breaks)
    }

    pub fn bytes(&self) -> u64 {
        self.bytes.len() as u64 + self.breaks.bytes()
    }

    /// The letters from `position` on, in the top bits. A break reads as the lowest letter, and bits
    /// past `window_letters` are arbitrary.
    #[inline(always)]
    pub fn window(&self, position: u64) -> u64 {
        let at = position * u64::from(self.width);
        let byte = (at / 8) as usize;
        let word: [u8; 8] = self.bytes[byte..byte + 8]
            .try_into()
            .expect("a range of eight");
        u64::from_be_bytes(word) << (at % 8)
    }

    /// The code less one; 0 at a break.
    #[inline(always)]
    pub fn letter(&self, position: u64) -> u32 {
        (self.window(position) >> (64 - self.width)) as u32
    }

    /// 0 at a break.
    #[inline(always)]
    pub fn code(&self, position: u64) -> u32 {
        self.letter(position) + self.room(position, 1) as u32
    }

    /// The code before the suffix at `position`; 0 at the start of a segment.
    #[inline(always)]
    pub fn before(&self, position: u64) -> u32 {
        position.checked_sub(1).map_or(0, |at| self.code(at))
    }

    #[inline(always)]
    pub fn prefetch(&self, position: u64) {
        prefetch(&self.bytes, (position * u64::from(self.width) / 8) as usize);
        self.breaks.prefetch(position);
    }

    /// The letters from `position` to the next break, counting up to `most`.
    #[inline(always)]
    pub fn room(&self, position: u64, most: u64) -> u64 {
        self.breaks.room(position, most)
    }

    /// The key of up to `letters` letters, which fit a window.
    #[inline(always)]
    pub fn key(&self, position: u64, letters: u32) -> u64 {
        self.whole_key(position, self.room(position, letters.into()) as u32)
    }

    /// As `key`, for letters among which there is no break.
    #[inline(always)]
    fn whole_key(&self, position: u64, letters: u32) -> u64 {
        self.window(position) & !(u64::MAX >> (letters * self.width)) | u64::from(letters)
    }

    /// The code before the suffix at `position`, and the longest key after its first `depth` letters.
    #[inline(always)]
    pub fn around(&self, position: u64, depth: u64) -> (u32, u64) {
        if position > 0 && depth < REACH - 64 && self.breaks.is_far(position - 1) {
            return (
                self.letter(position - 1) + 1,
                self.whole_key(position + depth, self.window_letters),
            );
        }
        (
            self.before(position),
            self.key(position + depth, self.window_letters),
        )
    }

    /// How many letters two windows share, given their exclusive or.
    #[inline(always)]
    pub fn letters_before(&self, difference: u64) -> u32 {
        self.letter_of_bit[difference.leading_zeros() as usize].into()
    }

    /// How many letters the suffixes at `a` and `b` share, counting up to `most`.
    #[inline(always)]
    pub fn lce(&self, a: u64, b: u64, most: u64) -> u64 {
        let mut shared = 0;
        while shared < most {
            let stretch = STRETCH.min(most - shared);
            let equal = self.equal_letters(a + shared, b + shared, stretch);
            let unbroken = self.room(b + shared, self.room(a + shared, equal));
            shared += unbroken;
            if unbroken < stretch {
                break;
            }
        }
        shared
    }

    /// As `lce`, but reading through breaks.
    #[inline(always)]
    fn equal_letters(&self, a: u64, b: u64, most: u64) -> u64 {
        let unsure_bits = 64 - self.window_letters * self.width;
        let mut equal = 0;
        while equal < most {
            let difference = self.window(a + equal) ^ self.window(b + equal);
            if difference >> unsure_bits != 0 {
                return most.min(equal + u64::from(self.letters_before(difference)));
            }
            equal += u64::from(self.window_letters);
        }
        most
    }

    /// The segments that reach into `range`, from its start on. The last may end past it.
    pub fn segments_in(&self, range: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        let mut from = range.start;
        std::iter::from_fn(move || {
            let start = self.breaks.next_letter(from, range.end);
            if start == range.end {
                return None;
            }
            from = start + self.room(start, u64::MAX);
            Some(start..from)
        })
    }

    pub fn segments(&self) -> impl Iterator<Item = Range<u64>> {
        self.segments_in(0..self.len)
    }

    /// Calls `visit` with each position of `range` and its next `letters` letters as a number. There
    /// is no break among any of those.
    #[inline(always)]
    pub fn scan(&self, range: Range<u64>, letters: u32, mut visit: impl FnMut(u64, usize)) {
        let shift = 64 - letters * self.width;
        let per_load = u64::from(self.window_letters - letters + 1);
        let mut position = range.start;
        while position < range.end {
            let mut window = self.window(position);
            let end = range.end.min(position + per_load);
            while position < end {
                visit(position, (window >> shift) as usize);
                window <<= self.width;
                position += 1;
            }
        }
    }

    /// As `scan`, for a range of any length.
    #[inline(always)]
    pub fn scan_unless_stopped(
        &self,
        range: Range<u64>,
        letters: u32,
        mut visit: impl FnMut(u64, usize),
    ) -> Result<()> {
        const PIECE: u64 = 1 << 20;
        for start in range.clone().step_by(PIECE as usize) {
            self.brake.check()?;
            #[expect(
                clippy::redundant_closure,
                reason = "`&mut visit` would not be inlined"
            )]
            self.scan(
                start..range.end.min(start + PIECE),
                letters,
                #[inline(always)]
                |position, letters| visit(position, letters),
            );
        }
        Ok(())
    }
}

/// The positions of a segment that have at least `letters` letters, which is at least 1.
#[inline(always)]
pub fn body_of(segment: &Range<u64>, letters: u32) -> Range<u64> {
    segment.start
        ..(segment.end + 1)
            .saturating_sub(letters.into())
            .max(segment.start)
}
