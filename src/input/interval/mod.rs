//! The readers of intervals.

pub mod bed;
pub mod features;
