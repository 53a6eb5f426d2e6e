//! `consecutive` and `gapped`: pairs of occurrences at a distance within the gap.

use super::progression::Window;
use super::{
    Accumulator, Cell, Family, Input, Parameter, Pattern, Progression, Shortcut, Stat, add_counts,
};
use crate::limits;
use crate::text::records::Records;

pub static FAMILY: Family = Family {
    name: "spacing",
    columns: &["consecutive", "gapped"],
    words: 2,
    places: &[],
    input: Input::Places,
    parameter: Parameter::Gap,
    shortcut: Shortcut::NoPairs,
    closed_form: true,
    accumulator: |annotations, [low, high]| {
        let near = |distance: u64| Near {
            distance: distance.min(limits::SPAN),
            ..Near::default()
        };
        let too_near = near(low.saturating_sub(1));
        let near = near(high);
        Box::new(Spacing {
            records: &annotations.records,
            record_end: 0,
            latest: None,
            consecutive: 0,
            too_near,
            near,
        })
    },
    merge: add_counts,
    cell: |column, tally| Cell::Int(tally.words[column]),
};

impl Stat {
    /// Pairs of neighbouring occurrences whose starts are a distance within the
    /// [gap](crate::Request::gap) apart.
    pub const CONSECUTIVE: Self = Self::of(&FAMILY, 0);
    /// All pairs of distinct occurrences at such a distance.
    pub const GAPPED: Self = Self::of(&FAMILY, 1);
}

/// Counts the pairs at most `distance` apart.
#[derive(Default)]
struct Near {
    distance: u64,
    pairs: u128,
    window: Window,
}

/// The sum of `min(k, most)` for `k` in `1..=n`.
fn clamped_triangle(n: u64, most: u64) -> u128 {
    let rising = u128::from(n.min(most));
    let n = u128::from(n);
    rising * (rising + 1) / 2 + (n - rising) * rising
}

impl Near {
    #[inline]
    fn take(&mut self, new: Progression) {
        if self.distance == 0 {
            return;
        }
        self.window
            .drop_below(new.start.saturating_sub(self.distance));
        if new.count == 1 {
            self.pairs += u128::from(self.window.count);
        } else {
            self.pairs += u128::from(self.window.count) * u128::from(new.count);
            self.pairs += clamped_triangle(new.count - 1, self.distance / new.step);
            // Less the pairs that fall out of reach along the progression. Their earlier members
            // leave the window at the next call, so each is looked at here about once.
            for old in self
                .window
                .queue
                .iter()
                .take_while(|old| old.start + self.distance < new.last())
            {
                let beyond_first = new.count - new.below(old.start + self.distance + 1);
                self.pairs -= clamped_triangle(beyond_first, old.count);
            }
        }
        self.window.push(new);
    }
}

struct Spacing<'a> {
    records: &'a Records,
    record_end: u64,
    latest: Option<u64>,
    consecutive: u64,
    too_near: Near,
    near: Near,
}

impl Spacing<'_> {
    #[inline]
    fn in_gap(&self, distance: u64) -> bool {
        (self.too_near.distance < distance) & (distance <= self.near.distance)
    }
}

impl Accumulator for Spacing<'_> {
    fn begin(&mut self, _: u64) {
        self.record_end = 0;
        self.consecutive = 0;
        self.too_near.pairs = 0;
        self.near.pairs = 0;
    }

    fn take(&mut self, starts: &[u64], _: &[f64]) {
        for &start in starts {
            self.take_progression(Progression::single(start));
        }
    }

    #[inline]
    fn take_progression(&mut self, new: Progression) {
        if new.start >= self.record_end {
            self.record_end = self.records.extent(self.records.containing(new.start)).end;
            self.latest = None;
            self.too_near.window.clear();
            self.near.window.clear();
        }
        self.consecutive += u64::from(
            self.latest
                .is_some_and(|latest| self.in_gap(new.start - latest)),
        );
        self.consecutive += u64::from(self.in_gap(new.step)) * (new.count - 1);
        self.latest = Some(new.last());
        self.too_near.take(new);
        self.near.take(new);
    }

    fn finish(&mut self, _: Pattern, words: &mut [u64]) {
        let gapped = u64::try_from(self.near.pairs - self.too_near.pairs).unwrap_or(u64::MAX);
        words.copy_from_slice(&[self.consecutive, gapped]);
    }
}
