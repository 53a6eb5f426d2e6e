//! Sorts suffixes by key: two counting passes over the top bits, then the few runs that agree in them.

use super::Suffix;
use crate::sys::cpu::dispatch;
use crate::text::buckets::counts_to_starts;

const MOST_DIGIT_BITS: u32 = 11;
/// Fewer suffixes than this are compared instead.
const LEAST_TO_COUNT: usize = 256;

/// `spare` is at least as long as `group`.
pub fn sort_by_key(group: &mut [Suffix], spare: &mut [Suffix]) {
    // Inside a run all keys are equal.
    if !group.is_sorted_by_key(|suffix| suffix.key) {
        sort_below(group, spare, 0);
    }
}

/// The top `sorted_bits` of the keys are equal.
fn sort_below(group: &mut [Suffix], spare: &mut [Suffix], sorted_bits: u32) {
    if group.len() < LEAST_TO_COUNT
        || group.len() > u32::MAX as usize
        || sorted_bits + 2 * MOST_DIGIT_BITS > 64
    {
        return group.sort_unstable_by_key(|suffix| suffix.key);
    }
    let digit_bits = (group.len().ilog2() / 2 + 4).min(MOST_DIGIT_BITS);
    let unsorted_bits = 64 - sorted_bits - 2 * digit_bits;
    dispatch(
        #[inline(always)]
        || sort_two_digits(group, &mut spare[..group.len()], unsorted_bits, digit_bits),
    );
    let mut start = 0;
    while let Some(offset) = first_tie(&group[start..], unsorted_bits) {
        start += offset;
        let top = group[start].key >> unsorted_bits;
        let len = group[start..]
            .iter()
            .take_while(|suffix| suffix.key >> unsorted_bits == top)
            .count();
        sort_below(&mut group[start..start + len], spare, 64 - unsorted_bits);
        start += len;
    }
}

#[inline(always)]
fn first_tie(group: &[Suffix], unsorted_bits: u32) -> Option<usize> {
    group
        .windows(2)
        .position(|pair| (pair[0].key ^ pair[1].key) >> unsorted_bits == 0)
}

/// Sorts by the two digits above the low `shift` bits.
#[inline(always)]
fn sort_two_digits(group: &mut [Suffix], spare: &mut [Suffix], shift: u32, digit_bits: u32) {
    const DIGITS: usize = 1 << MOST_DIGIT_BITS;
    let mask = ((1 << digit_bits) - 1) % DIGITS;
    let low = |suffix: &Suffix| (suffix.key >> shift) as usize & mask;
    let high = |suffix: &Suffix| (suffix.key >> (shift + digit_bits)) as usize & mask;
    let mut low_starts = [0u32; DIGITS];
    let mut high_starts = [0u32; DIGITS];
    for suffix in &*group {
        low_starts[low(suffix)] += 1;
        high_starts[high(suffix)] += 1;
    }
    counts_to_starts(&mut low_starts[..=mask]);
    counts_to_starts(&mut high_starts[..=mask]);
    scatter(group, spare, &mut low_starts, low);
    scatter(spare, group, &mut high_starts, high);
}

#[inline(always)]
fn scatter(
    from: &[Suffix],
    to: &mut [Suffix],
    starts: &mut [u32],
    digit: impl Fn(&Suffix) -> usize,
) {
    for suffix in from {
        let start = &mut starts[digit(suffix)];
        to[*start as usize] = *suffix;
        *start += 1;
    }
}
