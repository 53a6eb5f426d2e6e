//! The text while it is being indexed: letter codes of one width, 3 bits for DNA.
//!
//! Bits run from the most significant down, so a loaded word compares as its letters do.

use crate::Result;
use crate::succinct::bits::width_of;
use crate::sys::cpu::prefetch;
use crate::sys::map::Buffer;

/// Bits that one unaligned load is sure to deliver.
const WINDOW_BITS: u32 = 57;

pub struct PackedText {
    bytes: Buffer<u8>,
    /// Positions, the last separator included.
    pub len: u64,
    pub width: u32,
    /// Letters in a window.
    pub window_letters: u32,
    /// The top bit of each letter of a window, and the other bits.
    top_bits: u64,
    other_bits: u64,
    /// The letter of a window that holds each bit, counted from the top.
    letter_of_bit: [u8; 65],
}

impl PackedText {
    pub fn bytes_for(len: u64, sigma: u32) -> u64 {
        len * u64::from(width_of(sigma.into())) / 8 + 32
    }

    /// A text of `len` separators, with room for codes up to `sigma`.
    pub fn blank(len: u64, sigma: u32) -> Result<Self> {
        let width = width_of(sigma.into());
        let window_letters = WINDOW_BITS / width;
        let top_bits =
            (0..window_letters).fold(0, |bits, letter| bits | 1 << (63 - letter * width));
        Ok(Self {
            bytes: Buffer::zeroed(Self::bytes_for(len, sigma) as usize)?,
            len,
            width,
            window_letters,
            top_bits,
            other_bits: !(u64::MAX >> (window_letters * width)) & !top_bits,
            letter_of_bit: std::array::from_fn(|bit| {
                (bit as u32 / width).min(window_letters) as u8
            }),
        })
    }

    /// Overwrites the positions from `start` on.
    #[inline]
    pub fn write(&mut self, start: u64, codes: impl IntoIterator<Item = u32>) {
        let width = self.width;
        let mut at = start * u64::from(self.width);
        let bytes = &mut *self.bytes;
        let mut store = |group: u64, bits: u32| {
            let slot = bytes[(at / 8) as usize..]
                .first_chunk_mut()
                .expect("the text is padded");
            let mask = !(u64::MAX >> bits);
            let shift = at % 8;
            let kept = u64::from_be_bytes(*slot) & !(mask >> shift);
            *slot = (kept | group << (64 - bits) >> shift).to_be_bytes();
            at += u64::from(bits);
        };
        let mut group = 0;
        let mut bits = 0;
        for code in codes {
            group = group << width | u64::from(code);
            bits += width;
            if bits + width > WINDOW_BITS {
                store(group, bits);
                group = 0;
                bits = 0;
            }
        }
        if bits > 0 {
            store(group, bits);
        }
    }

    /// The letters from `position` on, in the top bits. Bits past `window_letters` are arbitrary.
    #[inline(always)]
    pub fn window(&self, position: u64) -> u64 {
        let at = position * u64::from(self.width);
        let byte = (at / 8) as usize;
        let word: [u8; 8] = self.bytes[byte..byte + 8]
            .try_into()
            .expect("a range of eight");
        u64::from_be_bytes(word) << (at % 8)
    }

    #[inline(always)]
    pub fn code(&self, position: u64) -> u32 {
        (self.window(position) >> (64 - self.width)) as u32
    }

    #[inline(always)]
    pub fn prefetch(&self, position: u64) {
        prefetch(&self.bytes, (position * u64::from(self.width) / 8) as usize);
    }

    /// The top bit of each letter of `window` that is a separator.
    #[inline(always)]
    fn separators(&self, window: u64) -> u64 {
        !(((window & self.other_bits) + self.other_bits) | window) & self.top_bits
    }

    /// `window` with nothing left after its first separator: a sort key.
    #[inline(always)]
    pub fn cut(&self, window: u64) -> u64 {
        let kept = !u64::MAX.unbounded_shr(self.separators(window).leading_zeros());
        window & kept & (self.top_bits | self.other_bits)
    }

    #[inline(always)]
    pub fn key(&self, position: u64) -> u64 {
        self.cut(self.window(position))
    }

    /// How many letters two windows share before they differ or a segment ends.
    #[inline(always)]
    pub fn common(&self, a: u64, b: u64) -> u32 {
        self.letter_of_bit[((a ^ b) | self.separators(a)).leading_zeros() as usize].into()
    }

    /// How many letters the suffixes at `a` and `b` share, counting up to `most`.
    #[inline(always)]
    pub fn lce(&self, a: u64, b: u64, most: u64) -> u64 {
        let letters = self.top_bits | self.other_bits;
        let mut shared = 0;
        while shared < most {
            let x = self.window(a + shared);
            let y = self.window(b + shared);
            if ((x ^ y) & letters) | self.separators(x) != 0 {
                return most.min(shared + u64::from(self.common(x, y)));
            }
            shared += u64::from(self.window_letters);
        }
        most
    }

    /// Calls `visit` with each position of `range` and its next `letters` letters as a number.
    #[inline(always)]
    pub fn scan(
        &self,
        range: std::ops::Range<u64>,
        letters: u32,
        mut visit: impl FnMut(u64, usize),
    ) {
        let width = self.width;
        let shift = 64 - letters * self.width;
        let per_load = u64::from(self.window_letters - letters + 1);
        let mut position = range.start;
        while position < range.end {
            let mut window = self.window(position);
            let end = range.end.min(position + per_load);
            while position < end {
                visit(position, (window >> shift) as usize);
                window <<= width;
                position += 1;
            }
        }
    }

    /// Calls `visit` with the start and the end of each segment, in order.
    pub fn for_each_segment(&self, mut visit: impl FnMut(u64, u64) -> Result<()>) -> Result<()> {
        let mut start = 0;
        while start < self.len {
            let end = start + self.lce(start, start, u64::MAX);
            if end > start {
                visit(start, end)?;
            }
            start = end + 1;
        }
        Ok(())
    }
}
