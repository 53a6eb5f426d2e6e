//! The text being indexed.
//!
//! Records are laid end to end, each followed by one separator; a *global position* counts
//! along that line. Letters have dense codes from 1. Gaps and separators, or *breaks*, have
//! code 0, and cut the text into *segments*.

mod breaks;
pub mod buckets;
pub mod catalog;
pub mod codes;
pub mod distinct;
pub mod gaps;
pub mod gather;
pub mod lists;
pub mod packed;
pub mod progression;
pub mod records;
pub mod units;
