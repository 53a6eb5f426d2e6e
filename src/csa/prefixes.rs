//! The rows of every string of a few letters, from which a search starts.
//!
//! The strings are numbered in order, and each has a *boundary*: the end of the rows of the one
//! before. Between that and its own rows lie the *stubs*, suffixes that end too soon to have such
//! a string. They are few, so the table is little more than the boundaries' differences.

use super::derived::Derivation;
use crate::alphabet::last_bases;
use crate::bwt::{Rows, Step};
use crate::format::meta::Meta;
use crate::format::{Container, Writer};
use crate::succinct::{BLOCK_ROWS, Columns, ColumnsWriter, Packed};
use crate::sys::spool::Scratch;
use crate::text::codes::{Codes, Symbol};
use crate::text::packed::PackedText;
use crate::{Alphabet, Result};

const SECTION: &str = "prefixes.bounds";

pub struct Prefixes {
    letters: usize,
    /// The powers of the alphabet's size, up to that of `letters`.
    powers: Vec<u64>,
    table: Table,
    derivation: Derivation,
}

enum Table {
    None,
    /// Format 1: the first row and the end row of each string.
    Pairs(Packed),
    /// The boundary and the stubs of each string, then the end of all rows.
    Boundaries(Columns),
}

/// The strings that start with the last `letters` letters of a pattern.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    first: u64,
    end: u64,
    /// 0 if the table is of no use for the pattern.
    letters: usize,
    /// Whether those letters end with the lowest one.
    ends_low: bool,
    /// Whether `first` is a string of the derived table.
    is_derived: bool,
}

/// The rows of a pattern's last `letters` letters.
pub struct Start {
    pub rows: Rows,
    pub letters: usize,
}

impl Prefixes {
    pub fn load(file: &Container, meta: &Meta, codes: &Codes) -> Result<Self> {
        let sigma = codes.sigma();
        let is_dna = codes.alphabet == Alphabet::Dna;
        let table = match (meta.prefix_letters, file.version) {
            (0, _) => Table::None,
            (_, 1) => Table::Pairs(Packed::load(file, "prefixes")?),
            _ => Table::Boundaries(Columns::load(file, SECTION)?),
        };
        Ok(Self {
            letters: meta.prefix_letters as usize,
            powers: (0..=meta.prefix_letters)
                .map(|power| u64::from(sigma).wrapping_pow(power))
                .collect(),
            table,
            derivation: Derivation::new(is_dna, meta.prefix_letters as usize, file.len()),
        })
    }

    /// Counts patterns that are about to be searched, and derives the plain table when it is time.
    #[inline(always)]
    pub fn expect(&self, patterns: usize, bwt: impl Step) {
        let stored = |string| self.look_up_whole(string).map_or(0..0, |start| start.rows);
        self.derivation.expect(patterns, bwt, stored);
    }

    #[cfg(test)]
    pub fn is_derived(&self) -> bool {
        self.derivation.table().is_some()
    }

    #[inline(always)]
    pub fn entry<S: Symbol>(&self, pattern: &[S], codes: &Codes) -> Entry {
        if let Some(derived) = self.derivation.table()
            && let Some(bytes) = S::as_bytes(pattern)
            && let Some(first) = last_bases(bytes, derived.letters)
        {
            return Entry {
                first,
                is_derived: true,
                ..Entry::default()
            };
        }
        let letters = self.letters.min(pattern.len());
        let last = &pattern[pattern.len() - letters..];
        // With a constant, the multiplications become shifts.
        let number = match codes.sigma() {
            4 => number_of(last, codes, 4),
            sigma => number_of(last, codes, sigma.into()),
        };
        let Some(number) = number else {
            // The search itself fails on the letter that the text lacks.
            return Entry::default();
        };
        let strings = self.powers[self.letters - letters];
        let first = number.wrapping_mul(strings);
        Entry {
            first,
            end: first.wrapping_add(strings),
            letters,
            ends_low: last.last().is_some_and(|letter| letter.code(codes) == 1),
            is_derived: false,
        }
    }

