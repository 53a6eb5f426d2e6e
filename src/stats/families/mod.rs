//! The list of all families.

pub mod count;
pub mod ends;
pub mod moment;
pub mod overlap;
pub mod probability;
pub mod spacing;
pub mod spread;
pub mod units;
pub mod utility;

use super::Family;

/// In the order in which `Request::all` gives them.
pub const FAMILIES: &[&Family] = &[
    Family::of::<count::Count>(),
    Family::of::<overlap::Overlap>(),
    Family::of::<ends::Ends>(),
    Family::of::<units::InRecords>(),
    Family::of::<units::InFiles>(),
    Family::of::<spacing::Spacing>(),
    Family::of::<utility::Utility>(),
    Family::of::<spread::Spread>(),
    Family::of::<moment::Moment>(),
    Family::of::<probability::Probability>(),
];
