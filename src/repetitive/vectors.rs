//! Searching 16-bit numbers with vector instructions, and so without a branch.

use std::hint::select_unpredictable;

use wide::{i16x8, u16x8};

/// So many words are compared together.
pub const AT_ONCE: usize = 32;

/// The eight little-endian words of this `vector`.
#[inline(always)]
pub fn lanes(words: &[u16; 32], vector: usize) -> u16x8 {
    let mut lanes: [u16; 8] = words.as_chunks().0[vector];
    for lane in &mut lanes {
        *lane = u16::from_le(*lane);
    }
    u16x8::from_array(lanes)
}

#[inline(always)]
pub fn total(lanes: u16x8) -> u16 {
    bytemuck::cast::<_, i16x8>(lanes).reduce_add() as u16
}

/// How many of the first `len` words are at most `bound`. `VECTORS` of eight hold those.
#[inline(always)]
pub fn count_up_to<const VECTORS: usize>(words: &[u16; 32], len: usize, bound: u16) -> usize {
    static ONES_THEN_ZEROS: [[u16; 32]; 2] = [[1u16.to_le(); 32], [0; 32]];
    let wanted = ONES_THEN_ZEROS.as_flattened()[32 - len..].first_chunk();
    let wanted = wanted.expect("there are 32 zeros");
    let mut above = u16x8::ZERO;
    for vector in 0..VECTORS {
        let excess = lanes(words, vector).saturating_sub(u16x8::splat(bound));
        let ones = lanes(wanted, vector);
        above += ones - ones.saturating_sub(excess);
    }
    len - usize::from(total(above))
}

/// As `count_up_to`, for any number of ascending words. `AT_ONCE` more follow them, unless the file is damaged.
#[inline(always)]
pub fn count_ascending(words: &[u16], mut len: usize, bound: u16) -> Option<usize> {
    let mut passed = 0;
    while len > AT_ONCE {
        let half = len / 2;
        let is_passed = u16::from_le(*words.get(passed + half)?) <= bound;
        passed += select_unpredictable(is_passed, half, 0);
        len -= half;
    }
    Some(passed + count_up_to::<4>(words.get(passed..)?.first_chunk()?, len, bound))
}
