//! The file does not depend on how the build was cut up. Tiny sizes here cross the edges that
//! only huge texts reach otherwise: stripes of 2^32, saturated LCPs, merges on disk, spilled lists.

use fastrand::Rng;
use proptest::prelude::*;

use super::oracle::occurrences;
use super::seeded;
use super::texts::{Text, in_any_form};
use crate::Builder;
use crate::build::plan::Plan;
use crate::sort::{SortPlan, Whole};
use crate::table::WalkPlan;

fn tiny_plan(rng: &mut Rng) -> Plan {
    let mut size = || rng.choice([7, 64, 500, 100_000]).unwrap();
    let longest_stripe = size() + 50;
    let reorder_bytes = size();
    let sort = SortPlan {
        whole: Whole::Never,
        gathered: size(),
        wave: size(),
        period: 0,
        longest_stored_lcp: size() as u32,
    };
    let walk = WalkPlan {
        gathered: size(),
        wave: size(),
        list_bytes: size(),
    };
    Plan {
        threads: rng.usize(1..4),
        longest_stripe,
        sort: SortPlan {
            period: 1 << rng.u32(4..=12),
            ..sort
        },
        reorder_bytes,
        walk,
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn every_plan_writes_the_file_that_libsais_does(seed: u64) {
let mut rng = Rng::with_seed(seed);
let folder = tempfile::tempdir().unwrap();
        let scale = rng.choice([30, 500, 6000]).unwrap();
        let text = Text::random(&mut rng, scale);
        std::fs::write(folder.path().join("set.bed"), text.intervals(&mut rng).1).unwrap();
        let mut builder = Builder::new().tau(rng.u64(1..9)).sample(rng.u64(1..40)).gap(2..=30);
        if scale < 6000 {
            builder = builder.weights(text.weights(&mut rng).concat()).within("set", folder.path().join("set.bed"));
        }
        builder = in_any_form(&mut rng, builder, text.alphabet);
        let whole = text.build(builder.clone());
        builder.forced_plan = Some(tiny_plan(&mut rng));
        let pieces = text.build(builder.clone().temp_dir(folder.path()));
        assert_eq!(pieces.parts[0].file.identity, whole.parts[0].file.identity, "{:?}", builder.forced_plan);
        for pattern in text.patterns(&mut rng, 10) {
            assert_eq!(pieces.search(&pattern).locate().unwrap(), occurrences(&text, &pattern));
        }
    }
}
