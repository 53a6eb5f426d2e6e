//! From text positions to rows and letters.

use std::ops::Range;

use super::Repetitive;
use super::lines::Spot;
use crate::bwt::Piece;
use crate::sys::cpu::dispatch;

/// Pieces that are read together.
const PIECES: usize = 32;

impl Repetitive {
    pub fn walk(&self, range: Range<u64>, mut visit: impl FnMut(u64, u64, u32)) {
        let mut visit = |position, row, code| {
            if position < range.end {
                visit(position, row, code);
            }
        };
        let mut pieces = Vec::new();
        self.inverse
            .for_each_piece(&self.outline, range.clone(), |piece| {
                pieces.push(piece);
                if pieces.len() == PIECES {
                    self.read_pieces(&mut pieces, &mut visit);
                }
            });
        self.read_pieces(&mut pieces, &mut visit);
    }

    pub fn extract<T: Copy>(&self, range: Range<u64>, convert: impl Fn(u32) -> T) -> Vec<T> {
        let mut letters = vec![convert(0); (range.end - range.start) as usize];
        let start = range.start;
        self.walk(range, |position, _, code| {
            letters[(position - start) as usize] = convert(code);
        });
        letters
    }

    /// Takes a letter off the end of each, until none is left.
    fn read_pieces(&self, pieces: &mut Vec<Piece>, visit: &mut impl FnMut(u64, u64, u32)) {
        dispatch(
            #[inline(always)]
            || {
                let view = self.lines.view();
                let mut spots = [Spot::NOWHERE; PIECES];
                while !pieces.is_empty() {
                    for (piece, spot) in pieces.iter().zip(&mut spots) {
                        *spot = view.spot(piece.end_row);
                        spot.prefetch();
                    }
                    for (piece, spot) in pieces.iter_mut().zip(&spots) {
                        let base = spot.letter().base.unwrap_or(0);
                        piece.end_row = spot.follow(base);
                        piece.positions.end -= 1;
                        visit(piece.positions.end, piece.end_row, base as u32 + 1);
                    }
                    pieces.retain(|piece| !piece.positions.is_empty());
                }
            },
        );
    }
}
