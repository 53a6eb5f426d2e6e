//! From patterns to matches: `plain` for one string, and `loose` under a `Matching`.

mod loose;
pub mod matches;
pub mod matching;
pub mod pair;
mod plain;
