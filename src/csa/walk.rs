//! From text positions to rows and letters: extraction and the inverse suffix array.
//!
//! A stretch of text is cut at the ISA samples, and the pieces are walked backward together.

use std::ops::Range;

use smallvec::SmallVec;

use super::locate::Walker;
use super::shape::Target;
use super::{Csa, ISA_SPARSENESS};
use crate::sys::cpu::dispatch;

const PIECES: usize = 64;

impl Csa {
    /// Calls `visit` with the position, row and code of each letter in `range`, in any order.
    /// Gaps are left out.
    pub fn walk(&self, range: Range<u64>, mut visit: impl FnMut(u64, u64, u32)) {
        let stride = ISA_SPARSENESS * self.sample;
        let mut visit = |position, row, code| {
            if position < range.end {
                visit(position, row, code);
            }
        };
        let mut walkers = SmallVec::new();
        let mut pieces = SmallVec::new();
        let mut from = range.start;
        let end = range.end.min(self.span);
        for segment in self.segment_ends.count_up_to(from)..self.segments() {
            from = from.max(self.segment_starts.get(segment));
            if from >= end {
                break;
            }
            let segment_end = self.segment_ends.get(segment);
            while from < end.min(segment_end) {
                let sample = from / stride + 1;
                let (to, row) = match sample * stride {
                    sampled if sampled < segment_end => (sampled, self.isa_samples.get(sample)),
                    _ => (segment_end, segment),
                };
                walkers.push(Walker {
                    at: row,
                    slot: pieces.len() as u32,
                    target: Target::ROOT,
                });
                pieces.push(from..to);
                from = to;
                if pieces.len() == PIECES {
                    self.walk_pieces(&mut walkers, &mut pieces, &mut visit);
                }
            }
        }
        self.walk_pieces(&mut walkers, &mut pieces, &mut visit);
    }

    /// Each walker stands at the row of its piece's end. Empties both lists.
    fn walk_pieces(
        &self,
        walkers: &mut SmallVec<[Walker; 4]>,
        pieces: &mut SmallVec<[Range<u64>; 4]>,
        visit: &mut impl FnMut(u64, u64, u32),
    ) {
        dispatch(
            #[inline(always)]
            || {
                let view = self.lines.view();
                let mut walkers = &mut walkers[..];
                let pieces = &mut pieces[..];
                while !walkers.is_empty() {
                    self.descend::<PIECES>(view, walkers);
                    let mut kept = 0;
                    for index in 0..walkers.len() {
                        let walker = walkers[index];
                        let piece = &mut pieces[walkers[index].slot as usize];
                        piece.end -= 1;
                        visit(piece.end, walker.at, walker.target.number());
                        walkers[kept] = Walker {
                            target: Target::ROOT,
                            ..walker
                        };
                        kept += usize::from(piece.start < piece.end);
                    }
                    walkers = &mut walkers[..kept];
                }
            },
        );
        walkers.clear();
        pieces.clear();
    }

    /// The row of the suffix at `position`; `None` at a gap.
    pub fn row_of(&self, position: u64) -> Option<u64> {
        let mut found = None;
        self.walk(position..position + 1, |_, row, _| found = Some(row));
        found.filter(|row| self.letter_rows().contains(row))
    }

    /// The letters of `range` through `convert`, which gets code 0 for a gap.
    pub fn extract<T: Clone>(&self, range: Range<u64>, convert: impl Fn(u32) -> T) -> Vec<T> {
        let mut letters = vec![convert(0); (range.end - range.start) as usize];
        self.walk(range.clone(), |position, _, code| {
            letters[(position - range.start) as usize] = convert(code);
        });
        letters
    }
}
