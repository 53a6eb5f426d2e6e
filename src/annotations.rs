//! What an index knows of its positions besides their letters. Accumulators read this, both
//! while the table is built and when a query is folded.

use crate::Result;
use crate::format::Container;
use crate::format::meta::Meta;
use crate::text::records::Records;
use crate::uncertain::Uncertain;
use crate::weights::Weights;
use crate::within::Intervals;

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
        if meta.z().map_or(1, crate::uncertain::strings_for) * records.span() != meta.span {
            return Err(file.damaged("its records do not add up to its text"));
        }
        Ok(Self {
            indexed_span: meta.span,
            weights: meta.moments.map(|_| Weights::load(file)).transpose()?,
            within: (0..meta.within.len())
                .map(|set| Intervals::load(file, set))
                .collect::<Result<_>>()?,
            uncertain: meta
                .z()
                .map(|z| Uncertain::load(file, z, records.span()))
                .transpose()?,
            records,
        })
    }
}
