//! A GFF3 file that ends in its sequences, as Prokka and Bakta write it.

use crate::input::detect::circular::feature_marks_circle;
use crate::input::table::lines::Lines;
use crate::{Result, limits};

pub struct Features {
    pub are_followed_by_sequences: bool,
    pub mark_a_circle: bool,
}

/// Reads up to the first FASTA header.
pub fn skip_features(lines: &mut Lines) -> Result<Features> {
    let mut mark_a_circle = false;
    while lines.peek()?.is_some_and(|first| first != b'>') {
        let line = lines.next(limits::ROW_BYTES)?;
        mark_a_circle |= line.is_some_and(feature_marks_circle);
    }
    Ok(Features {
        are_followed_by_sequences: lines.peek()?.is_some(),
        mark_a_circle,
    })
}
