//! Readers for everything that users hand in. They yield plain rows, and know nothing of the index.
//!
//! Every file passes through `stream` (compression) and, unless it is taken byte for byte,
//! `lines` (encodings and line ends), so each way of saving a file is handled in one place.

mod ahead;
pub mod bed;
mod bigwig;
mod binary;
mod cells;
mod compression;
mod depth;
pub mod features;
pub mod file_names;
pub mod flat;
pub mod foreign;
mod frequency;
mod guard;
pub mod lines;
pub mod matrix;
mod members;
mod numbers;
pub mod order_sheet;
pub mod path_list;
pub mod patterns;
mod primers;
pub mod quality;
pub mod rows;
pub mod sequences;
mod shapes;
pub mod sniff;
pub mod source;
pub mod stream;
pub mod track;
mod track_row;
pub mod two_bit;
pub mod vcf;
mod wiggle;
mod zstd;
