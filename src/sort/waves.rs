//! Sorts the buckets of a pass, a *wave* at a time: its groups side by side, while the wave before
//! goes to the sink.

use std::ops::Range;

use rayon::prelude::*;

use super::classes::Classes;
use super::split::Piece;
use super::{Parse, Sink, SortPlan, Suffix, group, radix};
use crate::Result;
use crate::sys::cpu::dispatch;
use crate::sys::map::Buffer;
use crate::sys::spool::Scratch;
use crate::text::buckets::Buckets;
use crate::text::gather::Pass;
use crate::text::lists::Store;
use crate::text::packed::PackedText;

/// Suffixes in a wave for each thread, when memory allows more: enough to share out, few enough
/// to still be in the cache when the sink reads them.
const USUAL_WAVE: u64 = 1 << 17;

/// Suffixes in a wave that share `depth` letters.
struct Group {
    len: usize,
    depth: u64,
    /// Where they come from, unless their positions are in the wave already.
    bucket: Option<usize>,
}

impl Group {
    /// Sorts the suffixes that lie in no copy, at the front of `suffixes`, and counts them.
    fn sort(
        &self,
        parse: &Parse,
        pass: &Pass,
        suffixes: &mut [Suffix],
        spare: &mut [Suffix],
    ) -> usize {
        let len = dispatch(
            #[inline(always)]
            || self.load(parse, pass, suffixes),
        );
        radix::sort_by_key(&mut suffixes[..len], spare);
        group::finish(&mut suffixes[..len], self.depth, parse.comparer());
        len
    }

    #[inline(always)]
    fn load(&self, parse: &Parse, pass: &Pass, suffixes: &mut [Suffix]) -> usize {
        let mut len = suffixes.len();
        if let Some(bucket) = self.bucket {
            pass.fill(bucket, suffixes, |slot, position| slot.place = position);
            len = parse.drop_copies(suffixes);
        }
        load_keys(parse.text, &mut suffixes[..len], self.depth);
        len
    }
}

#[inline(always)]
fn load_keys(text: &PackedText, suffixes: &mut [Suffix], depth: u64) {
    const AHEAD: usize = 64;
    for at in 0..suffixes.len() {
        if let Some(later) = suffixes.get(at + AHEAD) {
            text.prefetch(later.position());
        }
        suffixes[at] = Suffix::new(text, suffixes[at].position(), depth);
    }
}

pub struct Sorter<'a> {
    buckets: &'a Buckets<'a>,
    parse: Parse<'a>,
    classes: Classes,
    plan: SortPlan,
    scratch: Scratch,
    /// The size of a wave, unless one bucket is larger.
    usual: usize,
    /// The wave that is being filled: its groups, and how many suffixes they have.
    groups: Vec<Group>,
    filled: usize,
    sorting: Buffer<Suffix>,
    spare: Buffer<Suffix>,
    /// The wave before, and where its groups wait for the sink.
    sorted: Buffer<Suffix>,
    waiting: Vec<Range<usize>>,
    /// The position of the latest suffix in the order.
    latest: Option<u64>,
}

impl<'a> Sorter<'a> {
    pub fn new(buckets: &'a Buckets<'a>, plan: SortPlan, scratch: &Scratch) -> Result<Self> {
        let parse = Parse::new(buckets.text, &plan)?;
        // So that a copy's suffixes are in the same buckets as the original's.
        debug_assert!(parse.cuts.context() >= buckets.depth.into());
        let threads = rayon::current_num_threads();
        let usual = (USUAL_WAVE * threads as u64).min(plan.wave);
        let largest = buckets
            .list
            .iter()
            .map(|bucket| bucket.count)
            .max()
            .unwrap_or(0);
        let wave = largest.clamp(usual, plan.wave) as usize;
        Ok(Self {
            buckets,
            parse,
            classes: Classes::new(),
            plan,
            scratch: scratch.clone(),
            usual: usual as usize,
            groups: Vec::new(),
            filled: 0,
            sorting: Buffer::zeroed(wave)?,
            spare: Buffer::zeroed(wave)?,
            sorted: Buffer::zeroed(wave)?,
            waiting: Vec::new(),
            latest: None,
        })
    }

    /// Delivers the first rows, which are the segments' ends.
    pub fn start(&mut self, sink: &mut impl Sink) -> Result<()> {
        let text = self.buckets.text;
        let mut len = 0;
        for segment in text.segments() {
            if len == self.usual {
                sink(&self.sorted[..len])?;
                len = 0;
            }
            self.sorted[len] = Suffix::new(text, segment.end, 0);
            len += 1;
        }
        sink(&self.sorted[..len])
    }

