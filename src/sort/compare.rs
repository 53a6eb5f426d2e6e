//! How far two suffixes agree. A tandem is crossed in one step, and no caller asks about letters
//! past a suffix's reach, so a comparison reads a few words at most.

use super::cuts::Cuts;
use crate::text::packed::PackedText;

/// Words that are compared before a tandem is looked for.
const WORDS_AT_ONCE: u64 = 4;

#[derive(Clone, Copy)]
pub struct Comparer<'a> {
    pub text: &'a PackedText,
    pub cuts: &'a Cuts,
}

impl Comparer<'_> {
    /// The letters that two different suffixes share, counting from the `known` ones up to `most`.
    #[inline(always)]
    pub fn lce(&self, a: u64, b: u64, known: u64, most: u64) -> u64 {
        let mut shared = known;
        while shared < most {
            let stretch = (WORDS_AT_ONCE * self.cuts.word).min(most - shared);
            let more = self.text.lce(a + shared, b + shared, stretch);
            shared += more;
            if more < stretch || shared == most {
                break;
            }
            shared = self.past_tandem(a, b, shared).min(most);
        }
        shared
    }

    /// If the last word that is `shared` lies in a tandem, both suffixes follow it as far as they can.
    fn past_tandem(&self, a: u64, b: u64, shared: u64) -> u64 {
        let word = self.cuts.word;
        let letters_from = |start: u64| {
            let tandem = self.cuts.tandems.holding(start + shared - word, word);
            tandem.map_or(shared, |tandem| tandem.end - start)
        };
        letters_from(a).min(letters_from(b))
    }

    /// As `lce`, up to the reach of `b`. That is looked up only if it matters, and kept in `reach`.
    #[inline(always)]
    pub fn lce_in_reach(&self, a: u64, b: u64, known: u64, reach: &mut Option<u64>) -> u64 {
        if let Some(reach) = *reach {
            return self.lce(a, b, known, reach);
        }
        let shared = self.lce(a, b, known, self.cuts.context());
        if shared < self.cuts.context() {
            return shared;
        }
        self.lce(a, b, shared, *reach.insert(self.cuts.reach(b)))
    }

    /// Whether suffixes that share `depth` letters with this one are of one class.
    #[inline(always)]
    pub fn is_one_class(&self, position: u64, depth: u64) -> bool {
        depth > self.cuts.context() && depth >= self.cuts.reach(position)
    }

    /// The letters from `position` on that have a short `period`, of which `known` ≥ `period` are known.
    #[inline(always)]
    pub fn periodic_letters(&self, position: u64, period: u64, known: u64) -> u64 {
        match self.cuts.tandems.holding(position, known) {
            Some(tandem) if tandem.period == period => tandem.end - position,
            _ => period + self.lce(position, position + period, known - period, u64::MAX),
        }
    }
}
