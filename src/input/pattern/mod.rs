//! The readers of patterns.

pub mod columns;
pub mod file;
mod modifications;
pub mod order_sheet;
mod pairing;
mod primers;
