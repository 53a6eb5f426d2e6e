//! Readers for everything that users hand in. They yield plain rows, and know nothing of the index.
//!
//! Every file passes through `stream` (compression) and, unless it is taken byte for byte,
//! `lines` (encodings and line ends), so each way of saving a file is handled in one place.

mod ahead;
pub mod bed;
mod bigwig;
mod compression;
mod guard;
pub mod lines;
pub mod matrix;
mod numbers;
pub mod patterns;
mod rows;
pub mod sequences;
pub mod sniff;
pub mod source;
pub mod stream;
pub mod track;
pub mod vcf;
mod wiggle;
mod zstd;
