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

/// Splits `name:start-end` or `name:start` into the name and the 1-based coordinates.
pub fn split_coordinates(text: &[u8]) -> Option<(&[u8], u64, Option<u64>)> {
    let colon = memchr::memrchr(b':', text)?;
    let number = |digits: &str| {
        let digits = digits.trim().replace(',', "");
        let whole = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        whole.then(|| digits.parse().unwrap_or(u64::MAX))
    };
    let coordinates = str::from_utf8(&text[colon + 1..]).ok()?;
    let (start, end) = coordinates
        .split_once(['-', '\u{2013}'])
        .unwrap_or((coordinates, ""));
    let end = if end.is_empty() {
        None
    } else {
        Some(number(end)?)
    };
    Some((&text[..colon], number(start)?, end))
}
