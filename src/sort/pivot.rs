//! A string against which suffixes that share a prefix are measured. How far each agrees with it,
//! and to which side it then turns, orders them but for ties.
//!
//! The pivot is one of the suffixes or, inside a tandem repeat, the repeat's unit without end. The
//! suffixes of a run then agree with it up to the run's end, which sorts them in one round.

use super::compare::Comparer;

#[derive(Clone, Copy)]
pub struct Pivot {
    position: u64,
    period: Option<u64>,
    /// Letters that all the suffixes share.
    depth: u64,
    /// Once it has been looked up.
    reach: Option<u64>,
}

#[derive(Clone, Copy)]
pub struct Agreement {
    /// Beyond the depth.
    pub letters: u64,
    pub is_below: bool,
}

/// Orders suffixes but for ties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Standing {
    pub grade: u64,
    /// The letters after the agreement.
    pub key: u64,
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
            reach: None,
        }
    }

    /// As `at`, unless the suffix and a nearby one of its group lie in a tandem repeat.
    pub fn near(position: u64, neighbour: u64, depth: u64, comparer: Comparer) -> Self {
        let period = position.abs_diff(neighbour);
        // A longer unit has cuts.
        let may_repeat = (1..=comparer.cuts.tandems.longest_period).contains(&period);
        if may_repeat && comparer.lce(position, neighbour, depth, period) >= period {
            return Self {
                position: position.min(neighbour),
                period: Some(period),
                depth,
                reach: None,
            };
        }
        Self::at(position, depth)
    }

    /// `None` for the pivot itself.
    #[inline(always)]
    pub fn agreement(&mut self, position: u64, comparer: Comparer) -> Option<Agreement> {
        let text = comparer.text;
        // The letters shared, and where the pivot's next one stands.
        let (shared, next) = match self.period {
            Some(period) => self.follow_unit(position, period, comparer),
            None if position == self.position => return None,
            None => {
                let shared =
                    comparer.lce_in_reach(position, self.position, self.depth, &mut self.reach);
                (shared, self.position + shared)
            }
        };
        let letters = shared - self.depth;
        if letters >= Self::FURTHEST || self.reach.is_some_and(|reach| shared >= reach) {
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
    pub fn standing(&mut self, position: u64, comparer: Comparer) -> Standing {
        let text = comparer.text;
        let agreement = self.agreement(position, comparer).unwrap_or_else(|| {
            let in_reach = comparer.cuts.reach(position) - self.depth;
            Agreement {
                letters: text.room(position + self.depth, in_reach.min(Self::FURTHEST)),
                is_below: false,
            }
        });
        Standing {
            grade: agreement.grade(Self::FURTHEST),
            key: text.key(
                position + self.depth + agreement.letters,
                text.window_letters,
            ),
        }
    }

    #[inline(always)]
    fn follow_unit(&self, position: u64, period: u64, comparer: Comparer) -> (u64, u64) {
        let mut known = self.depth;
        if known < period {
            known += comparer
                .text
                .lce(position + known, self.position + known, period - known);
            if known < period {
                return (known, self.position + known);
            }
        }
        let letters = comparer.periodic_letters(position, period, known);
        (letters, position + letters - period)
    }
}

impl Agreement {
    /// A number that orders suffixes of which none agrees further than `furthest`. It rises with the
    /// agreement below the pivot, and falls with it above.
    #[inline(always)]
    pub fn grade(self, furthest: u64) -> u64 {
        if self.is_below {
            self.letters
        } else {
            2 * furthest + 1 - self.letters
        }
    }

    #[inline(always)]
    pub fn letters_of_grade(grade: u64, furthest: u64) -> u64 {
        grade.min(2 * furthest + 1 - grade)
    }
}
