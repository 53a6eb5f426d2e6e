//! The readers of sequences.

pub mod fasta;
pub mod flat;
pub mod gff;
pub mod matrix;
pub mod quality;
pub mod two_bit;
