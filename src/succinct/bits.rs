//! Streams of bit fields, least significant bit first.

use crate::Result;
use crate::sys::spool::Spool;

/// Bits needed for the values `0..=max`.
#[inline(always)]
pub fn width_of(max: u64) -> u32 {
    u64::BITS - max.leading_zeros()
}

#[inline(always)]
pub fn low_mask(width: u32) -> u64 {
    !u64::MAX.unbounded_shl(width)
}

/// Without a division for the usual powers of two.
#[inline(always)]
pub fn is_multiple(number: u64, of: u64) -> bool {
    if of.is_power_of_two() {
        number & (of - 1) == 0
    } else {
        number.is_multiple_of(of)
    }
}

/// The places of the ones, ascending.
#[inline(always)]
pub fn ones_of(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if word == 0 {
            return None;
        }
        let place = word.trailing_zeros();
        word &= word - 1;
        Some(place as usize)
    })
}

/// The `width` ≤ 64 bits from bit `at`. Bits past the end are zero.
#[inline(always)]
pub fn read(bytes: &[u8], at: u64, width: u32) -> u64 {
    let first = (at / 8) as usize;
    // Eight bytes hold this many, wherever in the first of them they start.
    if width <= 57
        && let Some(window) = bytes.get(first..first.wrapping_add(8))
    {
        let window = u64::from_le_bytes(window.try_into().expect("eight bytes"));
        return window >> (at % 8) & ((1 << width) - 1);
    }
    let rest = bytes.get(first..).unwrap_or_default();
    let window = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
    (u128::from_le_bytes(window) >> (at % 8)) as u64 & low_mask(width)
}

#[cold]
fn padded(rest: &[u8]) -> [u8; 16] {
    let mut window = [0; 16];
    window[..rest.len()].copy_from_slice(rest);
    window
}

pub struct BitWriter {
    out: Spool,
    pending: u64,
    pending_bits: u32,
}

impl BitWriter {
    pub fn new(out: Spool) -> Self {
        Self {
            out,
            pending: 0,
            pending_bits: 0,
        }
    }

    pub fn bits(&self) -> u64 {
        self.out.len() * 8 + u64::from(self.pending_bits)
    }

    #[inline]
    pub fn push(&mut self, value: u64, width: u32) -> Result<()> {
        debug_assert!(width_of(value) <= width);
        let free = 64 - self.pending_bits;
        self.pending |= value << self.pending_bits;
        if width < free {
            self.pending_bits += width;
            return Ok(());
        }
        self.out.push_word(self.pending)?;
        self.pending = value.unbounded_shr(free);
        self.pending_bits = width - free;
        Ok(())
    }

    /// Pads to a whole word.
    pub fn finish(mut self) -> Result<Spool> {
        if self.pending_bits > 0 {
            self.out.push_word(self.pending)?;
        }
        Ok(self.out)
    }
}
