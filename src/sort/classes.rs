//! Turns the sorted suffixes that lie in no copy into all suffixes, in their final order.
//!
//! Suffixes that agree as far as their reach are a *class*, and follow each other. Their order is
//! that of their next cuts. A suffix in an original also stands for those in the copies, which the
//! ranks already list in order, so a class is a merge of a few lists.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::copies::Kind;
use super::parse::Parse;
use super::{Sink, Suffix};
use crate::Result;

/// Suffixes that are looked up together, and that go to the sink together.
const LOOKED_UP: usize = 512;
const DELIVERED: usize = 2048;
/// Members whose lists are being loaded.
const AHEAD: usize = 4;

/// A sorted suffix, and those that it stands for.
#[derive(Clone)]
struct Member {
    suffix: Suffix,
    /// The letters before it in its phrase, if that is an original.
    offset: u64,
    /// The ranks of the cuts that start the original and its copies, less those already delivered.
    /// Empty for a suffix that stands for itself.
    ranks: Range<u32>,
    /// The rank of its own next cut.
    next_rank: u32,
}

pub struct Classes {
    /// The class that may still grow, and how far its suffixes are from their next cuts.
    members: Vec<Member>,
    distance: u64,
    /// The next rank and the number of each member that has suffixes left.
    heads: BinaryHeap<Reverse<u64>>,
    out: Vec<Suffix>,
}

impl Classes {
    pub fn new() -> Self {
        Self {
            members: Vec::new(),
            distance: 0,
            heads: BinaryHeap::new(),
            out: Vec::new(),
        }
    }

    /// Takes the next suffixes. The LCP of two of one class need only be their reach.
    pub fn push(&mut self, parse: &Parse, sorted: &[Suffix], sink: &mut impl Sink) -> Result<()> {
        let mut places = [0; LOOKED_UP];
        let mut looked_up = Vec::new();
        for sorted in sorted.chunks(LOOKED_UP) {
            let places = list_unsettled(parse, sorted, &mut places);
            parse.prefetch_phrases(places.iter().map(|&at| sorted[at].position()));
            looked_up.clear();
            looked_up.extend(places.iter().map(|&at| Member::new(parse, sorted[at])));
            let mut next = 0;
            for (number, &at) in places.iter().enumerate() {
                if let Some((later, _)) = looked_up.get(number + AHEAD) {
                    parse.ranks.prefetch(later.ranks.clone());
                }
                let (member, distance) = looked_up[number].clone();
                if member.suffix.lcp() < self.distance + parse.cuts.context() {
                    self.close_class(parse, sink)?;
                }
                self.out.extend_from_slice(&sorted[next..at]);
                self.members.push(member);
                self.distance = distance;
                next = at + 1;
            }
        }
        Ok(())
    }

    /// Delivers all that is left.
    pub fn finish(&mut self, parse: &Parse, sink: &mut impl Sink) -> Result<()> {
        self.close_class(parse, sink)?;
        self.deliver(sink)
    }

    fn deliver(&mut self, sink: &mut impl Sink) -> Result<()> {
        sink(&self.out)?;
        self.out.clear();
        Ok(())
    }

    #[inline(always)]
    fn close_class(&mut self, parse: &Parse, sink: &mut impl Sink) -> Result<()> {
        match &self.members[..] {
            [] => {}
            [lone] if lone.ranks.is_empty() => self.out.push(lone.suffix),
            _ => self.merge(parse, sink)?,
        }
        self.members.clear();
        if self.out.len() >= DELIVERED {
            self.deliver(sink)?;
        }
        Ok(())
    }

