//! Sorting the whole text with libsais: linear time whatever repeats, at 8 bytes a letter.

use super::{Chunks, Sink, Suffix};
use crate::sys::cpu::{dispatch, prefetch};
use crate::sys::map::Buffer;
use crate::text::packed::PackedText;
use crate::{Error, Result};

/// How far ahead random reads are prefetched.
const AHEAD: usize = 32;

/// The memory that sorting takes, or `None` if the text is too long for 32-bit indices.
pub fn bytes_for(span: u64, gaps: u64, width: u32) -> Option<u64> {
    let symbols = gaps + (1 << width);
    (span + symbols < i32::MAX as u64).then_some(11 * span + 8 * symbols)
}

/// The suffix array of `symbols`, which are below `alphabet`, and then some leftover space.
pub fn suffix_array(symbols: &mut [i32], alphabet: i32) -> Result<Buffer<i32>> {
    // Without this room libsais takes its buckets from the allocator, which keeps them resident.
    let room = alphabet.min(i32::MAX - symbols.len() as i32);
    let mut order = Buffer::zeroed(symbols.len() + room as usize)?;
    match libsais_rs::libsais_int(symbols, &mut order, alphabet, room) {
        0 => Ok(order),
        _ => Err(Error::memory("suffix sorting ran out of memory")),
    }
}

/// Delivers the suffixes that start at a letter.
pub fn sort(text: &PackedText, sink: &mut impl Sink) -> Result<()> {
    let gaps = (0..text.len)
        .filter(|&position| text.code(position) == 0)
        .count();
    let mut symbols = symbols_of(text, gaps as i32)?;
    let order = suffix_array(&mut symbols, gaps as i32 + (1 << text.width))?;
    // The last gap stays, as the predecessor of the first letter.
    let order = &order[gaps - 1..symbols.len()];
    let by_position = &mut *symbols;
    for pair in order.windows(2) {
        by_position[pair[1] as usize] = pair[0];
    }
    dispatch(
        #[inline(always)]
        || replace_by_lcps(text, by_position),
    );
    let mut chunks = Chunks::new(sink);
    for (row, &position) in order.iter().enumerate().skip(1) {
        if let Some(&later) = order.get(row + AHEAD) {
            prefetch(by_position, later as usize);
            text.prefetch(later as u64);
        }
        let lcp = by_position[position as usize] as u64;
        chunks.push(Suffix::new(text, position as u64, lcp))?;
    }
    chunks.flush()
}

/// Each gap is its own symbol, in text order and below every letter.
fn symbols_of(text: &PackedText, gaps: i32) -> Result<Buffer<i32>> {
    let mut symbols = Buffer::zeroed(text.len as usize)?;
    let mut next_gap = 0;
    for (position, symbol) in (0..).zip(symbols.iter_mut()) {
        let code = text.code(position);
        if code == 0 {
            *symbol = next_gap;
            next_gap += 1;
        } else {
            *symbol = gaps + code as i32;
        }
    }
    Ok(symbols)
}

/// `slots` hold each suffix's predecessor. Their LCP falls by at most 1 a position.
#[inline(always)]
fn replace_by_lcps(text: &PackedText, slots: &mut [i32]) {
    let mut shared = 0;
    for at in 0..slots.len() {
        if let Some(&later) = slots.get(at + AHEAD) {
            text.prefetch(later as u64);
        }
        let position = at as u64;
        if text.code(position) != 0 {
            shared += text.lce(position + shared, slots[at] as u64 + shared, u64::MAX);
            slots[at] = shared as i32;
            shared = shared.saturating_sub(1);
        }
    }
}
