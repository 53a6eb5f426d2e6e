//! Sorts the buckets of a pass, a *wave* at a time: its groups side by side, while the wave before
//! goes to the sink.

use std::sync::Mutex;

use rayon::prelude::*;

use super::compare::{Comparer, Memo};
use super::split::Piece;
use super::{Cover, Sink, SortPlan, Suffix, group, radix};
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

/// What the threads share.
struct Tools<'a> {
    text: &'a PackedText,
    cover: Cover<'a>,
    /// One for each thread.
    memos: Vec<Mutex<Memo>>,
}

impl Tools<'_> {
    fn comparing<T>(&self, work: impl FnOnce(&mut Comparer) -> T) -> T {
        let thread = rayon::current_thread_index().unwrap_or(0);
        let mut memo = self.memos[thread % self.memos.len()]
            .lock()
            .expect("no thread has panicked");
        work(&mut Comparer::new(self.text, &self.cover, &mut memo))
    }

    fn sort_group(
        &self,
        group: &Group,
        pass: &Pass,
        suffixes: &mut [Suffix],
        spare: &mut [Suffix],
    ) {
        dispatch(
            #[inline(always)]
            || self.load_keys(group, pass, suffixes),
        );
        radix::sort_by_key(suffixes, spare);
        self.comparing(|comparer| group::finish(suffixes, group.depth, comparer));
    }

    #[inline(always)]
    fn load_keys(&self, group: &Group, pass: &Pass, suffixes: &mut [Suffix]) {
        const AHEAD: usize = 32;
        if let Some(bucket) = group.bucket {
            let mut slots = suffixes.iter_mut();
            return pass.for_each(
                bucket,
                #[inline(always)]
                |position| {
                    *slots.next().expect("one slot a suffix") =
                        Suffix::new(self.text, position, group.depth);
                },
            );
        }
        for at in 0..suffixes.len() {
            if let Some(later) = suffixes.get(at + AHEAD) {
                self.text.prefetch(later.position());
            }
            suffixes[at] = Suffix::new(self.text, suffixes[at].position(), group.depth);
        }
    }
}

pub struct Sorter<'a> {
    buckets: &'a Buckets<'a>,
    tools: Tools<'a>,
    plan: SortPlan,
    scratch: Scratch,
    /// The size of a wave, unless one bucket is larger.
    usual: usize,
    /// The wave that is being filled: its groups, and how many suffixes they have.
    groups: Vec<Group>,
    filled: usize,
    sorting: Buffer<Suffix>,
    spare: Buffer<Suffix>,
    /// The wave before, and how many of its suffixes wait for the sink.
    sorted: Buffer<Suffix>,
    waiting: usize,
    /// The position of the latest suffix in the order.
    latest: Option<u64>,
}

impl<'a> Sorter<'a> {
    pub fn new(buckets: &'a Buckets<'a>, plan: SortPlan, scratch: &Scratch) -> Result<Self> {
        let text = buckets.text;
        let cover = Cover::new(text, &plan)?;
        let threads = rayon::current_num_threads();
        let mut memos = Vec::new();
        for _ in 0..threads {
            memos.push(Mutex::new(Memo::new(plan.memo_bytes)?));
        }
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
            tools: Tools { text, cover, memos },
            plan,
            scratch: scratch.clone(),
            usual: usual as usize,
            groups: Vec::new(),
            filled: 0,
            sorting: Buffer::zeroed(wave)?,
            spare: Buffer::zeroed(wave)?,
            sorted: Buffer::zeroed(wave)?,
            waiting: 0,
            latest: None,
        })
    }

    /// Delivers the first rows, which are the segments' ends.
    pub fn start(&mut self, sink: &mut impl Sink) -> Result<()> {
        let text = self.buckets.text;
        for segment in text.segments() {
            if self.waiting == self.usual {
                self.finish(sink)?;
            }
            self.sorted[self.waiting] = Suffix::new(text, segment.end, 0);
            self.waiting += 1;
        }
        Ok(())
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
        sink(&self.sorted[..self.waiting])?;
        self.waiting = 0;
        Ok(())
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
            list: pass.list(bucket, &mut store)?,
            depth: letters.into(),
            ended: letters < self.buckets.depth,
        }];
        while let Some(piece) = pending.pop() {
            if piece.ended || piece.list.count <= self.sorting.len() as u64 {
                self.add_piece(piece, &mut store, pass, sink)?;
            } else {
                let wanted = self.usual.div_ceil(3) as u64;
                let pieces = self
                    .tools
                    .comparing(|comparer| piece.split(wanted, &mut store, comparer))?;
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
        let mut shares = Vec::new();
        let mut suffixes = &mut *self.sorting;
        let mut spare = &mut *self.spare;
        for group in &self.groups {
            let share = suffixes.split_off_mut(..group.len).expect("the wave fits");
            shares.push((
                group,
                share,
                spare.split_off_mut(..group.len).expect("the wave fits"),
            ));
        }
        let sort = |(group, suffixes, spare)| self.tools.sort_group(group, pass, suffixes, spare);
        let (delivered, ()) = rayon::join(
            || sink(&self.sorted[..self.waiting]),
            || shares.into_par_iter().with_max_len(2).for_each(sort),
        );
        delivered?;
        self.link_groups();
        std::mem::swap(&mut self.sorting, &mut self.sorted);
        self.waiting = self.filled;
        self.filled = 0;
        self.groups.clear();
        Ok(())
    }

    /// Sets the LCP of each group's first suffix.
    fn link_groups(&mut self) {
        self.tools.comparing(|comparer| {
            let mut start = 0;
            for group in &self.groups {
                let first = &mut self.sorting[start];
                first.key = self
                    .latest
                    .map_or(0, |latest| comparer.lce(latest, first.position(), 0));
                start += group.len;
                self.latest = Some(self.sorting[start - 1].position());
            }
        });
    }
}