    /// Takes the passes in order.
    pub fn sort_pass(&mut self, pass: &Pass, sink: &mut impl Sink) -> Result<()> {
        for bucket in pass.buckets.clone() {
            let len = self.buckets.list[bucket].count as usize;
            if pass.is_gathered() && len <= self.sorting.len() {
                self.make_room(len, pass, sink)?;
                self.add(Group {
                    len,
                    depth: self.buckets.letters_of(bucket).into(),
                    bucket: Some(bucket),
                });
            } else {
                self.sort_large(bucket, pass, sink)?;
            }
        }
        self.sort_wave(pass, sink)
    }

    /// Delivers what is sorted and still waiting.
    pub fn finish(&mut self, sink: &mut impl Sink) -> Result<()> {
        for group in self.waiting.drain(..) {
            self.classes.push(&self.parse, &self.sorted[group], sink)?;
        }
        self.classes.finish(&self.parse, sink)
    }

    fn make_room(&mut self, len: usize, pass: &Pass, sink: &mut impl Sink) -> Result<()> {
        if self.filled + len > self.usual {
            self.sort_wave(pass, sink)?;
        }
        Ok(())
    }

    fn add(&mut self, group: Group) {
        self.filled += group.len;
        self.groups.push(group);
    }

    fn sort_large(&mut self, bucket: usize, pass: &Pass, sink: &mut impl Sink) -> Result<()> {
        let mut store = Store::new(&self.scratch, self.plan.list_bytes);
        let letters = self.buckets.letters_of(bucket);
        let mut pending = vec![Piece {
            list: pass.list(bucket, &mut store, |start| !self.parse.is_copy(start))?,
            depth: letters.into(),
            is_sorted: letters < self.buckets.depth,
        }];
        while let Some(piece) = pending.pop() {
            self.parse.text.brake.check()?;
            if piece.is_sorted || piece.list.count <= self.sorting.len() as u64 {
                self.add_piece(piece, &mut store, pass, sink)?;
            } else {
                let wanted = self.usual.div_ceil(3) as u64;
                let pieces = piece.split(wanted, &mut store, self.parse.comparer())?;
                pending.extend(pieces.into_iter().rev());
            }
        }
        Ok(())
    }

    /// A piece that is in order already may be larger than a wave, and becomes several groups.
    fn add_piece(
        &mut self,
        piece: Piece,
        store: &mut Store,
        pass: &Pass,
        sink: &mut impl Sink,
    ) -> Result<()> {
        let mut left = piece.list.count as usize;
        let mut slots = 0..0;
        piece.list.drain_each(store, |position, _| {
            if slots.is_empty() {
                let len = left.min(self.sorting.len());
                left -= len;
                self.make_room(len, pass, sink)?;
                slots = self.filled..self.filled + len;
                self.add(Group {
                    len,
                    depth: piece.depth,
                    bucket: None,
                });
            }
            self.sorting[slots.start].place = position;
            slots.start += 1;
            Ok(())
        })
    }

    fn sort_wave(&mut self, pass: &Pass, sink: &mut impl Sink) -> Result<()> {
        let parse = &self.parse;
        let mut shares = Vec::new();
        let mut suffixes = &mut *self.sorting;
        let mut spare = &mut *self.spare;
        let mut start = 0;
        for group in &self.groups {
            let share = suffixes.split_off_mut(..group.len).expect("the wave fits");
            let spare = spare.split_off_mut(..group.len).expect("the wave fits");
            shares.push(move || start..start + group.sort(parse, pass, share, spare));
            start += group.len;
        }
        let deliver = || {
            let mut waiting = self.waiting.iter().cloned();
            waiting.try_for_each(|group| self.classes.push(parse, &self.sorted[group], sink))
        };
        let shares = shares.into_par_iter().with_max_len(2);
        let (delivered, sorted) = rayon::join(deliver, || shares.map(|mut sort| sort()).collect());
        delivered?;
        parse.text.brake.check()?;
        std::mem::swap(&mut self.sorting, &mut self.sorted);
        self.waiting = sorted;
        self.link_groups();
        self.filled = 0;
        self.groups.clear();
        Ok(())
    }

    /// Sets the LCP of each waiting group's first suffix.
    fn link_groups(&mut self) {
        let comparer = self.parse.comparer();
        for group in &self.waiting {
            let first = &mut self.sorted[group.start];
            first.key = self.latest.map_or(0, |latest| {
                comparer.lce_in_reach(latest, first.position(), 0, &mut None)
            });
            self.latest = Some(self.sorted[group.end - 1].position());
        }
    }
}
