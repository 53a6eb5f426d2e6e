//! The statistics. Those that one accumulator computes together are a *family*, with a file of its
//! own in `families/`.
//!
//! A family's accumulator, fed occurrences in text order, defines it for the stored and the
//! located path alike. To add a statistic, write its file, with `families/ends.rs` as a model, and
//! give it a line in `families/mod.rs`.

mod ahead;
mod families;
mod family;
mod folds;
mod group;
pub mod operator;
mod products;
mod repeats;
mod stat;
mod summary;
pub mod tiles;
mod window;
mod window_sums;

pub use ahead::AHEAD_BYTES;
pub use family::Family;
pub use folds::Folds;
pub use group::Group;
pub use stat::{Stat, Value};
pub use summary::{Cell, Counts, Found, Parameter, Shortcut, Takes};
