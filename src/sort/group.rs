//! Sorting a group of suffixes that share a prefix, once they are in order of key.
//!
//! Suffixes whose keys tie get new keys: how far each agrees with a pivot, then the letters after
//! that. One round thus crosses a repeat or a run of any length.

use super::Suffix;
use super::compare::{Comparer, scramble};
use super::pivot::{Agreement, Pivot};
use crate::succinct::bits::width_of;
use crate::sys::cpu::dispatch;
use crate::text::packed::{LENGTH_BITS, PackedText, key_length};

/// A smaller group is not worth searching for a tandem repeat.
const LEAST_FOR_A_PERIOD: usize = 12;

/// What the keys of a group hold: a class, up to `letters` letters, and their number.
#[derive(Clone, Copy)]
struct Keys<'a> {
    text: &'a PackedText,
    class_bits: u32,
    furthest: u64,
    letters: u32,
}

impl<'a> Keys<'a> {
    #[inline(always)]
    fn plain(text: &'a PackedText) -> Self {
        Self {
            text,
            class_bits: 0,
            furthest: 0,
            letters: text.window_letters,
        }
    }

    #[inline(always)]
    fn with_classes(text: &'a PackedText, furthest: u64) -> Self {
        let class_bits = width_of(2 * furthest + 1);
        let letters = text.letters_before(1 << (class_bits + LENGTH_BITS - 1));
        Self {
            text,
            class_bits,
            furthest,
            letters,
        }
    }

    /// `position` is where the suffix stops agreeing.
    #[inline(always)]
    fn make(&self, agreement: Agreement, position: u64) -> u64 {
        let key = self.text.key(position, self.letters);
        let length = u64::from(key_length(key));
        agreement.class(self.furthest) << (64 - self.class_bits)
            | (key - length) >> self.class_bits
            | length
    }

    #[inline(always)]
    fn class(&self, key: u64) -> u64 {
        key.unbounded_shr(64 - self.class_bits)
    }

    #[inline(always)]
    fn agreed(&self, key: u64) -> u64 {
        Agreement::letters_of_class(self.class(key), self.furthest)
    }

    /// The letters that two keys show their suffixes to share.
    #[inline(always)]
    fn shared(&self, a: u64, b: u64) -> u64 {
        if self.class(a) != self.class(b) {
            return self.agreed(a).min(self.agreed(b));
        }
        let equal = self.text.letters_before((a ^ b) << self.class_bits);
        self.agreed(a) + u64::from(equal.min(key_length(a)).min(key_length(b)))
    }
}

/// Sorts suffixes that share `depth` letters and are in order of the letters after those, which
/// their keys hold. Sets each LCP; the first is `depth`.
pub fn finish(group: &mut [Suffix], depth: u64, comparer: &mut Comparer) {
    dispatch(
        #[inline(always)]
        || split_ties(group, depth, Keys::plain(comparer.text), comparer),
    );
}

#[inline(always)]
fn split_ties(group: &mut [Suffix], depth: u64, keys: Keys, comparer: &mut Comparer) {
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
fn break_ties(group: &mut [Suffix], depth: u64, ended: bool, comparer: &mut Comparer) {
    if ended || depth >= comparer.limit {
        group.sort_unstable_by_key(Suffix::position);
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
fn choose_pivot(group: &[Suffix], depth: u64, comparer: &mut Comparer) -> Pivot {
    // A choice that depends on no order that the text could impose.
    let fraction = scramble(group[0].place ^ depth) >> 32;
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
fn sort_around_pivot(group: &mut [Suffix], depth: u64, comparer: &mut Comparer) {
    const AHEAD: usize = 8;
    let text = comparer.text;
    for suffix in group.iter().take(AHEAD) {
        text.prefetch(suffix.position() + depth);
    }
    let pivot = choose_pivot(group, depth, comparer);
    let mut furthest = 0;
    // Until the furthest agreement is known, a key is a class among all possible ones.
    let mut own = None;
    for at in 0..group.len() {
        if let Some(later) = group.get(at + AHEAD) {
            text.prefetch(later.position() + depth);
        }
        match pivot.agreement(group[at].position(), comparer) {
            Some(agreement) => {
                furthest = furthest.max(agreement.letters);
                group[at].key = agreement.class(Pivot::FURTHEST);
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
        .class(Pivot::FURTHEST);
    }
    let keys = Keys::with_classes(text, furthest);
    for suffix in group.iter_mut() {
        let agreement = Agreement {
            letters: Agreement::letters_of_class(suffix.key, Pivot::FURTHEST),
            is_below: suffix.key <= Pivot::FURTHEST,
        };
        suffix.key = keys.make(agreement, suffix.position() + depth + agreement.letters);
    }
    group.sort_unstable_by_key(|suffix| suffix.key);
    split_ties(group, depth, keys, comparer);
}
