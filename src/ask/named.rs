//! Rows and hits, with the names that the output shows.

use crate::{Region, Strand, Value};

/// One row of [`Patterns::count`](crate::Patterns::count).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NamedRow<'r> {
    /// The pattern's name, or else the pattern as it was typed.
    pub query: &'r [u8],
    /// With [`Breakdown::per_record`](crate::Breakdown::per_record).
    pub record: Option<&'r [u8]>,
    /// With [`Breakdown::per_file`](crate::Breakdown::per_file).
    pub file: Option<&'r [u8]>,
    /// The strand that the row is about.
    pub strand: Strand,
    /// With [`Breakdown::per_distance`](crate::Breakdown::per_distance).
    pub mismatches: Option<u32>,
    /// One for each statistic.
    pub values: &'r [Value],
}

/// One occurrence from [`Patterns::locate`](crate::Patterns::locate).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NamedHit<'h> {
    /// The pattern's place among all that were added.
    pub pattern: usize,
    /// Its name, or else the pattern as it was typed.
    pub query: &'h [u8],
    /// The name of the region's record.
    pub record: &'h [u8],
    /// Where it occurs.
    pub region: Region,
    /// The strand on which it does.
    pub strand: Strand,
    /// The letters that differ from the pattern's.
    pub mismatches: u32,
}

/// One row from [`Regions::next_named`](crate::Regions::next_named).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedRegion {
    /// `name:start-end`, and then `(+)` or `(-)` if strands were asked for.
    pub name: Vec<u8>,
    /// Where it is.
    pub region: Region,
    /// The strand to read.
    pub strand: Strand,
}

/// The name of a pattern of tokens: their numbers, with spaces between them.
pub fn tokens_as_text(tokens: &[u32]) -> Vec<u8> {
    let numbers: Vec<String> = tokens.iter().map(u32::to_string).collect();
    numbers.join(" ").into_bytes()
}
