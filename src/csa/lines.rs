//! A sequence of 2-bit digits with rank, at one cache miss an operation.
//!
//! A 64-byte line holds 128 digits, a mark for each, and the counts of digits and marks up to
//! the middle of the line. A rank is then one population count, forward or backward.
//!
//! A *head* is a row whose suffix starts a segment, so that it has no BWT letter. It is stored as
//! digit 0 and listed aside; only the lines that hold one pay for it.

use bytemuck::{Pod, Zeroable};
use bytes::Bytes;

use crate::Result;
use crate::format::Container;

use crate::succinct::Packed;
use crate::sys::cpu::prefetch;

pub const LINE_DIGITS: u64 = 128;
const COUNT_MASK: u32 = (1 << 24) - 1;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Line {
    /// Low 24 bits: a digit's count since the superblock began. The top bytes of the first
    /// three are the count of marks, and that of the last is the number of heads in the line.
    pub counts: [u32; 4],
    pub halves: [Half; 2],
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Half {
    pub low: u64,
    pub high: u64,
    pub marks: u64,
}

impl Half {
    #[inline(always)]
    pub fn matching(&self, digit: usize) -> u64 {
        let digit = digit as u64;
        (u64::from_le(self.low) ^ (digit & 1).wrapping_sub(1))
            & (u64::from_le(self.high) ^ (digit >> 1).wrapping_sub(1))
    }
}

/// The ones of `bits` between the middle of the line and `at`, negated if `at` comes first.
#[inline(always)]
fn from_middle(bits: u64, at: u64) -> u64 {
    let backward = (at >> 6 & 1).wrapping_sub(1);
    let between = ((1 << (at % 64)) - 1) ^ backward;
    (u64::from((bits & between).count_ones()) ^ backward).wrapping_sub(backward)
}

impl Line {
    #[inline(always)]
    fn half(&self, at: u64) -> &Half {
        &self.halves[(at >> 6 & 1) as usize]
    }

    #[inline(always)]
    fn count(&self, digit: usize) -> u64 {
        (u32::from_le(self.counts[digit & 3]) & COUNT_MASK).into()
    }

    #[inline(always)]
    fn top_byte(&self, index: usize) -> u32 {
        u32::from_le(self.counts[index]) >> 24
    }

    #[inline(always)]
    fn has_heads(&self) -> bool {
        self.top_byte(3) != 0
    }

    #[inline(always)]
    pub fn digit(&self, at: u64) -> usize {
        let half = self.half(at);
        let low = u64::from_le(half.low) >> (at % 64) & 1;
        let high = u64::from_le(half.high) >> (at % 64) & 1;
        (high << 1 | low) as usize
    }

    #[inline(always)]
    pub fn is_marked(&self, at: u64) -> bool {
        u64::from_le(self.half(at).marks) >> (at % 64) & 1 == 1
    }
}

/// Counts of the four digits and of the marks before a superblock.
pub type Totals = [u64; 5];

pub struct Lines {
    bytes: Bytes,
    totals: Vec<Totals>,
    /// Each superblock's totals with the root's offsets added, which spares an LF step a load.
    root_totals: Vec<[u64; 4]>,
    superblock_bits: u32,
    head_rows: Packed,
}

/// `Lines` as plain slices, which a loop keeps in registers.
#[derive(Clone, Copy)]
pub struct View<'a> {
    lines: &'a [Line],
    root_totals: &'a [[u64; 4]],
    superblock_bits: u32,
    all: &'a Lines,
}

/// `items[index]`, or zeros if damage has led out of bounds. A branch is cheaper here than a clamp.
#[inline(always)]
fn or_zeros<'a, T>(items: &'a [T], index: u64, zeros: &'a T) -> &'a T {
    items.get(index as usize).unwrap_or_else(|| {
        std::hint::cold_path();
        zeros
    })
}

impl Lines {
    pub fn load(file: &Container, superblock_bits: u32, root_offsets: [u64; 4]) -> Result<Self> {
        let bytes = file.section("bwt")?;
        let words = file.section("bwt.totals")?;
        let totals: Vec<Totals> = (words.as_chunks::<8>().0.as_chunks::<5>().0.iter())
            .map(|row| row.map(u64::from_le_bytes))
            .collect();
        if bytemuck::try_cast_slice::<u8, Line>(&bytes).is_err() {
            return Err(file.damaged("section bwt is misplaced"));
        }
        let with_offsets = |totals: &Totals| {
            std::array::from_fn(|digit| totals[digit].wrapping_add(root_offsets[digit]))
        };
        let root_totals = totals.iter().map(with_offsets).collect();
        Ok(Self {
            bytes,
            totals,
            root_totals,
            superblock_bits,
            head_rows: Packed::load(file, "bwt.heads.rows")?,
        })
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        View {
            lines: bytemuck::cast_slice(&self.bytes),
            root_totals: &self.root_totals,
            superblock_bits: self.superblock_bits,
            all: self,
        }
    }

