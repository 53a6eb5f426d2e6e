//! What an index knows of its positions besides their letters. Accumulators read this, both
//! while the table is built and when a query is folded.

pub mod intervals;
pub mod run_budget;
pub mod uncertain;
pub mod weights;

use crate::Result;
use crate::format::Container;
use crate::format::meta::Meta;
use crate::text::records::{FILES, RECORDS, Records};
use crate::text::units::{Unit, UnitAids};
use intervals::Intervals;
use run_budget::RunBudget;
use uncertain::{Uncertain, strings_for};
use weights::Weights;

pub struct Annotations {
    pub records: Records,
    /// Absent if there is one file.
    pub files: Option<Records>,
    record_aids: UnitAids,
    file_aids: UnitAids,
    pub weights: Option<Weights>,
    pub within: Vec<Intervals>,
    pub uncertain: Option<Uncertain>,
    /// Present in a build, where alone occurrences come as progressions.
    pub run_budget: Option<RunBudget>,
}

impl Annotations {
    pub fn load(file: &Container, meta: &Meta) -> Result<Self> {
        let records = Records::load(file, RECORDS)?;
        let span = records.span();
        if meta.z().map_or(1, strings_for) * span != meta.span {
            return Err(file.damaged("its records do not add up to its text"));
        }
        let mut annotations = Self {
            records,
            files: None,
            record_aids: UnitAids::NONE,
            file_aids: UnitAids::NONE,
            weights: None,
            within: Vec::new(),
            uncertain: None,
            run_budget: None,
        };
        if file.has("files.starts") {
            let files = Records::load(file, FILES)?;
            if files.span() != span {
                return Err(file.damaged("its files do not add up to its records"));
            }
            annotations.files = Some(files);
        }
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

    /// `None` if the whole text is one.
    #[inline]
    pub fn units(&self, unit: Unit) -> Option<&Records> {
        let units = match unit {
            Unit::Record => Some(&self.records),
            Unit::File => self.files.as_ref(),
        };
        units.filter(|units| units.len() > 1)
    }

    pub fn aids(&self, unit: Unit) -> &UnitAids {
        match unit {
            Unit::Record => &self.record_aids,
            Unit::File => &self.file_aids,
        }
    }

    /// With what folding all the frequent substrings needs.
    pub fn for_building(mut self, run_budget: RunBudget) -> Self {
        self.run_budget = Some(run_budget);
        self.record_aids = UnitAids::new(&self.records);
        if let Some(files) = &self.files {
            self.file_aids = UnitAids::new(files);
        }
        self
    }
}
