//! What sufstat's searches use, for the peers that are written here: many searches in flight, and
//! tables of prefixes and of short strings. They prefetch with sufstat's own `cpu.rs`, and their huge
//! pages come from the allocator; see `driver.rs`.

use std::ops::Range;

use crate::common::Text;

/// Searches in flight.
pub const LANES: usize = 128;

/// Numbers the strings of `len` letters, in order.
pub struct Numbering {
    pub len: usize,
    short_len: usize,
    pub letters: Vec<u8>,
    /// By byte: how many letters are smaller.
    ranks: [u8; 256],
}

impl Numbering {
    /// With as many letters as give at most one string for so many positions of the text.
    pub fn new(text: &Text, positions_a_string: usize) -> Self {
        let mut seen = [false; 256];
        for &letter in &text.letters {
            seen[usize::from(letter)] = true;
        }
        let letters: Vec<u8> = match text.is_dna {
            true => b"ACGT".to_vec(),
            false => (0..=255)
                .filter(|&byte| seen[usize::from(byte)] && text.is_letter(byte))
                .collect(),
        };
        Self {
            len: (text.letters.len() / positions_a_string)
                .ilog(letters.len())
                .max(1) as usize,
            short_len: (text.letters.len() / 128)
                .clamp(256, 1 << 16)
                .ilog(letters.len()) as usize,
            ranks: std::array::from_fn(|byte| {
                letters.partition_point(|&letter| usize::from(letter) < byte) as u8
            }),
            letters,
        }
    }

    pub fn strings(&self) -> usize {
        self.letters.len().pow(self.len as u32)
    }

    #[inline(always)]
    pub fn rank(&self, letter: u8) -> usize {
        self.ranks[usize::from(letter)].into()
    }

    /// Among the strings of its own length.
    #[inline(always)]
    pub fn number(&self, string: &[u8]) -> usize {
        string.iter().fold(0, |number, &letter| {
            number * self.letters.len() + self.rank(letter)
        })
    }

    /// The strings that start as `pattern` does.
    #[inline(always)]
    pub fn starting(&self, pattern: &[u8]) -> Range<usize> {
        let known = pattern.len().min(self.len);
        let each = self.letters.len().pow((self.len - known) as u32);
        let first = self.number(&pattern[..known]) * each;
        first..first + each
    }

    /// The strings that are not greater than `suffix`, which ends in a separator.
    pub fn up_to(&self, suffix: &[u8]) -> usize {
        let is_other = |letter: &u8| self.letters.get(self.rank(*letter)) != Some(letter);
        match suffix.iter().take(self.len).position(is_other) {
            Some(other) => self.starting(&suffix[..=other]).start,
            None => self.number(&suffix[..self.len]) + 1,
        }
    }

    /// The strings that have a slot of their own: the empty one, and so on by length.
    pub fn short_strings(&self) -> Vec<Vec<u8>> {
        let mut strings = vec![Vec::new()];
        let mut next = 0;
        while strings[next].len() < self.short_len {
            for &letter in &self.letters {
                strings.push([&strings[next][..], &[letter]].concat());
            }
            next += 1;
        }
        strings
    }

    /// A pattern's place among those, if it is one.
    #[inline(always)]
    pub fn short_slot(&self, pattern: &[u8]) -> Option<usize> {
        let add = |slot, &letter| slot * self.letters.len() + self.rank(letter) + 1;
        (pattern.len() <= self.short_len).then(|| pattern.iter().fold(0, add))
    }

    pub fn spell(&self, mut number: usize, string: &mut [u8]) {
        for letter in string.iter_mut().rev() {
            *letter = self.letters[number % self.letters.len()];
            number /= self.letters.len();
        }
    }
}
