//! Readers for everything that users hand in. They yield plain rows, and know nothing of the index.
//!
//! Every file passes through `bytes` (compression) and, unless it is taken byte for byte,
//! `table` (encodings and line ends), so each way of saving a file is handled in one place.

pub mod bytes;
pub mod detect;
pub mod interval;
pub mod pattern;
pub mod sequence;
pub mod source;
pub mod table;
pub mod track;
pub mod variant;
