//! Notices inputs that do not belong together, since one of them would decide the alphabet of all.

use crate::{Error, Result, Setting};

/// A few letters may pass for DNA by chance.
const LEAST_DNA: u64 = 20;

/// Of some letters.
#[derive(Clone, Copy)]
pub struct Composition {
    pub letters: u64,
    /// ACGTUN.
    pub nucleotides: u64,
    /// Those that are not even IUPAC codes.
    pub amino_acids: u64,
}

impl Composition {
    pub fn is_dna(self) -> bool {
        10 * self.nucleotides >= 9 * self.letters
    }

    pub fn since(self, earlier: Self) -> Self {
        Self {
            letters: self.letters - earlier.letters,
            nucleotides: self.nucleotides - earlier.nucleotides,
            amino_acids: self.amino_acids - earlier.amino_acids,
        }
    }
}

/// The first sequence file of each sort.
#[derive(Default)]
pub struct Mixture {
    any: Option<String>,
    dna: Option<String>,
    protein: Option<String>,
}

impl Mixture {
    pub fn add(&mut self, label: &str, file: Composition) -> Result<()> {
        self.any.get_or_insert_with(|| label.into());
        if file.is_dna() && file.letters >= LEAST_DNA {
            self.dna.get_or_insert_with(|| label.into());
        } else if !file.is_dna() && 20 * file.amino_acids > file.letters {
            self.protein.get_or_insert_with(|| label.into());
        }
        match (&self.protein, &self.dna) {
            (Some(protein), Some(dna)) => Err(stray(protein, "is protein", dna, "DNA")),
            _ => Ok(()),
        }
    }

    /// For a plain file that is not DNA.
    pub fn refuse_text(&self, label: &str) -> Result<()> {
        match &self.any {
            Some(other) => Err(stray(
                label,
                "is not sequence data",
                other,
                "a sequence file",
            )),
            None => Ok(()),
        }
    }
}

fn stray(label: &str, is_what: &str, other: &str, other_sort: &str) -> Error {
    Error::input(format_args!(
        "{label}: this {is_what}, but {other} is {other_sort}. Leave one out, or say with {} how all are to be read.",
        Setting::Alphabet.mention()
    ))
}
