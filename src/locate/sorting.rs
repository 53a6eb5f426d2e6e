//! Puts located occurrences in text order.

use crate::Result;
use crate::bwt::Outline;
use crate::shard::Shard;

/// Sorts places by their starts. Only damage can make two of those equal, or put one past the text.
#[inline]
pub fn sort_places<P: Ord + Copy>(
    outline: &Outline,
    places: &mut [P],
    length: u64,
    start_of: impl Fn(P) -> u64,
) -> Result<()> {
    places.sort_unstable();
    let mut are_distinct = true;
    for pair in places.windows(2) {
        are_distinct &= start_of(pair[0]) < start_of(pair[1]);
    }
    let fits = |&last: &P| start_of(last) + length < outline.span;
    if are_distinct && places.last().is_none_or(fits) {
        Ok(())
    } else {
        Err(outline.damaged())
    }
}

/// Sorts the starts of a plain pattern. In a weighted sequence they become distinct positions of
/// the sequence.
#[inline]
pub fn sort_starts<'s>(shard: &Shard, starts: &'s mut [u64], length: u64) -> Result<&'s [u64]> {
    let Some(matrix) = &shard.annotations.uncertain else {
        sort_places(shard.outline(), starts, length, |start| start)?;
        return Ok(starts);
    };
    for start in starts.iter_mut() {
        *start = matrix.project(*start);
    }
    starts.sort_unstable();
    let mut distinct = 0;
    for at in 0..starts.len() {
        starts[distinct] = starts[at];
        distinct += usize::from(starts.get(at + 1) != Some(&starts[at]));
    }
    Ok(&starts[..distinct])
}