    #[inline(always)]
    fn totals(&self, at: u64) -> &Totals {
        or_zeros(&self.totals, at >> self.superblock_bits, &[0; 5])
    }

    /// The heads before the middle of the line of `at`, and before `at`.
    fn heads_before(&self, line: &Line, at: u64) -> (u64, u64) {
        let totals = self.totals(at);
        let digits = (0..4).fold(0u64, |sum, digit| {
            sum.wrapping_add(totals[digit])
                .wrapping_add(line.count(digit))
        });
        let middle = (at - at % LINE_DIGITS + 64)
            .wrapping_sub(digits)
            .min(self.head_rows.len());
        let near = u64::from(line.top_byte(3));
        (
            middle,
            self.head_rows
                .partition_point(middle.saturating_sub(near), middle + near, |row| row < at),
        )
    }

    /// The heads between the middle of the line and `at`, negated if `at` comes first.
    #[cold]
    #[inline(never)]
    fn heads_from_middle(&self, line: &Line, at: u64) -> u64 {
        let (middle, here) = self.heads_before(line, at);
        here.wrapping_sub(middle)
    }

    #[cold]
    #[inline(never)]
    fn find_head(&self, line: &Line, at: u64) -> Option<u64> {
        let before = self.heads_before(line, at).1;
        (before < self.head_rows.len() && self.head_rows.get(before) == at).then_some(before)
    }
}

impl<'a> View<'a> {
    #[inline(always)]
    pub fn line(&self, at: u64) -> &'a Line {
        static ZEROS: Line = Line {
            counts: [0; 4],
            halves: [Half {
                low: 0,
                high: 0,
                marks: 0,
            }; 2],
        };
        or_zeros(self.lines, at / LINE_DIGITS, &ZEROS)
    }

    #[inline(always)]
    pub fn prefetch(&self, at: u64) {
        prefetch(self.lines, (at / LINE_DIGITS) as usize);
    }

    /// How often `digit` stands before `at` in its superblock. `line` is the line of `at`.
    #[inline(always)]
    fn local_rank(&self, line: &Line, digit: usize, at: u64) -> u64 {
        let rank = line
            .count(digit)
            .wrapping_add(from_middle(line.half(at).matching(digit), at));
        if line.has_heads() {
            std::hint::cold_path();
            return if digit == 0 {
                rank.wrapping_sub(self.all.heads_from_middle(line, at))
            } else {
                rank
            };
        }
        rank
    }

    /// How often `digit` stands before `at`.
    #[inline(always)]
    pub fn rank(&self, digit: usize, at: u64) -> u64 {
        self.all.totals(at)[digit & 3].wrapping_add(self.local_rank(self.line(at), digit, at))
    }

    /// Where the root's edge `digit` leads from `at`: for DNA, the LF row.
    #[inline(always)]
    pub fn follow_root(&self, digit: usize, at: u64) -> u64 {
        let total = or_zeros(self.root_totals, at >> self.superblock_bits, &[0; 4])[digit & 3];
        total.wrapping_add(self.local_rank(self.line(at), digit, at))
    }

    /// As `follow_root`, and whether `digit` is the letter of the row `at`.
    #[inline(always)]
    pub fn follow_row(&self, digit: usize, at: u64) -> (u64, bool) {
        let matches = self.line(at).half(at).matching(digit) >> (at % 64) & 1 == 1;
        (
            self.follow_root(digit, at),
            matches & self.head_number(at).is_none(),
        )
    }

    #[inline(always)]
    pub fn marks_before(&self, at: u64) -> u64 {
        let line = self.line(at);
        let marks = line.top_byte(0) | line.top_byte(1) << 8 | line.top_byte(2) << 16;
        let middle = self.all.totals(at)[4].wrapping_add(marks.into());
        middle.wrapping_add(from_middle(u64::from_le(line.half(at).marks), at))
    }

    /// Which head the row `at` is, if any.
    #[inline(always)]
    pub fn head_number(&self, at: u64) -> Option<u64> {
        let line = self.line(at);
        if line.has_heads() {
            std::hint::cold_path();
            return if line.digit(at) == 0 {
                self.all.find_head(line, at)
            } else {
                None
            };
        }
        None
    }
}