    fn merge(&mut self, parse: &Parse, sink: &mut impl Sink) -> Result<()> {
        let head = |rank: u32, number: usize| Reverse(u64::from(rank) << 32 | number as u64);
        let members = self.members.iter().enumerate();
        self.heads
            .extend(members.map(|(number, member)| head(member.head(parse), number)));
        let first_lcp = self.members[0].suffix.lcp();
        let mut latest_rank = None;
        while let Some(Reverse(least)) = self.heads.pop() {
            let rank = (least >> 32) as u32;
            let number = least as u32 as usize;
            let rival = self.heads.peek().map_or(u64::MAX, |head| head.0) >> 32;
            let lcp = match latest_rank {
                Some(latest) => self.distance + parse.ranks.lcp(latest, rank),
                None => first_lcp,
            };
            let member = &mut self.members[number];
            latest_rank = Some(member.take(parse, lcp, rival as u32, &mut self.out));
            if !member.ranks.is_empty() {
                self.heads.push(head(member.head(parse), number));
            }
            if self.out.len() >= DELIVERED {
                self.deliver(sink)?;
            }
        }
        Ok(())
    }
}

/// The places of the suffixes that may have copies or share a class. The last always may.
#[inline(always)]
fn list_unsettled<'p>(
    parse: &Parse,
    sorted: &[Suffix],
    places: &'p mut [usize; LOOKED_UP],
) -> &'p [usize] {
    let context = parse.cuts.context();
    let mut len = 0;
    for (at, pair) in sorted.windows(2).enumerate() {
        let mut is_unsettled = pair[0].lcp().max(pair[1].lcp()) > context;
        if let Some(copies) = &parse.copies {
            is_unsettled |= copies.test_for(Kind::Original)(pair[0].position());
        }
        places[len % LOOKED_UP] = at;
        len += usize::from(is_unsettled);
    }
    places[len] = sorted.len() - 1;
    &places[..=len]
}

impl Member {
    /// With the distance to its next cut.
    #[inline(always)]
    fn new(parse: &Parse, suffix: Suffix) -> (Self, u64) {
        let position = suffix.position();
        let end = parse.cuts.after(position);
        let phrase = parse.phrases[end];
        let mut member = Self {
            suffix,
            offset: 0,
            ranks: 0..0,
            next_rank: phrase.next_rank,
        };
        if phrase.occurrences > 1 {
            member.offset = position - parse.cuts.position(end - 1);
            member.ranks = phrase.first_rank..phrase.first_rank + phrase.occurrences;
        } else if suffix.lcp() > parse.cuts.context() {
            parse.ranks.prefetch(phrase.next_rank..phrase.next_rank + 1);
        }
        (member, parse.cuts.position(end) - position)
    }

    /// The rank of the next cut of its least suffix.
    #[inline(always)]
    fn head(&self, parse: &Parse) -> u32 {
        let least = parse.ranks.of(self.ranks.clone()).first();
        least.map_or(self.next_rank, |start| start.next_rank)
    }

    /// Appends its least suffix with this `lcp`, and more while their next cuts rank below `rival`.
    /// Gives that rank for the last of them.
    #[inline(always)]
    fn take(&mut self, parse: &Parse, lcp: u64, rival: u32, out: &mut Vec<Suffix>) -> u32 {
        let starts = parse.ranks.of(self.ranks.clone());
        if starts.is_empty() {
            out.push(Suffix::sorted(
                self.suffix.position(),
                self.suffix.before(),
                lcp,
            ));
            return self.next_rank;
        }
        let first = out.len();
        let before = self.suffix.before();
        for start in &starts[..starts.len().min(DELIVERED)] {
            if start.next_rank > rival {
                break;
            }
            let lcp = start.lcp().wrapping_sub(self.offset);
            out.push(Suffix::sorted(start.position() + self.offset, before, lcp));
        }
        let taken = &mut out[first..];
        taken[0].key = lcp;
        if self.offset == 0 {
            // The letter before a phrase is no part of it, and may differ between its copies.
            for suffix in taken.iter_mut() {
                let position = suffix.position();
                *suffix = Suffix::sorted(position, parse.text.before(position), suffix.lcp());
            }
        }
        self.ranks.start += taken.len() as u32;
        starts[taken.len() - 1].next_rank
    }
}
