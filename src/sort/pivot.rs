//! A string against which suffixes that share a prefix are measured. How far each agrees with it,
//! and to which side it then turns, orders them but for ties.
//!
//! The pivot is one of the suffixes or, inside a tandem repeat, the repeat's unit without end. The
//! suffixes of a run then agree with it up to the run's end, which sorts them in one round.

use super::compare::Comparer;

/// The longest unit that is looked for.
const LONGEST_PERIOD: u64 = 4096;

#[derive(Clone, Copy)]
pub struct Pivot {
    position: u64,
    period: Option<u64>,
    /// Letters that all the suffixes share.
    depth: u64,
}

#[derive(Clone, Copy)]
pub struct Agreement {
    /// Beyond the depth.
    pub letters: u64,
    pub is_below: bool,
}

impl Pivot {
    /// Past this, suffixes tie and take another round. It leaves room in a key for any one letter.
    pub const FURTHEST: u64 = 1 << 28;

    #[inline(always)]
    pub fn at(position: u64, depth: u64) -> Self {
        Self {
            position,
            period: None,
            depth,
        }
    }

    /// As `at`, unless the suffix and a nearby one of its group lie in a tandem repeat.
    pub fn near(position: u64, neighbour: u64, depth: u64, comparer: &mut Comparer) -> Self {
        let period = position.abs_diff(neighbour);
        // A comparer with a limit could not find the end of a run.
        let may_repeat = (1..=LONGEST_PERIOD).contains(&period) && comparer.limit == u64::MAX;
        if may_repeat && comparer.lce(position, neighbour, depth) >= period {
            return Self {
                position: position.min(neighbour),
                period: Some(period),
                depth,
            };
        }
        Self::at(position, depth)
    }

    /// `None` for the pivot itself.
    #[inline(always)]
    pub fn agreement(&self, position: u64, comparer: &mut Comparer) -> Option<Agreement> {
        let text = comparer.text;
        // The letters shared, and where the pivot's next one stands.
        let (shared, next) = match self.period {
            Some(period) => self.follow_unit(position, period, comparer),
            None if position == self.position => return None,
            None => {
                let shared = comparer.lce(position, self.position, self.depth);
                (shared, self.position + shared)
            }
        };
        let letters = shared - self.depth;
        if letters >= Self::FURTHEST || shared == comparer.limit {
            return Some(Agreement {
                letters: letters.min(Self::FURTHEST),
                is_below: false,
            });
        }
        Some(Agreement {
            letters,
            is_below: text.code(position + shared) < text.code(next),
        })
    }

    #[inline(always)]
    fn follow_unit(&self, position: u64, period: u64, comparer: &mut Comparer) -> (u64, u64) {
        let mut known = self.depth;
        if known < period {
            known += comparer
                .text
                .lce(position + known, self.position + known, period - known);
            if known < period {
                return (known, self.position + known);
            }
        }
        let repeated = comparer.lce(position, position + period, known - period);
        (period + repeated, position + repeated)
    }
}

impl Agreement {
    /// A number that orders suffixes of which none agrees further than `furthest`. It rises with the
    /// agreement below the pivot, and falls with it above.
    #[inline(always)]
    pub fn class(self, furthest: u64) -> u64 {
        if self.is_below {
            self.letters
        } else {
            2 * furthest + 1 - self.letters
        }
    }

    #[inline(always)]
    pub fn letters_of_class(class: u64, furthest: u64) -> u64 {
        class.min(2 * furthest + 1 - class)
    }
}
