//! A sequence of 2-bit digits with rank, at one cache miss an operation.
//!
//! A 64-byte line holds digits, which of its rows are marked, and how often each digit stands
//! between its superblock's start and its own 64th digit. There are two layouts, `bitmap` and
//! `dense`, and all code above is generic over `Line`.
//!
//! A *head* is a row whose suffix starts a segment, so that it has no BWT letter. It is stored as
//! digit 0, not counted, and listed aside; only the lines that hold one pay for it.

mod bitmap;
mod dense;
mod view;
mod writer;

use bytemuck::Pod;
use bytes::Bytes;

pub use bitmap::BitmapLine;
pub use dense::DenseLine;
pub use view::View;
pub use writer::LinesWriter;

use crate::Result;
use crate::format::{Access, Container};
use crate::succinct::Packed;
use crate::sys::earned::Earned;
use crate::sys::map::{Buffer, copy_to_huge_pages};

/// The offset in a line up to which its counts go.
const COUNTED: u64 = 64;
/// Fewer lines than fill two huge pages are not copied.
const LEAST_COPIED_BYTES: u64 = 4 << 20;
/// Copying this many bytes takes about the time that the copy saves one step.
const BYTES_A_STEP: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Bitmap,
    Dense,
}

impl Layout {
    pub fn digits(self) -> u64 {
        match self {
            Self::Bitmap => BitmapLine::DIGITS,
            Self::Dense => DenseLine::DIGITS,
        }
    }

    /// The marks that a line can hold. Any more *spill*, and are listed aside.
    pub fn marks(self) -> u64 {
        match self {
            Self::Bitmap => BitmapLine::DIGITS,
            Self::Dense => dense::MARKS as u64,
        }
    }

    /// The largest superblock that a line's counts can span: 2^(this - 7) lines.
    pub fn superblock_bits(self) -> u32 {
        match self {
            Self::Bitmap => 23,
            Self::Dense => 14,
        }
    }
}

pub trait Line: Pod {
    const DIGITS: u64;

    const ZEROS: &'static Self;

    fn digit(&self, offset: u64) -> usize;

    /// Cheaper than `digit` beside a rank, with which it shares its work.
    fn has_digit(&self, digit: usize, offset: u64) -> bool;

    /// How often `digit` stands in the superblock before `COUNTED`.
    fn count(&self, digit: usize) -> u64;

    /// How often it stands from there to `offset`, heads included; negated if `offset` comes first.
    fn count_from_there(&self, digit: usize, offset: u64) -> u64;

    fn has_heads(&self) -> bool;

    /// At least the number of heads.
    fn most_heads(&self) -> u64;

    fn is_marked(&self, offset: u64) -> bool;

    /// Whether this row could have a mark that spilled.
    fn may_have_spilled(&self, offset: u64) -> bool;

    /// The marks in the superblock before `offset`. This is the line of that `number`.
    fn marks_before(&self, offset: u64, number: u64, pair_marks: &[u16]) -> u64;
}

/// The places where 64 digits, given as their low and high bits, are `digit`.
#[inline(always)]
fn matching(low: u64, high: u64, digit: usize) -> u64 {
    let digit = digit as u64;
    let flip_low = (digit & 1).wrapping_sub(1);
    let flip_high = (digit >> 1).wrapping_sub(1);
    (low ^ flip_low) & (high ^ flip_high)
}

#[inline(always)]
fn digit_at(low: u64, high: u64, offset: u64) -> usize {
    let low = low >> (offset % 64) & 1;
    let high = high >> (offset % 64) & 1;
    (high << 1 | low) as usize
}

/// 64 rows, with a bit for each in every field.
#[derive(Clone, Copy, Default)]
pub struct Word {
    pub low: u64,
    pub high: u64,
    pub heads: u64,
    /// Without those that spill.
    pub marks: u64,
    pub spills: bool,
}

/// What stands before a superblock, or in some other stretch.
#[derive(Clone, Copy, Default)]
struct Totals {
    digits: [u64; 4],
    marks: u64,
}

pub struct Lines {
    pub layout: Layout,
    lines: Bytes,
    /// Of mapped lines. On huge pages, a step takes about a fifth less time.
    copy: Earned<Bytes>,
    /// By superblock and digit: how often it stands before there, plus the offset of the root's edge,
    /// which spares an LF step an addition.
    starts: Bytes,
    /// The marks before each superblock.
    mark_totals: Bytes,
    /// Dense lines only: the marks in the superblock before each odd line.
    pair_marks: Bytes,
    /// Turns a line's number into its superblock's.
    superblock_shift: u32,
    root_offsets: [u64; 4],
    head_rows: Packed,
}

impl Lines {
    pub fn load(file: &Container, superblock_bits: u32, root_offsets: [u64; 4]) -> Result<Self> {
        let mut lines = Self {
            layout: Layout::Bitmap,
            lines: file.section_of::<BitmapLine>("bwt")?,
            copy: Earned::never(),
            starts: Bytes::new(),
            mark_totals: Bytes::new(),
            pair_marks: Bytes::new(),
            superblock_shift: superblock_bits - 7,
            root_offsets,
            head_rows: Packed::load(file, "bwt.heads.rows")?,
        };
        if file.has("bwt.marks") {
            lines.layout = Layout::Dense;
            lines.starts = file.section_of::<[u64; 4]>("bwt.starts")?;
            lines.mark_totals = file.section_of::<u64>("bwt.marks.totals")?;
            lines.pair_marks = file.section_of::<u16>("bwt.marks")?;
        } else {
            lines.split_totals(&file.section_of::<[u64; 5]>("bwt.totals")?)?;
        }
        let bytes = lines.lines.len() as u64;
        if file.access == Access::Mapped && bytes >= LEAST_COPIED_BYTES {
            lines.copy = Earned::new(bytes / BYTES_A_STEP, bytes);
        }
        Ok(lines)
    }

    /// Counts about as many steps as are going to be taken.
    pub fn expect(&self, steps: u64) {
        self.copy
            .add_work(steps, || copy_to_huge_pages(&self.lines));
    }

    /// Bitmap lines have few superblocks, and store five plain totals for each.
    fn split_totals(&mut self, totals: &[u8]) -> Result<()> {
        let totals: &[[u64; 5]] = bytemuck::cast_slice(totals);
        let mut starts = Buffer::<[u64; 4]>::zeroed(totals.len())?;
        let mut marks = Buffer::<u64>::zeroed(totals.len())?;
        for (superblock, &[digits @ .., marked]) in totals.iter().enumerate() {
            let start = |digit: usize| {
                u64::from_le(digits[digit])
                    .wrapping_add(self.root_offsets[digit])
                    .to_le()
            };
            starts[superblock] = std::array::from_fn(start);
            marks[superblock] = marked;
        }
        self.starts = starts.freeze();
        self.mark_totals = marks.freeze();
        Ok(())
    }
}

/// Evaluates `$work` with `$view` bound to a `View` of the right layout, and with the processor's
/// best instructions. A closure could not be generic over the layout.
macro_rules! with_view {
    ($lines:expr, $view:ident => $work:expr) => {{
        use crate::csa::lines::{BitmapLine, DenseLine, Layout, View};
        match $lines.layout {
            Layout::Bitmap => crate::sys::cpu::dispatch(
                #[inline(always)]
                || {
                    let $view = View::<BitmapLine>::of(&$lines);
                    $work
                },
            ),
            Layout::Dense => crate::sys::cpu::dispatch(
                #[inline(always)]
                || {
                    let $view = View::<DenseLine>::of(&$lines);
                    $work
                },
            ),
        }
    }};
}
pub(super) use with_view;
