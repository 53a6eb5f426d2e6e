//! What an index knows of its positions besides their letters. Accumulators read this, both
//! while the table is built and when a query is folded.

pub mod intervals;
pub mod uncertain;
pub mod weights;

use crate::Result;
use crate::format::Container;
use crate::format::meta::Meta;
use crate::text::records::Records;
use intervals::Intervals;
use uncertain::{Uncertain, strings_for};
use weights::Weights;

pub struct Annotations {
    pub records: Records,
    /// The records' span, times the strings of the family for a weighted sequence.
    pub indexed_span: u64,
    pub weights: Option<Weights>,
    pub within: Vec<Intervals>,
    pub uncertain: Option<Uncertain>,
}

impl Annotations {
    pub fn load(file: &Container, meta: &Meta) -> Result<Self> {
        let records = Records::load(file)?;
        let span = records.span();
        if meta.z().map_or(1, strings_for) * span != meta.span {
            return Err(file.damaged("its records do not add up to its text"));
        }
        let mut annotations = Self {
            records,
            indexed_span: meta.span,
            weights: None,
            within: Vec::new(),
            uncertain: None,
        };
        if meta.moments.is_some() {
            annotations.weights = Some(Weights::load(file)?);
        }
        for set in 0..meta.within.len() {
            annotations.within.push(Intervals::load(file, set)?);
        }
        if let Some(z) = meta.z() {
            annotations.uncertain = Some(Uncertain::load(file, z, span)?);
        }
        Ok(annotations)
    }
}
