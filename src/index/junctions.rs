//! What an index remembers about the origins of its records, once it has been asked about circles.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock};

use super::Index;

/// The patterns that one set of junctions serves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reach {
    /// No pattern is longer.
    pub longest_pattern: u64,
    /// Shorter records are too short for the patterns.
    pub shortest_record: u64,
}

/// A *junction* is a record's last letters followed by its first ones, as many as a pattern could need.
pub struct Junctions {
    /// All junctions, end to end in one record.
    pub joined: Index,
    /// The same text, cut into records at the origins.
    pub cut: Index,
    pub origins: Vec<Origin>,
}

#[derive(Clone, Copy)]
pub struct Origin {
    pub record: u64,
    pub record_len: u64,
    /// Where the record's first letter stands in the joined text.
    pub at: u64,
}

/// With `None`, nothing can cross an origin.
type Made = (Reach, Option<Arc<Junctions>>);

#[derive(Default)]
pub struct JunctionCache {
    /// Distinct and ascending.
    pub record_lens: OnceLock<Vec<u64>>,
    /// The oldest first.
    pub made: Mutex<VecDeque<Made>>,
}
