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

/// Each record's last letters, its *tail*, followed by its first ones.
pub struct Junctions {
    /// A record for each junction.
    pub joined: Index,
    /// Two for each, cut at the origin. What occurs here does not cross it.
    pub halves: Index,
    pub origins: Vec<Origin>,
}

/// Where a junction comes from.
#[derive(Clone, Copy)]
pub struct Origin {
    pub record: u64,
    pub record_len: u64,
    pub tail_len: u64,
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
