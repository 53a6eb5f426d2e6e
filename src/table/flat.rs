//! Refining a bucket held as a plain array. An element is a position with its next letters
//! cached below it, so the text is read again only every fifteen letters or so. A one bit follows
//! the letters, which tells where a segment ends.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::periodic;
use super::visitor::{Fold, Substring, Visitor};
use crate::Result;
use crate::succinct::bits::{low_mask, width_of};
use crate::sys::cpu::dispatch;
use crate::sys::spool::Scratch;
use crate::text::buckets::counts_to_starts;
use crate::text::gather::Pass;
use crate::text::lists::{ListWriter, Store};
use crate::text::packed::key_length;
use crate::text::progression::{LONG_PROGRESSION, PERIODIC_LENGTH, Progression};

/// `space` has two words for each suffix of the bucket.
pub fn refine<F: Fold>(
    visitor: &mut Visitor<F>,
    substring: Substring,
    pass: &Pass,
    bucket: usize,
    space: &mut [u64],
) -> Result<()> {
    let text = visitor.text;
    let cached = ((63 - width_of(text.len - 1)) / text.width).min(text.window_letters);
    let mut flat = Flat {
        visitor,
        cached,
        cache_bits: cached * text.width + 1,
        ends: Vec::new(),
        pending: Vec::new(),
        starts: [0; 512],
    };
    let (list, spare) = space.split_at_mut(space.len() / 2);
    let mut slots = list.iter_mut();
    dispatch(
        #[inline(always)]
        || {
            pass.for_each(
                bucket,
                #[inline(always)]
                |start| {
                    *slots.next().expect("one word a suffix") =
                        flat.element(start, substring.length);
                },
            )
        },
    );
    flat.pending.push(Node {
        substring,
        elements: 0..list.len(),
        is_in_spare: false,
        unread: flat.cache_bits,
    });
    while let Some(node) = flat.pending.pop() {
        let list = &mut list[node.elements.clone()];
        let spare = &mut spare[node.elements.clone()];
        if node.is_in_spare {
            flat.visit(node, spare, list)?;
        } else {
            flat.visit(node, list, spare)?;
        }
    }
    Ok(())
}

/// A stored substring that waits for its visit.
struct Node {
    substring: Substring,
    /// Its part of the two arrays, which take turns in holding it.
    elements: Range<usize>,
    is_in_spare: bool,
    /// The bits of each element's cache that lie past the substring.
    unread: u32,
}

struct Flat<'v, 'a, F: Fold> {
    visitor: &'v mut Visitor<'a, F>,
    cached: u32,
    cache_bits: u32,
    /// Where each letter's elements end, in the latest split.
    ends: Vec<usize>,
    pending: Vec<Node>,
    starts: [u64; 512],
}

impl<F: Fold> Flat<'_, '_, F> {
    #[inline(always)]
    fn element(&self, start: u64, length: u64) -> u64 {
        let text = self.visitor.text;
        let key = text.key(start + length, self.cached);
        let end_bit = 1 << (63 - key_length(key) * text.width);
        start << self.cache_bits | (key | end_bit) >> (64 - self.cache_bits)
    }

    /// Whether the occurrences may hold a long progression. If not, they are as few as progressions
    /// would be, to a constant factor, and an array is several times as fast.
    fn may_be_periodic(&self, length: u64, list: &[u64]) -> bool {
        if length < PERIODIC_LENGTH {
            return false;
        }
        let steps = LONG_PROGRESSION as usize - 1;
        // Any long progression holds two of these elements, half of its steps apart.
        let stride = steps / 2;
        let mut starts = list
            .iter()
            .step_by(stride)
            .map(|element| element >> self.cache_bits);
        let mut before = starts.next().unwrap_or(0);
        starts.any(|start| {
            start - std::mem::replace(&mut before, start) <= stride as u64 * (length / 2)
        })
    }

