//! The readers of patterns.

pub mod file;
pub mod order_sheet;
mod primers;
