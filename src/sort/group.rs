//! Sorting a group of suffixes that share a prefix, on keys that cache their next letters.
//!
//! Suffixes whose keys tie get new keys: how far each agrees with a pivot, then the letters
//! after that. One round thus crosses a repeat or run of any length up to the cover's period,
//! and no letter of a suffix is read twice. Past the period, the cover decides.

use super::{Cover, Suffix};
use crate::sys::cpu::dispatch;
use crate::text::packed::PackedText;

/// Bits of a pivot key that hold the agreement with the pivot.
const CLASS_BITS: u32 = 16;
/// Classes count up from 0 below the pivot, and down from here above it.
const TOP_CLASS: u64 = 1 << 14;

#[derive(Clone, Copy)]
pub struct GroupSorter<'a> {
    pub text: &'a PackedText,
    pub period: u64,
    /// Without one, suffixes that share `period` letters stay in any order.
    pub cover: Option<&'a Cover<'a>>,
}

impl GroupSorter<'_> {
    /// Sorts suffixes that share `depth` letters and whose keys hold the letters after those.
    /// Sets each LCP; the first is `depth`.
    pub fn sort(&self, group: &mut [Suffix], depth: u64) {
        group.sort_unstable_by_key(|suffix| suffix.key);
        self.finish(group, depth);
    }

    /// As `sort`, for suffixes already in order of key.
    pub fn finish(&self, group: &mut [Suffix], depth: u64) {
        dispatch(
            #[inline(always)]
            || self.split_ties(group, depth, 0, self.text.window_letters),
        );
    }

    /// Keys hold a class in their top `class_bits`, then `letters` letters.
    #[inline(always)]
    fn split_ties(&self, mut group: &mut [Suffix], depth: u64, class_bits: u32, letters: u32) {
        let class = |key: u64| key.unbounded_shr(64 - class_bits);
        let agreement = |key: u64| class(key).min(TOP_CLASS - class(key));
        let common = |a: u64, b: u64| {
            self.text
                .common(a << class_bits, b << class_bits)
                .min(letters)
        };
        let mut shared = 0;
        while let Some(&Suffix { key, .. }) = group.first() {
            let len = 1 + group[1..]
                .iter()
                .take_while(|suffix| suffix.key == key)
                .count();
            let (tied, rest) = group.split_at_mut(len);
            if len > 1 {
                let matched = common(key, key);
                self.break_ties(
                    tied,
                    depth + agreement(key) + u64::from(matched),
                    matched < letters,
                );
            }
            tied[0].key = depth + shared;
            shared = match rest.first() {
                Some(next) if class(next.key) == class(key) => {
                    agreement(key) + u64::from(common(key, next.key))
                }
                Some(next) => agreement(key).min(agreement(next.key)),
                None => 0,
            };
            group = rest;
        }
    }

    /// Sorts suffixes that share `depth` letters, and then all end if `ended`.
    fn break_ties(&self, group: &mut [Suffix], depth: u64, ended: bool) {
        if !ended && depth < self.period {
            dispatch(
                #[inline(always)]
                || self.sort_around_pivot(group, depth),
            );
        } else if !ended && let Some(cover) = self.cover {
            group.sort_unstable_by(|a, b| cover.order(a.position(), b.position()));
            for at in 1..group.len() {
                group[at].key =
                    cover.lce_from(group[at - 1].position(), group[at].position(), depth);
            }
        } else {
            group.sort_unstable_by_key(Suffix::position);
            for suffix in group {
                suffix.key = depth;
            }
        }
    }

    #[inline(always)]
    fn sort_around_pivot(&self, group: &mut [Suffix], depth: u64) {
        let text = self.text;
        let most = self.period - depth;
        let letters = (64 - CLASS_BITS) / text.width;
        let letter_bits = !(u64::MAX >> (letters * text.width));
        let key = |class: u64, position: u64| {
            class << (64 - CLASS_BITS) | (text.key(position) & letter_bits) >> CLASS_BITS
        };

        // A pivot that depends on no order the text could impose.
        let scrambled = (group[0].place ^ depth).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        group.swap(0, ((scrambled * group.len() as u64) >> 32) as usize);
        let pivot = group[0].position() + depth;
        let mut longest = 0;
        for at in 1..group.len() {
            if let Some(later) = group.get(at + 8) {
                text.prefetch(later.position() + depth);
            }
            let position = group[at].position() + depth;
            let agreed = text.lce(position, pivot, most);
            let below = agreed < most && text.code(position + agreed) < text.code(pivot + agreed);
            group[at].key = key(
                if below { agreed } else { TOP_CLASS - agreed },
                position + agreed,
            );
            longest = longest.max(agreed);
        }
        group[0].key = key(TOP_CLASS - longest, pivot + longest);
        group.sort_unstable_by_key(|suffix| suffix.key);
        self.split_ties(group, depth, CLASS_BITS, letters);
    }
}
