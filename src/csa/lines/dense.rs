//! A line of 192 digits with the offsets of its first eight marks: 2.67 bits a row.
//!
//! At the default sampling a line has six marks on average, and one mark in twenty spills.

use bytemuck::{Pod, Zeroable};

use super::{Line, Totals, Word, digit_at, matching};
use crate::succinct::bits::ones_of;

pub const MARKS: usize = 8;
const NO_MARK: u8 = 255;
/// The top bit of a count.
const FLAG: u16 = 1 << 15;
/// Stands for this many heads or more.
const MANY_HEADS: u32 = 7;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct DenseLine {
    low: [u64; 3],
    high: [u64; 3],
    /// Low 15 bits: a digit's count. The flags of the first three are the number of heads, and that
    /// of the last says that marks have spilled.
    counts: [u16; 4],
    /// Ascending.
    marks: [u8; MARKS],
}

/// The digits between the 64th and some offset.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Masks {
    own_word: u64,
    middle_word: u64,
    /// 1, or -1 for an offset in the first word.
    sign: u64,
}

/// By offset. A search is bound by its instructions, and these loads save a third of a rank's.
static MASKS: [Masks; 192] = {
    let mut all = [Masks {
        own_word: 0,
        middle_word: 0,
        sign: 1,
    }; 192];
    let mut offset = 0;
    while offset < 64 {
        let before = (1 << offset) - 1;
        all[offset].own_word = !before;
        all[offset].sign = u64::MAX;
        all[64 + offset].own_word = before;
        all[128 + offset].own_word = before;
        all[128 + offset].middle_word = u64::MAX;
        offset += 1;
    }
    all
};

impl DenseLine {
    pub(super) fn new(words: &[Word], counted: Totals) -> Self {
        let mut line = Self {
            marks: [NO_MARK; MARKS],
            ..Self::zeroed()
        };
        let mut heads = 0;
        let mut spills = false;
        let mut marks = line.marks.iter_mut();
        for (index, word) in words.iter().enumerate() {
            line.low[index] = word.low.to_le();
            line.high[index] = word.high.to_le();
            heads += word.heads.count_ones();
            spills |= word.spills;
            for offset in ones_of(word.marks) {
                *marks.next().expect("the others have spilled") = (64 * index + offset) as u8;
            }
        }
        let flags = heads.min(MANY_HEADS) as u16 | u16::from(spills) << 3;
        for (digit, count) in line.counts.iter_mut().enumerate() {
            let flag = (flags >> digit & 1) * FLAG;
            *count = (counted.digits[digit] as u16 | flag).to_le();
        }
        line
    }

    #[inline(always)]
    fn flag(&self, index: usize) -> bool {
        u16::from_le(self.counts[index]) >= FLAG
    }

    #[inline(always)]
    fn matching(&self, digit: usize, word: usize) -> u64 {
        matching(
            u64::from_le(self.low[word]),
            u64::from_le(self.high[word]),
            digit,
        )
    }

    #[inline(always)]
    fn own_marks_before(&self, offset: u64) -> u64 {
        let before: u8 = self
            .marks
            .iter()
            .map(|&mark| u8::from(mark < offset as u8))
            .sum();
        before.into()
    }
}

impl Line for DenseLine {
    const DIGITS: u64 = 192;

    const ZEROS: &'static Self = &Self {
        low: [0; 3],
        high: [0; 3],
        counts: [0; 4],
        marks: [NO_MARK; MARKS],
    };

    #[inline(always)]
    fn digit(&self, offset: u64) -> usize {
        let word = offset as usize / 64;
        digit_at(
            u64::from_le(self.low[word]),
            u64::from_le(self.high[word]),
            offset,
        )
    }

    #[inline(always)]
    fn has_digit(&self, digit: usize, offset: u64) -> bool {
        self.matching(digit, offset as usize / 64) >> (offset % 64) & 1 == 1
    }

    #[inline(always)]
    fn count(&self, digit: usize) -> u64 {
        (u16::from_le(self.counts[digit & 3]) % FLAG).into()
    }

    #[inline(always)]
    fn count_from_there(&self, digit: usize, offset: u64) -> u64 {
        let masks = &MASKS[offset as usize];
        let in_own_word =
            (self.matching(digit, offset as usize / 64) & masks.own_word).count_ones();
        let in_middle_word = (self.matching(digit, 1) & masks.middle_word).count_ones();
        u64::from(in_own_word)
            .wrapping_mul(masks.sign)
            .wrapping_add(in_middle_word.into())
    }

    #[inline(always)]
    fn has_heads(&self) -> bool {
        const HEAD_FLAGS: u64 = 0x0000_8000_8000_8000;
        u64::from_le(bytemuck::cast(self.counts)) & HEAD_FLAGS != 0
    }

    fn most_heads(&self) -> u64 {
        let heads: u32 = (0..3).map(|bit| u32::from(self.flag(bit)) << bit).sum();
        if heads == MANY_HEADS {
            Self::DIGITS
        } else {
            heads.into()
        }
    }

    #[inline(always)]
    fn is_marked(&self, offset: u64) -> bool {
        const EVERY_BYTE: u64 = u64::MAX / 255;
        let differences = u64::from_le_bytes(self.marks) ^ (offset * EVERY_BYTE);
        // Subtracting 1 from each byte first sets a top bit that was clear in one that is zero.
        differences.wrapping_sub(EVERY_BYTE) & !differences & (128 * EVERY_BYTE) != 0
    }

    #[inline(always)]
    fn may_have_spilled(&self, offset: u64) -> bool {
        self.flag(3) & (offset as u8 > self.marks[MARKS - 1])
    }

    #[inline(always)]
    fn marks_before(&self, offset: u64, number: u64, pair_marks: &[u16]) -> u64 {
        let between_lines = pair_marks.get(number as usize / 2).copied().unwrap_or(0);
        // An even line ends where its pair's count stands.
        let is_even = 1 - number % 2;
        let own = self.own_marks_before(Self::DIGITS);
        let before_line = u64::from(u16::from_le(between_lines)).wrapping_sub(is_even * own);
        before_line.wrapping_add(self.own_marks_before(offset))
    }
}
