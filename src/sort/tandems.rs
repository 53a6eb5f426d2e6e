//! The long stretches of the text that repeat a short unit. They have no cuts, so a comparison
//! crosses them by looking up where they end.

use std::ops::Range;

use rayon::prelude::*;

use crate::sys::cpu::dispatch;
use crate::text::packed::PackedText;

/// `start..end` has this shortest period, and neither letter beside it continues it.
#[derive(Clone, Copy)]
pub struct Tandem {
    pub start: u64,
    pub end: u64,
    pub period: u64,
}

/// All tandems of a word or more, whose period is at most a third of a word. Two of them share less
/// than a word, so they are in order of both ends.
pub struct Tandems {
    list: Vec<Tandem>,
    pub longest_period: u64,
}

impl Tandems {
    pub fn find(text: &PackedText, word: u64) -> Self {
        let search = Search {
            text,
            word,
            step: word / 3,
        };
        let share = text.len.div_ceil(4 * rayon::current_num_threads() as u64);
        let starts: Vec<u64> = (0..text.len).step_by(share as usize).collect();
        let list = starts.into_par_iter().flat_map_iter(|start| {
            dispatch(
                #[inline(always)]
                || search.first_probed_in(start..text.len.min(start + share)),
            )
        });
        Self {
            list: list.collect(),
            longest_period: search.step,
        }
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// The last tandem that starts at or before `position`, if it reaches `letters` letters from there.
    #[inline]
    pub fn holding(&self, position: u64, letters: u64) -> Option<Tandem> {
        let after = self.list.partition_point(|tandem| tandem.start <= position);
        let tandem = self.list[after.checked_sub(1)?];
        (position + letters <= tandem.end).then_some(tandem)
    }

    pub fn overlapping(&self, range: Range<u64>) -> &[Tandem] {
        let first = self
            .list
            .partition_point(|tandem| tandem.end <= range.start);
        let end = self.list.partition_point(|tandem| tandem.start < range.end);
        &self.list[first..end]
    }
}

/// Probes two steps of letters at each multiple of `step`. Every tandem holds such a probe.
struct Search<'a> {
    text: &'a PackedText,
    word: u64,
    step: u64,
}

impl Search<'_> {
    /// The tandems whose first probe starts in `range`.
    #[inline(always)]
    fn first_probed_in(&self, range: Range<u64>) -> Vec<Tandem> {
        let mut found = Vec::new();
        for segment in self.text.segments_in(range.clone()) {
            let mut probe = segment.start.next_multiple_of(self.step);
            while probe < range.end && probe + 2 * self.step <= segment.end {
                if self.text.brake.is_on() {
                    return Vec::new();
                }
                let Some(period) = self.period_at(probe) else {
                    probe += self.step;
                    continue;
                };
                let start = self.start_within_a_step(probe, period);
                let end = probe + period + self.text.lce(probe, probe + period, u64::MAX);
                if probe - start < self.step && end - start >= self.word {
                    found.push(Tandem { start, end, period });
                }
                probe = (end - 2 * self.step + 1).next_multiple_of(self.step);
            }
        }
        found
    }

    /// The shortest period of a probe, if it is at most a step.
    #[inline(always)]
    fn period_at(&self, probe: u64) -> Option<u64> {
        let text = self.text;
        let letters = (text.window_letters / 3).clamp(1, self.step as u32);
        let first_letters = (text.window(probe) >> (64 - letters * text.width)) as usize;
        let mut recurs = false;
        text.scan(probe + 1..probe + self.step + 1, letters, |_, others| {
            recurs |= others == first_letters;
        });
        if !recurs {
            return None;
        }
        (1..=self.step).find(|&period| {
            let rest = 2 * self.step - period;
            text.lce(probe, probe + period, rest) == rest
        })
    }

    fn start_within_a_step(&self, probe: u64, period: u64) -> u64 {
        let mut start = probe;
        while start > probe.saturating_sub(self.step)
            && self.text.code(start - 1) == self.text.code(start - 1 + period)
        {
            start -= 1;
        }
        start
    }
}
