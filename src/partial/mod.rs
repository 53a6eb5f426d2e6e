//! Parts: each shard's share of some answers, as a file that can travel and be merged.
//!
//! A part is lines of text, which `docs/format.md` describes. It holds the summaries behind the
//! statistics, so parts combine exactly as the shards of a joined index do.

mod entry;
mod header;
mod merge;
mod read;
mod write;

pub use merge::{Merge, MergedRow};
pub use write::PartWriter;

/// The first cell of the first line, which the format's version follows.
const MAGIC: &str = "sufstat-part";
