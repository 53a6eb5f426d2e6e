//! From text positions to rows and letters: extraction and the inverse suffix array.
//!
//! A stretch of text is cut at the ISA samples, and the pieces are walked backward together.

use std::ops::Range;

use smallvec::SmallVec;

use super::Csa;
use super::descend::Walker;
use super::lines::{Line, View, with_view};
use super::shape::Target;

const PIECES: usize = 64;

impl Csa {
    /// Calls `visit` with the position, row and code of each letter in `range`, in any order.
    /// Gaps are left out.
    pub fn walk(&self, range: Range<u64>, mut visit: impl FnMut(u64, u64, u32)) {
        let mut visit = |position, row, code| {
            if position < range.end {
                visit(position, row, code);
            }
        };
        let mut walkers = SmallVec::new();
        let mut pieces = SmallVec::new();
        let inverse = &self.samples.inverse;
        inverse.for_each_piece(&self.outline, range.clone(), |piece| {
            walkers.push(Walker {
                at: piece.end_row,
                slot: pieces.len() as u32,
                target: Target::ROOT,
            });
            pieces.push(piece.positions);
            if pieces.len() == PIECES {
                self.walk_pieces(&mut walkers, &mut pieces, &mut visit);
            }
        });
        self.walk_pieces(&mut walkers, &mut pieces, &mut visit);
    }

    /// Each walker stands at the row of its piece's end. Empties both lists.
    fn walk_pieces(
        &self,
        walkers: &mut SmallVec<[Walker; 4]>,
        pieces: &mut SmallVec<[Range<u64>; 4]>,
        visit: &mut impl FnMut(u64, u64, u32),
    ) {
        if self.shape.is_flat() {
            with_view!(self.lines, view => walk_flat(view, walkers, pieces, visit));
        } else {
            with_view!(self.lines, view => self.walk_together(view, walkers, pieces, visit));
        }
        walkers.clear();
        pieces.clear();
    }

    #[inline(always)]
    fn walk_together(
        &self,
        view: View<impl Line>,
        mut walkers: &mut [Walker],
        pieces: &mut [Range<u64>],
        visit: &mut impl FnMut(u64, u64, u32),
    ) {
        while !walkers.is_empty() {
            self.descend::<PIECES>(view, walkers);
            let mut kept = 0;
            for index in 0..walkers.len() {
                let walker = walkers[index];
                let piece = &mut pieces[walker.slot as usize];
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
    }

    /// The letters of `range` through `convert`, which gets code 0 for a gap.
    pub fn extract<T: Copy>(&self, range: Range<u64>, convert: impl Fn(u32) -> T) -> Vec<T> {
        let mut letters = vec![convert(0); (range.end - range.start) as usize];
        let offset = |position: u64| (position - range.start) as usize;
        let Some(text) = &self.text else {
            self.walk(range.clone(), |position, _, code| {
                letters[offset(position)] = convert(code)
            });
            return letters;
        };
        for (_, piece) in self.outline.segments_in(range.clone()) {
            text.read(
                piece.start,
                &mut letters[offset(piece.start)..offset(piece.end)],
                &convert,
            );
        }
        letters
    }

    /// How many letters the suffixes at two positions share, counting up to `most`.
    pub fn common_prefix(&self, a: u64, b: u64, most: u64) -> u64 {
        let len = most
            .min(self.outline.suffix_len(a))
            .min(self.outline.suffix_len(b));
        let at_a = self.extract(a..a + len, |code| code);
        let at_b = self.extract(b..b + len, |code| code);
        at_a.iter().zip(at_b).take_while(|&(&x, y)| x == y).count() as u64
    }
}

/// `walk_together` where a letter is one digit. Each line is fetched a whole round ahead.
#[inline(always)]
fn walk_flat(
    view: View<impl Line>,
    walkers: &mut [Walker],
    pieces: &[Range<u64>],
    visit: &mut impl FnMut(u64, u64, u32),
) {
    let longest = pieces.iter().map(|piece| piece.end - piece.start).max();
    for back in 1..=longest.unwrap_or(0) {
        for (walker, piece) in walkers.iter_mut().zip(pieces) {
            if piece.start + back <= piece.end {
                let digit = view.digit(walker.at);
                walker.at = view.follow_root(digit, walker.at);
                view.prefetch(walker.at);
                visit(piece.end - back, walker.at, digit as u32 + 1);
            }
        }
    }
}
