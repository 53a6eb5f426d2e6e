//! Statistics from matches.
//!
//! A pattern's answer is first a *tally*: the words of all the summaries that a query needs. Each
//! shard has its own, from its table or from located occurrences, and they are added up.

mod assays;
pub mod breakdown;
mod distances;
pub mod frequent;
pub mod layout;
pub mod occurrences;
mod overlaps;
mod query;
pub mod request;
mod shortcuts;
mod tally;

use crate::locate::Scope;
use layout::TallyLayout;
use request::Request;

/// A [`Request`] that an index can answer.
///
/// ```
/// # fn main() -> sufstat::Result<()> {
/// use sufstat::{Builder, Request, Source, Stat, Value};
///
/// let index = Builder::new().gap(1..=3).build([Source::record("r", "AAAACAAA")])?;
/// let query = index.prepare(&Request::new([Stat::COVERED, Stat::GAPPED]))?;
/// assert_eq!(query.answer(&index.search("AA"))?, [Value::Int(7), Value::Int(5)]);
/// # Ok(()) }
/// ```
pub struct Query<'a> {
    pub(crate) scope: Scope<'a>,
    pub(crate) layout: TallyLayout,
    pub(crate) request: Request,
}
