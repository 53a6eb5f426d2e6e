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
mod measure;
mod names;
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
pub use folds::{FOLDED_AT_ONCE, Folds};
pub use measure::Measure;
pub use stat::{Stat, Value};
pub use summary::ValueKind;
pub use summary::{Cell, Counts, Known, Parameter, Shortcut, Takes};