    /// Starts loading what `prefetch` reads.
    #[inline(always)]
    pub fn prefetch_directory(&self, entry: &Entry) {
        if entry.is_derived {
            if let Some(derived) = self.derivation.table() {
                derived.prefetch(entry.first);
            }
        } else if let Table::Boundaries(boundaries) = &self.table {
            boundaries.prefetch_directory(entry.first);
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, entry: &Entry) {
        match &self.table {
            _ if entry.is_derived => {}
            Table::None => {}
            Table::Pairs(pairs) => pairs.prefetch(entry.first.wrapping_mul(2)),
            Table::Boundaries(boundaries) => {
                boundaries.prefetch(entry.first);
                if entry.letters < self.letters {
                    boundaries.prefetch(entry.end);
                }
            }
        }
    }

    /// `None` if the search has to start from all rows.
    #[inline(always)]
    pub fn look_up(&self, entry: &Entry) -> Option<Start> {
        if !entry.is_derived {
            return self.look_up_stored(entry);
        }
        let derived = self.derivation.table()?;
        match derived.rows(entry.first) {
            Some(rows) => Some(Start {
                rows,
                letters: derived.letters,
            }),
            None => self.look_up_whole(entry.first % self.powers[self.letters]),
        }
    }

    #[inline(never)]
    fn look_up_whole(&self, string: u64) -> Option<Start> {
        self.look_up_stored(&Entry {
            first: string,
            end: string + 1,
            letters: self.letters,
            ..Entry::default()
        })
    }

    #[inline(always)]
    fn look_up_stored(&self, entry: &Entry) -> Option<Start> {
        let is_whole = entry.letters == self.letters;
        let rows = match &self.table {
            Table::Pairs(pairs) if is_whole => {
                let at = entry.first.wrapping_mul(2);
                pairs.get(at)..pairs.get(at + 1)
            }
            Table::Boundaries(table) if entry.letters > 0 => {
                let boundaries = table.first_column(entry.first);
                let boundary = boundaries.get(entry.first);
                let stubs = boundaries.next().get(entry.first);
                let end = if is_whole && entry.end / BLOCK_ROWS == entry.first / BLOCK_ROWS {
                    boundaries.get(entry.end)
                } else {
                    table.first_column(entry.end).get(entry.end)
                };
                if is_whole {
                    boundary.wrapping_add(stubs)..end
                } else if entry.ends_low && stubs > 0 {
                    // Some of the stubs may be shorter than the pattern.
                    return None;
                } else {
                    boundary..end
                }
            }
            _ => return None,
        };
        Some(Start {
            rows,
            letters: entry.letters,
        })
    }
}

/// Among the strings of its own length; `None` if the text lacks one of the letters.
#[inline(always)]
fn number_of<S: Symbol>(string: &[S], codes: &Codes, sigma: u64) -> Option<u64> {
    let mut number = 0u64;
    for letter in string {
        let digit = letter.code(codes).checked_sub(1)?;
        number = number.wrapping_mul(sigma).wrapping_add(digit.into());
    }
    Some(number)
}

pub struct PrefixWriter {
    table: ColumnsWriter,
    pub letters: u32,
    sigma: u64,
    /// The string whose rows are coming.
    number: u64,
    boundary: u64,
    stubs: u64,
}

impl PrefixWriter {
    pub fn new(scratch: &Scratch, letters: u32, sigma: u32) -> Self {
        Self {
            table: ColumnsWriter::new(scratch, 2),
            letters,
            sigma: sigma.into(),
            number: 0,
            boundary: 0,
            stubs: 0,
        }
    }

    /// Writes the strings before `number`, whose rows end at `row`.
    fn skip_to(&mut self, number: u64, row: u64) -> Result<()> {
        while self.number < number {
            self.table.push(&[self.boundary, self.stubs])?;
            self.number += 1;
            self.boundary = row;
            self.stubs = 0;
        }
        Ok(())
    }

    /// Takes a row that shares fewer than `letters` letters with the one before, as every stub does.
    pub fn start(&mut self, text: &PackedText, row: u64, position: u64) -> Result<()> {
        let letters = text.room(position, self.letters.into());
        let mut number = 0;
        for at in position..position + letters {
            number = number * self.sigma + u64::from(text.letter(at));
        }
        let missing = self.letters - letters as u32;
        self.skip_to(number * self.sigma.pow(missing), row)?;
        self.stubs += u64::from(missing > 0);
        Ok(())
    }

    pub fn finish(mut self, out: &mut Writer, rows: u64) -> Result<()> {
        if self.letters == 0 {
            return Ok(());
        }
        self.skip_to(self.sigma.pow(self.letters) + 1, rows)?;
        self.table.finish(out, SECTION)
    }
}
