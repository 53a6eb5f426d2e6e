//! The products of a pair of primers, from the sorted places where they bind.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::circles::AllHits;
use crate::locate::{Hit, Scope};
use crate::search::pair::Pair;
use crate::{Index, Matches, Position, Region, Result, Strand};

/// As many as `for_each_pair` should be given.
pub const PAIRS_AT_ONCE: usize = 16;
/// Each primer on each strand.
const SEARCHES_A_PAIR: usize = 4;

/// Where a product can start, or end.
#[derive(Clone, Copy)]
struct Site {
    at: Position,
    mismatches: u32,
}

fn mismatches_at(sites: &[Site], at: Position) -> Option<u32> {
    let found = sites.binary_search_by_key(&at, |site| site.at).ok()?;
    Some(sites[found].mismatches)
}

/// The ascending sites for the products on one strand.
#[derive(Default)]
struct Sites {
    starts: Vec<Site>,
    /// On a circle, each stands once more for the second time round.
    ends: Vec<Site>,
}

/// One pair's products, which are not listed.
pub struct Products<'a> {
    index: &'a Index,
    pattern: usize,
    lengths: RangeInclusive<u64>,
    is_circular: bool,
    /// For `+` and for `-`.
    strands: [Sites; 2],
}

/// Calls `visit` with the products of each pattern in turn. All must be pairs.
pub fn for_each_pair<'a>(
    scope: &'a Scope<'a>,
    patterns: &[Matches],
    mut visit: impl FnMut(Products<'a>) -> Result<()>,
) -> Result<()> {
    let pairs: Vec<&Pair> = patterns.iter().filter_map(Matches::pair).collect();
    let mut primers = Vec::new();
    for pairs in pairs.chunk_by(|a, b| Arc::ptr_eq(&a.reaction, &b.reaction)) {
        let letters = pairs.iter().flat_map(|pair| &pair.primers);
        primers.extend(
            scope
                .index
                .search_with(letters, &pairs[0].reaction.matching)?,
        );
    }
    let mut hits = AllHits::new(scope, &primers, false)?.peekable();
    for (pattern, pair) in pairs.into_iter().enumerate() {
        let mut products = Products::new(scope.index, pattern, pair);
        let is_own = |hit: &Result<Hit>| {
            !hit.as_ref()
                .is_ok_and(|hit| hit.pattern / SEARCHES_A_PAIR > pattern)
        };
        while let Some(hit) = hits.next_if(is_own) {
            products.add(hit?);
        }
        for sites in &mut products.strands {
            sites.ends.sort_by_key(|site| site.at);
        }
        visit(products)?;
    }
    Ok(())
}

impl<'a> Products<'a> {
    fn new(index: &'a Index, pattern: usize, pair: &Pair) -> Self {
        let [forward, reverse] = &pair.primers;
        let longer_primer = forward.len().max(reverse.len()) as u64;
        let asked = &pair.reaction.lengths;
        Self {
            index,
            pattern,
            lengths: longer_primer.max(*asked.start())..=*asked.end(),
            is_circular: pair.reaction.matching.is_circular,
            strands: Default::default(),
        }
    }

    pub fn pattern(&self) -> usize {
        self.pattern
    }

    fn record_len(&self, record: u64) -> u64 {
        self.index.record_len(record).unwrap_or(0)
    }

    /// A primer starts products on its own strand, and its reverse complement ends those on the other.
    fn add(&mut self, hit: Hit) {
        let Region { record, start, end } = hit.region;
        let primer = hit.pattern / 2 % 2;
        let is_complement = hit.pattern % 2 == 1;
        let site = |offset| Site {
            at: Position { record, offset },
            mismatches: hit.mismatches,
        };
        if !is_complement {
            return self.strands[primer].starts.push(site(start));
        }
        self.strands[1 - primer].ends.push(site(end));
        if self.is_circular {
            let again = site(end + self.record_len(record));
            self.strands[1 - primer].ends.push(again);
        }
    }

    /// Those of `ends` that make a product with `start`.
    fn ends_in_reach(&self, start: Position, ends: &[Site]) -> Range<usize> {
        let after = |length: u64| Position {
            offset: start.offset.saturating_add(length),
            ..start
        };
        let nearest = after(*self.lengths.start());
        let furthest = after(self.record_len(start.record).min(*self.lengths.end()));
        let first = ends.partition_point(|end| end.at < nearest);
        first..first + ends[first..].partition_point(|end| end.at <= furthest)
    }

    /// The number of products in each record that has any.
    pub fn counts(&self) -> BTreeMap<u64, u64> {
        let [plus, minus] = &self.strands;
        let mut shared_ends = plus.ends.clone();
        shared_ends.retain(|end| mismatches_at(&minus.ends, end.at).is_some());
        let mut counts = BTreeMap::new();
        let mut add = |start: &Site, count: usize| {
            if count > 0 {
                *counts.entry(start.at.record).or_default() += count as u64;
            }
        };
        for start in &plus.starts {
            add(start, self.ends_in_reach(start.at, &plus.ends).len());
        }
        for start in &minus.starts {
            let mut count = self.ends_in_reach(start.at, &minus.ends).len();
            if mismatches_at(&plus.starts, start.at).is_some() {
                count -= self.ends_in_reach(start.at, &shared_ends).len();
            }
            add(start, count);
        }
        counts
    }

    /// `None` if the stretch is a better product on the other strand.
    fn hit(&self, strand: usize, start: Site, end: Site) -> Option<Hit> {
        let mismatches = start.mismatches + end.mismatches;
        let other = &self.strands[1 - strand];
        if let Some(at_start) = mismatches_at(&other.starts, start.at)
            && let Some(at_end) = mismatches_at(&other.ends, end.at)
            && (at_start + at_end, 1 - strand) < (mismatches, strand)
        {
            return None;
        }
        Some(Hit {
            pattern: self.pattern,
            region: Region {
                record: start.at.record,
                start: start.at.offset,
                end: end.at.offset,
            },
            mismatches,
            product_strand: Some([Strand::Forward, Strand::Reverse][strand]),
        })
    }

    pub fn list(self) -> ProductHits<'a> {
        ProductHits {
            products: self,
            strand: 0,
            starts_taken: 0,
            ends: 0..0,
        }
    }
}

/// A pair's products: by strand, then start, then end.
pub struct ProductHits<'a> {
    products: Products<'a>,
    strand: usize,
    starts_taken: usize,
    /// What is left for the latest start.
    ends: Range<usize>,
}

impl Iterator for ProductHits<'_> {
    type Item = Hit;

    fn next(&mut self) -> Option<Hit> {
        loop {
            let sites = self.products.strands.get(self.strand)?;
            if let Some(end) = self.ends.next() {
                let start = sites.starts[self.starts_taken - 1];
                if let Some(hit) = self.products.hit(self.strand, start, sites.ends[end]) {
                    return Some(hit);
                }
            } else if let Some(start) = sites.starts.get(self.starts_taken) {
                self.starts_taken += 1;
                self.ends = self.products.ends_in_reach(start.at, &sites.ends);
            } else {
                self.strand += 1;
                self.starts_taken = 0;
            }
        }
    }
}
