//! Which positions of the text are gaps or separators.
//!
//! A bitmap in blocks of 1,024 positions, of which only the mixed ones take memory. In a genome
//! nearly every position is far from any break, which one bit of a small table tells.

use crate::sys::cpu::prefetch;

const BLOCK: u64 = 1024;
/// `is_far` vouches for this many positions.
pub const REACH: u64 = 128;

type Block = [u64; 16];

const NO_BREAKS: u32 = 0;
const ALL_BREAKS: u32 = 1;

pub struct Breaks {
    /// A bit for each block that has a break, or one within `REACH` after it.
    near: Vec<u64>,
    /// Each block's place in `blocks`.
    places: Vec<u32>,
    blocks: Vec<Block>,
    /// The block that `mark` is filling, and its number.
    open: Block,
    open_number: u64,
}

impl Breaks {
    /// The most memory for `breaks` breaks among `len` positions.
    pub fn bytes_for(len: u64, breaks: u64) -> u64 {
        let blocks = len / BLOCK + 2;
        5 * blocks + blocks.min(breaks) * size_of::<Block>() as u64
    }

    pub fn new(len: u64) -> Self {
        let blocks = (len / BLOCK + 2) as usize;
        Self {
            near: vec![0; blocks / 64 + 1],
            places: vec![NO_BREAKS; blocks],
            blocks: vec![[0; 16], [u64::MAX; 16]],
            open: [0; 16],
            open_number: 0,
        }
    }

    pub fn bytes(&self) -> u64 {
        (5 * self.places.len() + size_of_val(&self.blocks[..])) as u64
    }

    /// Positions come in order. They can be read after `close_block`.
    #[inline]
    pub fn mark(&mut self, position: u64) {
        if position / BLOCK != self.open_number {
            self.close_block();
            self.open_number = position / BLOCK;
        }
        self.open[(position % BLOCK / 64) as usize] |= 1 << (position % 64);
    }

    pub fn close_block(&mut self) {
        let block = std::mem::take(&mut self.open);
        if block == [0; 16] {
            return;
        }
        let number = self.open_number as usize;
        self.places[number] = ALL_BREAKS;
        if block != [u64::MAX; 16] {
            self.places[number] = self.blocks.len() as u32;
            self.blocks.push(block);
        }
        let starts_with_one = block[..REACH as usize / 64].iter().any(|&word| word != 0);
        for near in number.saturating_sub(starts_with_one.into())..=number {
            self.near[near / 64] |= 1 << (near % 64);
        }
    }

    /// If true, there is no break in the `REACH` positions from this one, nor in the rest of its block.
    #[inline(always)]
    pub fn is_far(&self, position: u64) -> bool {
        let block = position / BLOCK;
        self.near[block as usize / 64] >> (block % 64) & 1 == 0
    }

    #[inline(always)]
    pub fn prefetch(&self, position: u64) {
        if !self.is_far(position) {
            let block = &self.blocks[self.places[(position / BLOCK) as usize] as usize];
            prefetch(block, (position % BLOCK / 64) as usize);
        }
    }

    /// The bits from `position` to the next multiple of 64.
    #[inline(always)]
    fn rest_of_word(&self, position: u64, flip: u64) -> u64 {
        let block = &self.blocks[self.places[(position / BLOCK) as usize] as usize];
        (block[(position % BLOCK / 64) as usize] ^ flip) >> (position % 64)
    }

    /// The letters from `position` to the next break, counting up to `most`.
    #[inline(always)]
    pub fn room(&self, position: u64, most: u64) -> u64 {
        if most <= REACH && self.is_far(position) {
            return most;
        }
        if most > 64 {
            return self.search(position, most);
        }
        // Where breaks are dense, a branch on each word would often be mispredicted.
        let next_word = position / 64 * 64 + 64;
        let later = self.rest_of_word(next_word, 0);
        let breaks =
            self.rest_of_word(position, 0) | later.unbounded_shl((next_word - position) as u32);
        most.min(breaks.trailing_zeros().into())
    }

    fn search(&self, position: u64, most: u64) -> u64 {
        let mut at = position;
        while at - position < most {
            let block = at / BLOCK;
            let near = self.near[block as usize / 64] >> (block % 64);
            if near & 1 == 0 {
                let far_blocks = u64::from(near.trailing_zeros()).min(64 - block % 64);
                at = (block + far_blocks) * BLOCK;
                continue;
            }
            let breaks = self.rest_of_word(at, 0);
            if breaks != 0 {
                return most.min(at - position + u64::from(breaks.trailing_zeros()));
            }
            at = (at + 1).next_multiple_of(64);
        }
        most
    }

    /// The first position from `position` on that is no break, or `end`.
    pub fn next_letter(&self, mut position: u64, end: u64) -> u64 {
        while position < end {
            let letters = self.rest_of_word(position, u64::MAX);
            if letters != 0 {
                return end.min(position + u64::from(letters.trailing_zeros()));
            }
            position = (position + 1).next_multiple_of(64);
        }
        end
    }
}
