//! What was measured, as the tables and the plots read it.

pub struct Size {
    pub text: String,
    pub contender: String,
    pub bits: f64,
    pub seconds: f64,
    pub peak_bytes: f64,
}

pub struct Time {
    pub text: String,
    /// Such as `sampled count batch 16`.
    pub workload: String,
    pub patterns: f64,
    pub occurrences: f64,
    pub contender: String,
    /// Nanoseconds a pattern.
    pub mean: f64,
    pub median: f64,
    pub p99: f64,
}
