//! `consecutive` and `gapped`: pairs of occurrences at a distance within the gap.

use bytemuck::{Pod, Zeroable};

use crate::Stat;
use crate::ValueKind;
use crate::annotation::Annotations;
use crate::limits;
use crate::stats::summary::{
    Accumulator, Cell, Column, Counts, Parameter, Shortcut, Summary, Takes,
};
use crate::stats::window::Window;
use crate::text::codes::Pattern;
use crate::text::progression::Progression;
use crate::text::records::Records;

impl Stat {
    /// Pairs of neighbouring occurrences whose starts are a distance within the
    /// [gap](crate::Request::gap) apart.
    pub const CONSECUTIVE: Self = Self::of::<Spacing>("consecutive");
    /// All pairs of distinct occurrences at such a distance.
    pub const GAPPED: Self = Self::of::<Spacing>("gapped");
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Spacing {
    consecutive: u64,
    gapped: u64,
}

impl Summary for Spacing {
    const NAME: &'static str = "spacing";
    const COLUMNS: &'static [Column<Self>] = &[
        Column {
            name: "consecutive",
            kind: ValueKind::Int,
            read: |spacing, _| Cell::Int(spacing.consecutive),
        },
        Column {
            name: "gapped",
            kind: ValueKind::Int,
            read: |spacing, _| Cell::Int(spacing.gapped),
        },
    ];
    const TAKES: Takes = Takes::Gap;
    const SHORTCUT: Shortcut = Shortcut::NoPairs;
    const CLOSED_FORM: bool = true;

    fn accumulator(
        annotations: &Annotations,
        parameter: Parameter,
    ) -> impl Accumulator<Summary = Self> {
        let Parameter::Gap(gap) = parameter else {
            unreachable!("the family takes a gap")
        };
        Pairs {
            records: &annotations.records,
            record_end: 0,
            latest: None,
            consecutive: 0,
            too_near: Near::new(gap.least.saturating_sub(1)),
            near: Near::new(gap.greatest),
        }
    }

    fn append(&mut self, later: &Self, _: Counts) {
        self.consecutive = self.consecutive.saturating_add(later.consecutive);
        self.gapped = self.gapped.saturating_add(later.gapped);
    }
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
    fn new(distance: u64) -> Self {
        Self {
            distance: distance.min(limits::SPAN),
            ..Self::default()
        }
    }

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

struct Pairs<'a> {
    records: &'a Records,
    record_end: u64,
    latest: Option<u64>,
    consecutive: u64,
    too_near: Near,
    near: Near,
}

impl Pairs<'_> {
    #[inline]
    fn in_gap(&self, distance: u64) -> bool {
        (self.too_near.distance < distance) & (distance <= self.near.distance)
    }
}

impl Accumulator for Pairs<'_> {
    type Summary = Spacing;

    fn begin(&mut self, _: u64) {
        self.record_end = 0;
        self.consecutive = 0;
        self.too_near.pairs = 0;
        self.near.pairs = 0;
    }

    fn lengthen(&mut self, _: u64) -> bool {
        true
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

    fn finish(&mut self, _: Pattern) -> Spacing {
        let gapped = self.near.pairs - self.too_near.pairs;
        Spacing {
            consecutive: self.consecutive,
            gapped: u64::try_from(gapped).unwrap_or(u64::MAX),
        }
    }
}
