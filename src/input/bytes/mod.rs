//! An input's bytes: opened, decompressed, and read within the memory cap.

mod ahead;
pub mod binary;
pub mod compression;
mod guard;
mod members;
pub mod stream;
mod zstd;
