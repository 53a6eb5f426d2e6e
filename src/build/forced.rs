//! What tests force, to cross on small texts the edges that only huge ones reach.

use super::plan::Plan;
use crate::csa::Forms;

#[derive(Clone, Copy, Default)]
pub struct Forced {
    pub longest_stripe: Option<u64>,
    pub plan: Option<Plan>,
    pub forms: Option<Forms>,
    pub run_steps: Option<u64>,
}
