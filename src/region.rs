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

impl Region {
    /// On a circle of `record_len` letters, the stretch before the origin and the one after it.
    /// Either may be empty.
    pub fn split_at_origin(self, record_len: u64) -> [Self; 2] {
        let before = Self {
            start: self.start.min(record_len),
            end: self.end.min(record_len),
            ..self
        };
        let after = Self {
            start: self.start.saturating_sub(record_len),
            end: self.end.saturating_sub(record_len),
            ..self
        };
        [before, after]
    }

    /// `name:start-end`, counted from 1 as [`Index::region`](crate::Index::region) reads it.
    pub fn to_text(self, record_name: &[u8]) -> Vec<u8> {
        let mut digits = itoa::Buffer::new();
        let mut text = Vec::with_capacity(record_name.len() + 24);
        text.extend_from_slice(record_name);
        text.push(b':');
        text.extend_from_slice(digits.format(self.start.saturating_add(1)).as_bytes());
        text.push(b'-');
        text.extend_from_slice(digits.format(self.end).as_bytes());
        text
    }
}

/// The strand of one result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strand {
    /// The pattern as it was given.
    Forward,
    /// Its reverse complement.
    Reverse,
    /// Either, with [`Strands::Merged`](crate::Strands::Merged).
    Either,
}

impl Strand {
    /// As in BED: `+`, `-` or `.`.
    pub fn sign(self) -> &'static str {
        match self {
            Self::Forward => "+",
            Self::Reverse => "-",
            Self::Either => ".",
        }
    }
}
