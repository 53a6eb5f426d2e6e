//! Compact arrays that are written as a stream and read in place.
//!
//! Every reader is total: on damaged bytes it returns some number, and never panics or loops.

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
