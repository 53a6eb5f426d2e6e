//! What every front end needs: patterns as people give them in, and rows with names out.

mod named;
mod patterns;
mod queries;
mod reader;
mod regions;

pub use named::{NamedHit, NamedRow};
pub use patterns::Patterns;
pub use regions::Regions;
