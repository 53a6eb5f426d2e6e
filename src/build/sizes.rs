//! What a corpus will take: the index's settings, and the sizes that decide the build's memory.

use super::Builder;
use super::corpus::{Corpus, too_long};
use super::plan::Demand;
use crate::annotation::uncertain::{Share, strings_for};
use crate::format::meta::Meta;
use crate::text::codes::Codes;
use crate::text::packed::PackedText;
use crate::{Error, Result, Setting, limits};

pub fn size_up(options: &Builder, corpus: &Corpus, codes: &Codes) -> Result<(Meta, Demand)> {
    let strings = options.z.map_or(1, strings_for);
    let span = corpus.span() * strings;
    if span > limits::SPAN {
        return Err(match options.z {
            Some(z) => Error::limit(format_args!(
                "n·z is {span} at z = {z}, past the limit of {}; lower {}, or build shards",
                limits::SPAN,
                Setting::Z.mention()
            )),
            None => too_long(),
        });
    }
    let counts: Vec<u64> = corpus
        .letter_counts(codes)
        .into_iter()
        .map(|count| count * strings)
        .collect();
    let n = counts.iter().sum::<u64>();
    let sigma = u64::from(codes.sigma().max(2));
    let meta = Meta {
        alphabet: codes.alphabet.to_string(),
        span,
        rows: 0,
        tau: options.tau.unwrap_or(default_tau(n, sigma)),
        sample: options.sample.unwrap_or(32),
        superblock_bits: 0,
        prefix_letters: 0,
        // No query on a weighted sequence could use it.
        lcp: !options.without_lcp && options.z.is_none() && !options.repetitive,
        gaps: options.gaps.clone(),
        moments: options
            .weights
            .as_ref()
            .map(|_| options.moments.unwrap_or(2)),
        within: options.within.iter().map(|set| set.name.clone()).collect(),
        runs: options.repetitive.then_some(0),
        z_bits: options.z.map(f64::to_bits),
    };
    let letters = corpus.letters.len * strings;
    let uncertain_bytes = options.z.map_or(0, |_| 40 * corpus.span() + 400 * strings);
    let record_bytes = corpus.records.memory();
    // A VCF's rows are matched by name while the text is in memory.
    let annotation_bytes = if options.variants.is_some() {
        record_bytes
    } else {
        6 * corpus.records.len()
    };
    let demand = Demand {
        span,
        letters,
        counts,
        text_bytes: PackedText::bytes_for(span, codes.sigma(), span - n),
        record_bytes,
        annotation_bytes,
        uncertain_bytes,
        // The starts of the records, and the latest row of each.
        unit_bytes: u64::from(options.repetitive) * 14 * corpus.records.len(),
    };
    Ok((meta, demand))
}

/// ⌈log_σ n⌉, and at least 1.
fn default_tau(n: u64, sigma: u64) -> u64 {
    match n {
        0 | 1 => 1,
        _ => u64::from((n - 1).ilog(sigma)) + 1,
    }
}

/// For a repetitive index. In a collection, there are about two runs in the BWT for every three `distinct`
/// strings, so this is some five times the letters that a run has.
pub fn repetitive_tau(usual: u64, letters: u64, distinct: u64) -> u64 {
    usual.max(8 * letters / distinct.max(1)).min(limits::TAU)
}

/// Adds what the uncertain positions of a weighted sequence take.
pub fn add_shares(demand: &mut Demand, shares: &[Share], meta: &Meta) {
    let positions = shares.chunk_by(|a, b| a.position == b.position).count() as u64;
    let strings = meta.z().map_or(0, strings_for);
    let sigma = demand.counts.len() as u64;
    demand.annotation_bytes +=
        size_of_val(shares) as u64 + positions * (strings + 24 * (sigma + 1));
    // Each changes the few short substrings that reach over it.
    demand.uncertain_bytes += 40 * (positions * strings.min(64) * 8).min(demand.span);
}
