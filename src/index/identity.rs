//! Tells shards apart, for joining and merging alike.
//!
//! Two samples may have the same sequence, and so the same index. Two shards are therefore one only
//! if both their checksums and their paths agree.

use std::collections::HashMap;

use crate::escape::shown_path;
use crate::shard::Shard;

/// The canonical path of a shard's file, as text; `None` for an index that was never saved.
pub fn path_of(shard: &Shard) -> Option<String> {
    let path = shard.file.path.as_ref()?;
    Some(shown_path(&path.canonicalize().ok()?))
}

struct Known {
    path: Option<String>,
    /// Of the file that brought it, for messages.
    label: String,
    part: usize,
}

#[derive(Default)]
pub struct KnownShards {
    by_checksum: HashMap<u64, Vec<Known>>,
    /// The number of the part whose shards are being added.
    part: usize,
    /// About the first that has the bytes of an earlier one.
    pub warning: Option<String>,
}

impl KnownShards {
    /// The shards that follow come from another part.
    pub fn next_part(&mut self) {
        self.part += 1;
    }

    /// Fails with the earlier label if this shard is known. Without a path, its checksum decides.
    pub fn add(&mut self, checksum: u64, path: Option<String>, label: &str) -> Result<(), String> {
        let equal = self.by_checksum.entry(checksum).or_default();
        let is_same = |known: &&Known| match (&known.path, &path) {
            (Some(earlier), Some(path)) => earlier == path,
            // Within one part, they have been told apart by the join.
            _ => known.part != self.part,
        };
        if let Some(known) = equal.iter().find(is_same) {
            return Err(known.label.clone());
        }
        if let (Some(known), Some(path)) = (equal.first(), &path) {
            let earlier = known.path.as_deref().unwrap_or_default();
            self.warning.get_or_insert_with(|| {
                format!("the shards {earlier} and {path} have the same bytes, and both count; leave one out if it is a copy")
            });
        }
        equal.push(Known {
            path,
            label: label.into(),
            part: self.part,
        });
        Ok(())
    }
}
