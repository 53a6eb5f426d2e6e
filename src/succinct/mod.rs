//! Compact arrays that are written as a stream and read in place.
//!
//! Every reader is total: on damaged bytes it returns some number, and never panics or loops.
//!
//! `benches/succinct.rs` sets each beside its equivalents in sucds, vers-vecs and bitvec. Theirs own
//! their memory: none streams to disk under a cap, is read in place from a mapped file, or promises
//! one layout for good. So whatever is stored is here, and what lives in memory only uses the
//! crates, unless a structure's own comment says otherwise.

pub mod bits;
mod columns;
mod minima;
mod packed;
mod ranked;
mod sorted;
mod sparse;

pub use columns::{BLOCK_ROWS, Columns, ColumnsWriter};
pub use minima::{Minima, MinimaWriter};
pub use packed::{Packed, PackedWriter};
pub use ranked::{RankedBits, RankedBitsWriter};
pub use sorted::{Sorted, SortedWriter};
pub use sparse::Sparse;

#[cfg(test)]
mod tests;
