//! All sequence inputs, read once into a spool.
//!
//! Standard input cannot be read twice, and neither the alphabet nor the size is known before the
//! end. So the letters wait in the spool, a byte each, until they can be packed.

use super::dashes::Dashes;
use super::mixture::{Composition, Mixture};
use crate::alphabet::iupac_set;
use crate::annotation::uncertain::Share;
use crate::sys::spool::{Scratch, Spool};
use crate::text::codes::Codes;
use crate::text::records::RecordsWriter;
use crate::{Error, Result, limits};

/// Letters as they were read: a byte each, or four for a token.
pub struct Letters {
    pub spool: Spool,
    pub len: u64,
    /// Whether `-` and `.` are dropped.
    pub ungaps: bool,
    pub dashes: Dashes,
    /// Four histograms, so that equal neighbours do not wait for each other.
    counts: Box<[[u64; 256]; 4]>,
}

impl Letters {
    #[inline]
    pub fn push(&mut self, letters: &[u8]) -> Result<()> {
        if self.ungaps {
            let mut pieces = letters.split(|letter| b"-.".contains(letter));
            return pieces.try_for_each(|piece| self.push_all(piece));
        }
        self.dashes.take(letters);
        self.push_all(letters)
    }

    #[inline]
    fn push_all(&mut self, letters: &[u8]) -> Result<()> {
        let (quads, rest) = letters.as_chunks::<4>();
        for quad in quads {
            for (counts, &letter) in self.counts.iter_mut().zip(quad) {
                counts[usize::from(letter)] += 1;
            }
        }
        for &letter in rest {
            self.counts[0][usize::from(letter)] += 1;
        }
        self.grow(letters.len())?;
        self.spool.push(letters)
    }

    pub fn grow(&mut self, letters: usize) -> Result<()> {
        self.len += letters as u64;
        if self.len < limits::SPAN {
            Ok(())
        } else {
            Err(too_long())
        }
    }

    pub fn composition(&self) -> Composition {
        let count = |is_counted: fn(&u8) -> bool| {
            let letters = (b'A'..=b'z').filter(u8::is_ascii_alphabetic);
            letters
                .filter(is_counted)
                .map(|letter| self.count(letter))
                .sum()
        };
        Composition {
            letters: count(|_| true),
            nucleotides: count(is_nucleotide),
            amino_acids: count(|&letter| iupac_set(letter) == 0 && !b"Xx".contains(&letter)),
        }
    }

    pub fn count(&self, byte: u8) -> u64 {
        self.counts
            .iter()
            .map(|counts| counts[usize::from(byte)])
            .sum()
    }
}

pub fn too_long() -> Error {
    Error::limit(format_args!(
        "one index holds fewer than {} letters; build shards and join them",
        limits::SPAN
    ))
}

pub struct PlainFile {
    pub record: u64,
    pub label: String,
}

pub struct Corpus {
    pub letters: Letters,
    pub records: RecordsWriter,
    /// A Phred+33 byte for each letter, if they were asked for.
    pub qualities: Spool,
    /// The uncertain positions of matrices.
    pub shares: Vec<Share>,
    pub matrices: u64,
    pub tokens: rustc_hash::FxHashMap<u32, u64>,
    pub token_records: u64,
    /// These records are still byte for byte.
    pub plain: Vec<PlainFile>,
    /// Some input is neither DNA nor protein.
    pub has_text: bool,
    /// The first input that marks a record as circular.
    pub circles_in: Option<String>,
    /// The first that is an alignment.
    pub aligned_in: Option<String>,
    pub mixture: Mixture,
    /// What stands before the name of each record that is read now.
    pub name_prefix: Vec<u8>,
    record_start: u64,
    pub scratch: Scratch,
}

impl Corpus {
    pub fn new(scratch: &Scratch) -> Self {
        Self {
            letters: Letters {
                spool: scratch.spool(),
                len: 0,
                ungaps: false,
                dashes: Dashes::default(),
                counts: Box::new([[0; 256]; 4]),
            },
            records: RecordsWriter::new(scratch),
            qualities: scratch.spool(),
            shares: Vec::new(),
            matrices: 0,
            tokens: Default::default(),
            token_records: 0,
            plain: Vec::new(),
            has_text: false,
            circles_in: None,
            aligned_in: None,
            mixture: Mixture::default(),
            name_prefix: Vec::new(),
            record_start: 0,
            scratch: scratch.clone(),
        }
    }

    pub fn span(&self) -> u64 {
        self.letters.len + self.records.len()
    }

    pub fn end_record(&mut self, name: &[u8]) -> Result<()> {
        let len = self.letters.len - self.record_start;
        self.record_start = self.letters.len;
        self.letters.dashes.end_record();
        if self.name_prefix.is_empty() {
            return self.records.push(name, len);
        }
        self.records.push(&[&self.name_prefix, name].concat(), len)
    }

    /// How often each letter code occurs, from code 1 on.
    pub fn letter_counts(&self, codes: &Codes) -> Vec<u64> {
        let mut counts = vec![0; codes.sigma() as usize + 1];
        for byte in 0..=255 {
            counts[codes.of_byte(byte) as usize] += self.letters.count(byte);
        }
        for (&token, count) in &self.tokens {
            counts[codes.of_symbol(token) as usize] += count;
        }
        counts.split_off(1)
    }
}

pub fn is_nucleotide(byte: &u8) -> bool {
    matches!(
        byte.to_ascii_uppercase(),
        b'A' | b'C' | b'G' | b'T' | b'U' | b'N'
    )
}
