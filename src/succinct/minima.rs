//! A sequence under a 32-ary tree of minima: range minimum and nearest smaller value.
//!
//! An operation scans at most two blocks a level. The tree adds about 3% to the sequence.
//!
//! It serves in memory too, where the nearest smaller value is wanted: `FastRmq` of vers-vecs has no
//! such search, is slower at one built from its minima, and takes 70 bits a value. Where minima alone
//! are wanted, in `sort/cover.rs`, that crate is used.

use std::ops::Range;

use super::columns::BLOCK_ROWS as FAN;
use super::{Columns, ColumnsWriter};
use crate::Result;
use crate::format::{Container, Writer};
use crate::sys::spool::Scratch;

pub struct Minima {
    /// The sequence first; the last level fits one block.
    levels: Vec<Columns>,
}

impl Minima {
    pub fn load(file: &Container, name: &str) -> Result<Self> {
        let mut levels = vec![Columns::load(file, &format!("{name}.0"))?];
        let mut rows = levels[0].rows();
        while rows > FAN {
            rows = rows.div_ceil(FAN);
            let above = Columns::load(file, &format!("{name}.{}", levels.len()))?;
            if above.rows() != rows {
                return Err(file.damaged(format_args!("the levels of {name} disagree")));
            }
            levels.push(above);
        }
        Ok(Self { levels })
    }

    pub fn get(&self, index: u64) -> u64 {
        self.levels[0].first_column(index).get(index)
    }

    /// The indices and values of `range`, which lies inside one block of `level`.
    fn scan(&self, level: usize, range: Range<u64>) -> impl DoubleEndedIterator<Item = (u64, u64)> {
        let level = &self.levels[level];
        let column = level.first_column(range.start);
        (range.start..range.end.min(level.rows())).map(move |index| (index, column.get(index)))
    }

    /// The indices of `range` whose value is below `bound`.
    fn below(
        &self,
        level: usize,
        range: Range<u64>,
        bound: u64,
    ) -> impl DoubleEndedIterator<Item = u64> {
        self.scan(level, range)
            .filter_map(move |(index, value)| (value < bound).then_some(index))
    }

    /// The first index from `start` on whose value is below `bound`.
    pub fn next_below(&self, mut start: u64, bound: u64) -> Option<u64> {
        for level in 0..self.levels.len() {
            let block = start / FAN;
            if let Some(mut found) = self.below(level, start..children(block).end, bound).next() {
                for lower in (0..level).rev() {
                    found = self.below(lower, children(found), bound).next()?;
                }
                return Some(found);
            }
            start = block + 1;
        }
        None
    }

    /// The last index up to `end`, inclusive, whose value is below `bound`.
    pub fn previous_below(&self, mut end: u64, bound: u64) -> Option<u64> {
        for level in 0..self.levels.len() {
            let block = end / FAN;
            if let Some(mut found) = self.below(level, block * FAN..end + 1, bound).next_back() {
                for lower in (0..level).rev() {
                    found = self.below(lower, children(found), bound).next_back()?;
                }
                return Some(found);
            }
            end = block.checked_sub(1)?;
        }
        None
    }

    /// The least value in `range`, or `u64::MAX` if it is empty.
    pub fn min(&self, mut range: Range<u64>) -> u64 {
        let mut least = u64::MAX;
        for level in 0..self.levels.len() {
            if range.is_empty() {
                break;
            }
            let head_end = range.end.min((range.start / FAN + 1) * FAN);
            let tail_start = (range.end / FAN * FAN).max(head_end);
            let edges = self
                .scan(level, range.start..head_end)
                .chain(self.scan(level, tail_start..range.end));
            least = edges.fold(least, |least, (_, value)| least.min(value));
            range = range.start / FAN + 1..range.end / FAN;
        }
        least
    }
}

fn children(index: u64) -> Range<u64> {
    index * FAN..(index + 1) * FAN
}

struct Level {
    values: ColumnsWriter,
    len: u64,
    /// The least value of the open block.
    least: u64,
}

pub struct MinimaWriter {
    scratch: Scratch,
    levels: Vec<Level>,
}

impl MinimaWriter {
    pub fn new(scratch: &Scratch) -> Self {
        let mut writer = Self {
            scratch: scratch.clone(),
            levels: Vec::new(),
        };
        writer.add_level();
        writer
    }

    fn add_level(&mut self) {
        self.levels.push(Level {
            values: ColumnsWriter::new(&self.scratch, 1),
            len: 0,
            least: u64::MAX,
        });
    }

    pub fn push(&mut self, value: u64) -> Result<()> {
        self.push_at(0, value)
    }

    /// A block passes its minimum up when the next one starts, so a lone block has no parent.
    fn push_at(&mut self, height: usize, value: u64) -> Result<()> {
        if height == self.levels.len() {
            self.add_level();
        }
        let len = self.levels[height].len;
        if len > 0 && len.is_multiple_of(FAN) {
            self.push_at(height + 1, self.levels[height].least)?;
            self.levels[height].least = u64::MAX;
        }
        let level = &mut self.levels[height];
        level.least = level.least.min(value);
        level.len += 1;
        level.values.push(&[value])
    }

    pub fn finish(mut self, out: &mut Writer, name: &str) -> Result<()> {
        let mut height = 0;
        while self.levels[height].len > FAN {
            self.push_at(height + 1, self.levels[height].least)?;
            height += 1;
        }
        for (height, level) in self.levels.into_iter().enumerate() {
            level.values.finish(out, &format!("{name}.{height}"))?;
        }
        Ok(())
    }
}
