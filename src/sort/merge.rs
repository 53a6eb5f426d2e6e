//! A bucket too large for memory, such as a long run of one letter: sorted in pieces on disk
//! and merged. The merge carries LCPs, so it compares letters only where they could matter.

use std::ops::Range;

use super::group::GroupSorter;
use super::{Cover, Suffix};
use crate::Result;
use crate::sys::spool::{Scratch, Spool, SpoolReader};
use crate::text::buckets::Buckets;
use crate::text::packed::PackedText;

pub struct Runs {
    suffixes: Spool,
    /// The bytes of each sorted piece.
    extents: Vec<Range<u64>>,
}

pub fn sorted_runs(
    buckets: &Buckets,
    bucket: usize,
    sorter: &GroupSorter,
    space: &mut [Suffix],
    scratch: &Scratch,
) -> Result<Runs> {
    let text = buckets.text;
    let depth = u64::from(buckets.letters_of(bucket));
    let mut runs = Runs {
        suffixes: scratch.spool(),
        extents: Vec::new(),
    };
    let mut len = 0;
    let mut left = buckets.list[bucket].count;
    buckets.stream(bucket, |position| {
        space[len] = Suffix::new(text, position, text.key(position + depth));
        len += 1;
        left -= 1;
        if len == space.len() || left == 0 {
            let piece = &mut space[..len];
            len = 0;
            let start = runs.suffixes.len();
            sorter.sort(piece, depth);
            for suffix in piece {
                runs.suffixes.push_word(suffix.key)?;
                runs.suffixes.push_word(suffix.place)?;
            }
            runs.extents.push(start..runs.suffixes.len());
        }
        Ok(())
    })?;
    Ok(runs)
}

impl Runs {
    pub fn merge(
        &self,
        cover: &Cover,
        text: &PackedText,
        mut deliver: impl FnMut(Suffix) -> Result<()>,
    ) -> Result<()> {
        let mut root = Stream::over(&self.suffixes, &self.extents, cover, text)?;
        while let Some(suffix) = root.next(cover, text)? {
            deliver(suffix)?;
        }
        Ok(())
    }
}

enum Stream<'a> {
    Piece(SpoolReader<'a>),
    /// Two streams and the next suffix of each, whose key is its LCP with the last one given out.
    Merge(Box<[Stream<'a>; 2]>, [Option<Suffix>; 2]),
}

impl<'a> Stream<'a> {
    fn over(
        spool: &'a Spool,
        extents: &[Range<u64>],
        cover: &Cover,
        text: &PackedText,
    ) -> Result<Self> {
        if let [extent] = extents {
            return Ok(Self::Piece(spool.range_reader(extent.clone(), 2048)));
        }
        let (left, right) = extents.split_at(extents.len() / 2);
        let mut sides = [
            Self::over(spool, left, cover, text)?,
            Self::over(spool, right, cover, text)?,
        ];
        let heads = [sides[0].next(cover, text)?, sides[1].next(cover, text)?];
        Ok(Self::Merge(Box::new(sides), heads))
    }

    fn next(&mut self, cover: &Cover, text: &PackedText) -> Result<Option<Suffix>> {
        let (sides, heads) = match self {
            Self::Piece(reader) => {
                return Ok(reader.words()?.map(|[key, place]| Suffix { key, place }));
            }
            Self::Merge(sides, heads) => (sides, heads),
        };
        let side = match heads {
            [Some(left), Some(right)] if left.key == right.key => {
                let a = left.position();
                let b = right.position();
                let shared = cover.lce_from(a, b, left.key);
                let right_first = (text.code(b + shared), b) < (text.code(a + shared), a);
                let later = if right_first { left } else { right };
                later.key = shared;
                usize::from(right_first)
            }
            [Some(left), Some(right)] => usize::from(right.key > left.key),
            [left, _] => usize::from(left.is_none()),
        };
        Ok(std::mem::replace(
            &mut heads[side],
            sides[side].next(cover, text)?,
        ))
    }
}
