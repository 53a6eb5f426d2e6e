//! Estimates how much of a text is new, before it is sorted.
//!
//! The hashes of d distinct strings are spread evenly, so the k-th least is about k/d of the way up.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::buckets::Buckets;
use super::packed::body_of;
use crate::Result;
use crate::sys::cpu::dispatch;

/// Enough to be unique in a genome, and few enough that a variant makes few new strings.
const LETTERS: u32 = 20;
/// For an error of about 6%.
const KEPT: usize = 256;

#[derive(Default)]
struct LeastHashes(BTreeSet<u64>);

impl LeastHashes {
    /// Gives the bound below which a further hash would be kept.
    #[cold]
    fn add(&mut self, hash: u64) -> u64 {
        if self.0.insert(hash) && self.0.len() > KEPT {
            self.0.pop_last();
        }
        let last = self.0.last().filter(|_| self.0.len() == KEPT);
        last.copied().unwrap_or(u64::MAX)
    }
}

#[inline(always)]
fn hash_of(letters: usize) -> u64 {
    let spread = (letters as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// About how many distinct strings of 20 letters a text of DNA has. No thread count changes it.
pub fn distinct_strings(buckets: &Buckets) -> Result<u64> {
    let text = buckets.text;
    let of_stripes = buckets.stripes.par_iter().map(|stripe| {
        let mut least = LeastHashes::default();
        let mut bound = u64::MAX;
        for segment in text.segments_in(stripe.range.clone()) {
            let end = body_of(&segment, LETTERS).end.min(stripe.range.end);
            dispatch(
                #[inline(always)]
                || {
                    text.scan_unless_stopped(
                        segment.start..end,
                        LETTERS,
                        #[inline(always)]
                        |_, letters| {
                            let hash = hash_of(letters);
                            if hash < bound {
                                bound = least.add(hash);
                            }
                        },
                    )
                },
            )?;
        }
        Ok(least.0)
    });
    let of_stripes: Vec<_> = of_stripes.collect::<Result<_>>()?;
    let all: BTreeSet<u64> = of_stripes.into_iter().flatten().collect();
    Ok(match all.iter().nth(KEPT - 1) {
        Some(&last) => u64::MAX / (last / KEPT as u64).max(1),
        None => all.len() as u64,
    })
}