    fn visit(&mut self, node: Node, list: &mut [u64], spare: &mut [u64]) -> Result<()> {
        let Node {
            substring,
            mut unread,
            ..
        } = node;
        if self.cached == 0 || self.may_be_periodic(substring.length, list) {
            return self.hand_over(substring, list);
        }
        self.fold(substring, list)?;
        let rule = self.visitor.rule;
        let length = substring.length + 1;
        let is_stored = |count: usize| rule.stores(length, count as u64);
        if !is_stored(list.len()) {
            return Ok(());
        }
        if unread == 1 {
            self.reload(list, substring.length);
            unread = self.cache_bits;
        }
        let width = self.visitor.text.width;
        let rest_mask = low_mask(unread);
        let ended = 1 << (unread - 1);
        unread -= width;
        let letter = |element: &u64| {
            let rest = element & rest_mask;
            select_unpredictable(rest == ended, 0, (rest >> unread) as usize + 1)
        };
        dispatch(
            #[inline(always)]
            || {
                split(
                    list,
                    spare,
                    (1 << width) + 1,
                    letter,
                    &mut self.ends,
                    is_stored,
                )
            },
        );
        for (index, &end) in self.ends.iter().enumerate().rev() {
            let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
            if is_stored(end - start) && letter(&spare[start]) != 0 {
                self.pending.push(Node {
                    substring: Substring {
                        length,
                        row: substring.row + start as u64,
                    },
                    elements: node.elements.start + start..node.elements.start + end,
                    is_in_spare: !node.is_in_spare,
                    unread,
                });
            }
        }
        Ok(())
    }

    /// Delivers the substring's entry.
    fn fold(&mut self, substring: Substring, list: &[u64]) -> Result<()> {
        self.visitor.fold.begin(substring.length);
        for elements in list.chunks(self.starts.len()) {
            let starts = &mut self.starts[..elements.len()];
            for (start, element) in starts.iter_mut().zip(elements) {
                *start = element >> self.cache_bits;
            }
            self.visitor.fold.take(starts);
        }
        self.visitor.finish(substring, list[0] >> self.cache_bits)
    }

    /// Fills each element's cache with the letters after its first `length`.
    fn reload(&self, list: &mut [u64], length: u64) {
        const AHEAD: usize = 16;
        for index in 0..list.len() {
            if let Some(later) = list.get(index + AHEAD) {
                self.visitor
                    .text
                    .prefetch((later >> self.cache_bits) + length);
            }
            list[index] = self.element(list[index] >> self.cache_bits, length);
        }
    }

    /// Goes on with progressions.
    fn hand_over(&mut self, substring: Substring, list: &[u64]) -> Result<()> {
        let mut store = Store::new(&Scratch::default(), u64::MAX);
        let mut writer = ListWriter::new(substring.length);
        for element in list {
            writer.push(Progression::single(element >> self.cache_bits), &mut store)?;
        }
        let list = writer.finish(&mut store)?;
        periodic::refine(self.visitor, substring, list, &mut store)
    }
}

/// Sorts `list` stably by letter into `out`, and lists where each letter ends. Leaves `out`
/// alone if no letter's count is `wanted`.
#[inline(always)]
fn split(
    list: &[u64],
    out: &mut [u64],
    letters: usize,
    letter: impl Fn(&u64) -> usize,
    ends: &mut Vec<usize>,
    wanted: impl Fn(usize) -> bool,
) {
    ends.clear();
    if letters > 8 * list.len() {
        out.copy_from_slice(list);
        out.sort_unstable_by_key(|element| (letter(element), *element));
        let mut end = 0;
        for run in out.chunk_by(|a, b| letter(a) == letter(b)) {
            end += run.len();
            ends.push(end);
        }
        return;
    }
    ends.resize(letters, 0);
    let cursors = &mut ends[..];
    for element in list {
        cursors[letter(element)] += 1;
    }
    if !cursors[1..].iter().any(|&count| wanted(count)) {
        return ends.clear();
    }
    counts_to_starts(cursors);
    for element in list {
        let cursor = &mut cursors[letter(element)];
        out[*cursor] = *element;
        *cursor += 1;
    }
}
