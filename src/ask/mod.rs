//! What every front end needs: patterns as people give them in, and rows with names out.

mod frequent;
mod named;
mod patterns;
mod queries;
mod reader;
mod regions;
mod report;
mod typed;

pub use named::{NamedHit, NamedRegion, NamedRow};
pub use patterns::Patterns;
pub use regions::Regions;
pub use report::Report;
