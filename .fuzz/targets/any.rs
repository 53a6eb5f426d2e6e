//! One program for all targets, so that it is compiled once. `FUZZ_TARGET` names the one to run.
#![no_main]

use std::sync::LazyLock;

#[path = "../../tests/fuzz/targets.rs"]
mod targets;

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_TARGET").unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    targets::run(&TARGET, bytes);
});
