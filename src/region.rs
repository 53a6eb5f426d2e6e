//! Places in the text.

/// One position in one record, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The record's number, in the order of the input.
    pub record: u64,
    /// Letters before this one in the record, gaps included.
    pub offset: u64,
}

/// A stretch of one record, counted from 0 and half-open. An occurrence is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Region {
    /// The record's number, in the order of the input.
    pub record: u64,
    /// The first position.
    pub start: u64,
    /// One past the last position.
    pub end: u64,
}
