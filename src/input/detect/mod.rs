//! What a file is, told from its beginning.

pub mod circular;
pub mod foreign;
pub mod gff;
mod shapes;
pub mod sniff;
pub mod titles;
