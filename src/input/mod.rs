//! Readers for everything that users hand in.
//!
//! Every file passes through `stream` (compression) and, unless it is taken byte for byte,
//! `lines` (encodings and line ends), so each way of saving a file is handled in one place.

pub mod bed;
mod bigwig;
mod compression;
pub mod corpus;
mod lines;
mod matrix;
pub mod patterns;
pub mod row_sort;
mod rows;
mod sequences;
mod sniff;
pub mod source;
pub mod stream;
pub mod track;
pub mod vcf;
