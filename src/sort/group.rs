//! Sorting a group of suffixes that share a prefix, once they are in order of key.
//!
//! Suffixes whose keys tie get new keys: how far each agrees with a pivot, then the letters after
//! that. One round thus crosses a whole phrase, or a tandem of any length.

use super::Suffix;
use super::compare::Comparer;
use super::pivot::{Agreement, Pivot};
use crate::succinct::bits::width_of;
use crate::sys::cpu::dispatch;
use crate::text::packed::{LENGTH_BITS, PackedText, key_length};

/// A smaller group is not worth searching for a tandem repeat.
const LEAST_FOR_A_PERIOD: usize = 12;

/// A smaller one is not worth sharing between threads.
const LEAST_TO_SHARE: usize = 1 << 13;

/// What the keys of a group hold: a grade, up to `letters` letters, and their number.
#[derive(Clone, Copy)]
struct Keys<'a> {
    text: &'a PackedText,
    grade_bits: u32,
    furthest: u64,
    letters: u32,
}

impl<'a> Keys<'a> {
    #[inline(always)]
    fn plain(text: &'a PackedText) -> Self {
        Self {
            text,
            grade_bits: 0,
            furthest: 0,
            letters: text.window_letters,
        }
    }

    #[inline(always)]
    fn with_grades(text: &'a PackedText, furthest: u64) -> Self {
        let grade_bits = width_of(2 * furthest + 1);
        let letters = text.letters_before(1 << (grade_bits + LENGTH_BITS - 1));
        Self {
            text,
            grade_bits,
            furthest,
            letters,
        }
    }

    /// `position` is where the suffix stops agreeing.
    #[inline(always)]
    fn make(&self, agreement: Agreement, position: u64) -> u64 {
        let key = self.text.key(position, self.letters);
        let length = u64::from(key_length(key));
        agreement.grade(self.furthest) << (64 - self.grade_bits)
            | (key - length) >> self.grade_bits
            | length
    }

    #[inline(always)]
    fn grade(&self, key: u64) -> u64 {
        key.unbounded_shr(64 - self.grade_bits)
    }

    #[inline(always)]
    fn agreed(&self, key: u64) -> u64 {
        Agreement::letters_of_grade(self.grade(key), self.furthest)
    }

    /// The letters that two keys show their suffixes to share.
    #[inline(always)]
    fn shared(&self, a: u64, b: u64) -> u64 {
        if self.grade(a) != self.grade(b) {
            return self.agreed(a).min(self.agreed(b));
        }
        let equal = self.text.letters_before((a ^ b) << self.grade_bits);
        self.agreed(a) + u64::from(equal.min(key_length(a)).min(key_length(b)))
    }
}

/// Sorts suffixes that share `depth` letters and are in order of the letters after those, which
/// their keys hold. Sets each LCP; the first is `depth`. Inside a class the order is arbitrary, and
/// an LCP is only known to be at least the reach.
pub fn finish(group: &mut [Suffix], depth: u64, comparer: Comparer) {
    if comparer.text.brake.is_on() {
        return;
    }
    let keys = Keys::plain(comparer.text);
    if let Some(middle) = middle_for_two_threads(group) {
        let (lower, higher) = group.split_at_mut(middle);
        let lcp = depth + keys.shared(lower[middle - 1].key, higher[0].key);
        rayon::join(
            || finish(lower, depth, comparer),
            || finish(higher, depth, comparer),
        );
        higher[0].key = lcp;
        return;
    }
    dispatch(
        #[inline(always)]
        || split_ties(group, depth, keys, comparer),
    );
}

/// Where a large group can be divided between two keys.
fn middle_for_two_threads(group: &[Suffix]) -> Option<usize> {
    if group.len() < LEAST_TO_SHARE {
        return None;
    }
    let key = group[group.len() / 2].key;
    let start = group.partition_point(|suffix| suffix.key < key);
    let end = group.partition_point(|suffix| suffix.key <= key);
    [start, end]
        .into_iter()
        .find(|&at| 0 < at && at < group.len())
}

#[inline(always)]
fn split_ties(group: &mut [Suffix], depth: u64, keys: Keys, comparer: Comparer) {
    let mut start = 0;
    let mut lcp = depth;
    while start < group.len() {
        let key = group[start].key;
        let mut end = start + 1;
        while end < group.len() && group[end].key == key {
            end += 1;
        }
        if end - start > 1 {
            let ended = key_length(key) < keys.letters;
            break_ties(
                &mut group[start..end],
                depth + keys.shared(key, key),
                ended,
                comparer,
            );
        }
        group[start].key = lcp;
        if let Some(next) = group.get(end) {
            lcp = depth + keys.shared(key, next.key);
        }
        start = end;
    }
}

/// Sorts suffixes that share `depth` letters, and then all end if `ended`.
fn break_ties(group: &mut [Suffix], depth: u64, ended: bool, comparer: Comparer) {
    if ended {
        group.sort_unstable_by_key(Suffix::position);
    }
    if ended || comparer.is_one_class(group[0].position(), depth) {
        for suffix in group {
            suffix.key = depth;
        }
        return;
    }
    dispatch(
        #[inline(always)]
        || sort_around_pivot(group, depth, comparer),
    );
}

#[inline(always)]
fn choose_pivot(group: &[Suffix], depth: u64, comparer: Comparer) -> Pivot {
    // A choice that depends on no order that the text could impose.
    let fraction = (group[0].place ^ depth).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    let position = group[((fraction * group.len() as u64) >> 32) as usize].position();
    if group.len() < LEAST_FOR_A_PERIOD {
        return Pivot::at(position, depth);
    }
    let others = group
        .iter()
        .map(Suffix::position)
        .filter(|&other| other != position);
    let nearest = others
        .min_by_key(|other| other.abs_diff(position))
        .expect("the group has several");
    Pivot::near(position, nearest, depth, comparer)
}

#[inline(always)]
fn sort_around_pivot(group: &mut [Suffix], depth: u64, comparer: Comparer) {
    const AHEAD: usize = 8;
    let text = comparer.text;
    for suffix in group.iter().take(AHEAD) {
        text.prefetch(suffix.position() + depth);
    }
    let mut pivot = choose_pivot(group, depth, comparer);
    let mut furthest = 0;
    // Until the furthest agreement is known, a key is a grade among all possible ones.
    let mut own = None;
    for at in 0..group.len() {
        if let Some(later) = group.get(at + AHEAD) {
            text.prefetch(later.position() + depth);
        }
        match pivot.agreement(group[at].position(), comparer) {
            Some(agreement) => {
                furthest = furthest.max(agreement.letters);
                group[at].key = agreement.grade(Pivot::FURTHEST);
            }
            None => own = Some(at),
        }
    }
    if let Some(at) = own {
        // Its next letters put it before those that agree as far and then turn upwards.
        group[at].key = Agreement {
            letters: furthest,
            is_below: false,
        }
        .grade(Pivot::FURTHEST);
    }
    let keys = Keys::with_grades(text, furthest);
    for suffix in group.iter_mut() {
        let agreement = Agreement {
            letters: Agreement::letters_of_grade(suffix.key, Pivot::FURTHEST),
            is_below: suffix.key <= Pivot::FURTHEST,
        };
        suffix.key = keys.make(agreement, suffix.position() + depth + agreement.letters);
    }
    group.sort_unstable_by_key(|suffix| suffix.key);
    split_ties(group, depth, keys, comparer);
}
