//! *Assays*: patterns on circular records, and pairs of primers. Both are made of ordinary searches.

pub mod circles;
mod junctions;
pub mod products;

use crate::{Error, Setting};

/// For something that cannot go with the `assay` that a setting asks for.
pub fn meaningless(what: &str, assay: Setting) -> Error {
    let why = match assay {
        Setting::Amplicons => "a product is a stretch between two occurrences",
        _ => "a circle has no first position",
    };
    Error::usage(format_args!(
        "{what} has no meaning with {}, since {why}",
        assay.mention()
    ))
}
