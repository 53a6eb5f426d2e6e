//! sufstat against other indexes. `benches/compare.sh` builds and runs this.
//!
//! Each contender lives in a process of its own, so that peers can be compiled for the host CPU
//! while sufstat is a plain release build. They take turns on each workload, which spreads noise
//! evenly and leaves every one with cold caches.

#[path = "../common/mod.rs"]
mod common;
mod contender;
mod contenders;
#[allow(dead_code, reason = "the peers take only its prefetches")]
#[path = "../../src/sys/cpu.rs"]
mod cpu;
mod driver;
mod plain;
mod plots;
mod pointer_tree;
#[cfg(target_feature = "avx2")]
mod quad_fm;
mod report;
mod results;
mod tricks;
mod worker;
mod workloads;

use std::path::PathBuf;

fn main() {
    match &common::arguments()
        .iter()
        .map(String::as_str)
        .collect::<Vec<_>>()[..]
    {
        ["worker", name, text, scratch] => worker::serve(name, text.as_ref(), scratch.as_ref()),
        ["report", out] => report::write(out.as_ref()),
        ["collections", out] => plots::draw_collections(out.as_ref()),
        ["run", out, sufstat, native, sdsl, texts @ ..] => {
            let sdsl = Some(PathBuf::from(sdsl)).filter(|program| program.exists());
            let programs = driver::Programs {
                sufstat: sufstat.into(),
                native: native.into(),
                sdsl,
            };
            for text in texts {
                driver::run(text.as_ref(), &programs, out.as_ref());
            }
            report::write(out.as_ref());
        }
        _ => println!("benches/compare.sh runs this benchmark"),
    }
}
