//! Tests that need to see inside: forced plans, and counts of work.

thread_local! {
    /// Occurrences that this thread has located or added up.
    pub static LOCATED: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}
