//! Lines of text, and the cells and numbers in them.

pub mod cells;
pub mod fields;
pub mod lines;
