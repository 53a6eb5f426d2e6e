//! Sorting the whole text with libsais: linear time whatever repeats, at 8 bytes a letter.

use super::{Chunks, Sink, Suffix};
use crate::sys::cpu::{dispatch, prefetch};
use crate::sys::map::Buffer;
use crate::text::packed::PackedText;
use crate::{Error, Result};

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
    const AHEAD: usize = 32;
    // Each gap is its own symbol, in text order and below every letter.
    let gaps = (0..text.len)
        .filter(|&position| text.code(position) == 0)
        .count() as i32;
    let mut symbols = Buffer::<i32>::zeroed(text.len as usize)?;
    let mut next_gap = 0..;
    for (position, symbol) in (0..).zip(symbols.iter_mut()) {
        *symbol = match text.code(position) {
            0 => next_gap.next().expect("an endless range"),
            code => gaps + code as i32,
        };
    }
    let order = suffix_array(&mut symbols, gaps + (1 << text.width))?;
    let order = &order[gaps as usize - 1..symbols.len()];

    // Each suffix's predecessor, then in its place their LCP, which falls by at most 1 a position.
    let by_position = &mut *symbols;
    for pair in order.windows(2) {
        by_position[pair[1] as usize] = pair[0];
    }
    dispatch(
        #[inline(always)]
        || {
            let mut shared = 0;
            for position in 0..by_position.len() {
                text.prefetch(
                    by_position
                        .get(position + AHEAD)
                        .map_or(0, |&later| later as u64),
                );
                if text.code(position as u64) != 0 {
                    shared += text.lce(
                        position as u64 + shared,
                        by_position[position] as u64 + shared,
                        u64::MAX,
                    );
                    by_position[position] = shared as i32;
                    shared = shared.saturating_sub(1);
                }
            }
        },
    );

    let mut chunks = Chunks::new(sink);
    for (row, &position) in order.iter().enumerate().skip(1) {
        if let Some(&later) = order.get(row + AHEAD) {
            prefetch(by_position, later as usize);
            text.prefetch(later as u64);
        }
        chunks.push(Suffix::new(
            text,
            position as u64,
            by_position[position as usize] as u64,
        ))?;
    }
    chunks.flush()
}
