//! What a file is, told from its beginning.

pub mod foreign;
pub mod gff;
mod shapes;
pub mod sniff;
