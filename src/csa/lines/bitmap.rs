//! A line of 128 digits with a mark bit for each: 4 bits a row, however many are marked.

use bytemuck::{Pod, Zeroable};

use super::{COUNTED, Line, Totals, Word, digit_at, matching};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct BitmapLine {
    /// Low 24 bits: a digit's count. The top bytes of the first three are the count of marks, and
    /// that of the last is the number of heads in the line.
    counts: [u32; 4],
    halves: [Half; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Half {
    low: u64,
    high: u64,
    marks: u64,
}

impl BitmapLine {
    pub(super) fn new(words: &[Word], counted: Totals) -> Self {
        let heads = words[0].heads.count_ones() + words[1].heads.count_ones();
        let top_bytes = (counted.marks as u32 | heads << 24).to_le_bytes();
        let count = |digit: usize| counted.digits[digit] as u32 | u32::from(top_bytes[digit]) << 24;
        let half = |word: Word| Half {
            low: word.low.to_le(),
            high: word.high.to_le(),
            marks: word.marks.to_le(),
        };
        Self {
            counts: std::array::from_fn(|digit| count(digit).to_le()),
            halves: [half(words[0]), half(words[1])],
        }
    }

    #[inline(always)]
    fn half(&self, offset: u64) -> Half {
        let half = &self.halves[(offset / 64 % 2) as usize];
        Half {
            low: u64::from_le(half.low),
            high: u64::from_le(half.high),
            marks: u64::from_le(half.marks),
        }
    }

    #[inline(always)]
    fn top_byte(&self, index: usize) -> u64 {
        (u32::from_le(self.counts[index]) >> 24).into()
    }
}

impl Line for BitmapLine {
    const DIGITS: u64 = 128;

    const ZEROS: &'static Self = &Self {
        counts: [0; 4],
        halves: [Half {
            low: 0,
            high: 0,
            marks: 0,
        }; 2],
    };

    #[inline(always)]
    fn digit(&self, offset: u64) -> usize {
        let half = self.half(offset);
        digit_at(half.low, half.high, offset)
    }

    #[inline(always)]
    fn has_digit(&self, digit: usize, offset: u64) -> bool {
        let half = self.half(offset);
        matching(half.low, half.high, digit) >> (offset % 64) & 1 == 1
    }

    #[inline(always)]
    fn count(&self, digit: usize) -> u64 {
        (u32::from_le(self.counts[digit & 3]) % (1 << 24)).into()
    }

    #[inline(always)]
    fn count_from_there(&self, digit: usize, offset: u64) -> u64 {
        let half = self.half(offset);
        ones_towards(matching(half.low, half.high, digit), offset)
    }

    #[inline(always)]
    fn has_heads(&self) -> bool {
        self.most_heads() != 0
    }

    #[inline(always)]
    fn most_heads(&self) -> u64 {
        self.top_byte(3)
    }

    #[inline(always)]
    fn is_marked(&self, offset: u64) -> bool {
        self.half(offset).marks >> (offset % 64) & 1 == 1
    }

    #[inline(always)]
    fn may_have_spilled(&self, _: u64) -> bool {
        false
    }

    #[inline(always)]
    fn marks_before(&self, offset: u64, _: u64, _: &[u16]) -> u64 {
        let counted = self.top_byte(0) | self.top_byte(1) << 8 | self.top_byte(2) << 16;
        counted.wrapping_add(ones_towards(self.half(offset).marks, offset))
    }
}

/// `bits` is the word that holds `offset`. In the first word, this is its ones from `offset` on,
/// negated; in the second, its ones before `offset`.
#[inline(always)]
fn ones_towards(bits: u64, offset: u64) -> u64 {
    let backward = u64::from(offset < COUNTED).wrapping_neg();
    let between = ((1 << (offset % 64)) - 1) ^ backward;
    let ones = u64::from((bits & between).count_ones());
    (ones ^ backward).wrapping_sub(backward)
}
