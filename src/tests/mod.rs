//! Tests that need to see inside: forced plans, and counts of work. Each is held against `oracle`.

mod assays;
mod bounds;
mod case;
mod collections;
mod costs;
mod custom;
mod forms;
mod imports;
mod layers;
mod motifs;
mod oracle;
mod plans;
mod repetitive;
mod runs;
mod statistics;
mod stopping;
mod texts;
mod tree;
mod uncertain;

use proptest::test_runner::{Config, RngSeed};

use crate::suffixes::LOCATED;

/// The result of `work`, and how many occurrences it located.
fn counting_locates<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let before = LOCATED.get();
    (work(), LOCATED.get() - before)
}

/// The same cases on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for others.
fn seeded(cases: u32) -> Config {
    let default = Config::default();
    let asked = |name| std::env::var_os(name).is_some();
    Config {
        cases: if asked("PROPTEST_CASES") {
            default.cases
        } else {
            cases
        },
        rng_seed: if asked("PROPTEST_RNG_SEED") {
            default.rng_seed
        } else {
            RngSeed::Fixed(1)
        },
        failure_persistence: None,
        max_shrink_iters: 0,
        ..default
    }
}
