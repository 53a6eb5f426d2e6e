//! Refining a bucket held as a plain array. An element is a position with its next letters
//! cached below it, so the text is read again only every fifteen letters or so. A one bit follows
//! the letters, which tells where a segment ends.

use std::ops::Range;

use super::periodic;
use super::shares::{NextLetter, Shares, keep_in_place};
use super::visitor::{Fold, Substring, Visitor};
use crate::Result;
use crate::succinct::bits::width_of;
use crate::sys::cpu::dispatch;
use crate::sys::spool::Scratch;
use crate::text::lists::{ListWriter, Store};
use crate::text::packed::key_length;
use crate::text::progression::{LONG_PROGRESSION, PERIODIC_LENGTH, Progression};

/// `space` has two words for each occurrence. Its first half holds their starts, in text order.
pub fn refine<F: Fold>(
    visitor: &mut Visitor<F>,
    substring: Substring,
    space: &mut [u64],
) -> Result<()> {
    let text = visitor.text;
    let cached = ((63 - width_of(text.len - 1)) / text.width).min(text.window_letters);
    let mut flat = Flat {
        visitor,
        cached,
        cache_bits: cached * text.width + 1,
        shares: Shares::default(),
        pending: Vec::new(),
        starts: [0; 512],
    };
    let (list, spare) = space.split_at_mut(space.len() / 2);
    for start in list.iter_mut() {
        *start <<= flat.cache_bits;
    }
    flat.reload(list, substring.length);
    flat.pending.push(Node {
        substring,
        elements: 0..list.len(),
        is_in_spare: false,
        unread: flat.cache_bits,
        is_unchanged: false,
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
    /// Whether it has all the occurrences of the substring that was visited just before.
    is_unchanged: bool,
}

struct Flat<'v, 'a, F: Fold> {
    visitor: &'v mut Visitor<'a, F>,
    cached: u32,
    cache_bits: u32,
    shares: Shares,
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

    fn visit(&mut self, mut node: Node, list: &mut [u64], spare: &mut [u64]) -> Result<()> {
        let substring = node.substring;
        if self.cached == 0 || self.may_be_periodic(substring.length, list) {
            return self.hand_over(substring, list);
        }
        self.fold(&node, list)?;
        if !self
            .visitor
            .rule
            .stores(substring.length + 1, list.len() as u64)
        {
            return Ok(());
        }
        if node.unread == 1 {
            self.reload(list, substring.length);
            node.unread = self.cache_bits;
        }
        dispatch(
            #[inline(always)]
            || self.extend(&node, list, spare),
        );
        Ok(())
    }

    /// Queues the stored substrings that are one letter longer.
    #[inline(always)]
    fn extend(&mut self, node: &Node, list: &mut [u64], spare: &mut [u64]) {
        let next = NextLetter::new(node.unread, self.visitor.text.width);
        let length = node.substring.length + 1;
        let rule = self.visitor.rule;
        let first_child = self.pending.len();
        let is_sorted = self.shares.count(list, spare, next);
        let mut letter = 0;
        let mut start = list.len();
        for share in self.shares.list.iter().rev() {
            start -= share.count;
            if share.letter != 0 && rule.stores(length, share.count as u64) {
                letter = share.letter;
                let first = node.elements.start + start;
                self.pending.push(Node {
                    substring: Substring {
                        length,
                        row: node.substring.row + start as u64,
                    },
                    elements: first..first + share.count,
                    is_in_spare: !node.is_in_spare,
                    unread: next.shift,
                    is_unchanged: false,
                });
            }
        }
        match &mut self.pending[first_child..] {
            _ if is_sorted => {}
            [] => {}
            // Along near copies, a letter takes few occurrences away or none.
            [only] => {
                only.is_in_spare = node.is_in_spare;
                only.is_unchanged = only.elements == node.elements;
                only.elements = node.elements.start..node.elements.start + only.elements.len();
                if !only.is_unchanged {
                    keep_in_place(list, next, letter);
                }
            }
            _ => self.shares.scatter(list, spare, next),
        }
    }

    /// Delivers the substring's entry.
    fn fold(&mut self, node: &Node, list: &[u64]) -> Result<()> {
        let fold = &mut *self.visitor.fold;
        let mut is_done = false;
        if node.is_unchanged {
            is_done = fold.lengthen(node.substring.length);
        } else {
            fold.begin(node.substring.length);
        }
        let cache_bits = self.cache_bits;
        if !is_done {
            for elements in list.chunks(self.starts.len()) {
                let starts = &mut self.starts[..elements.len()];
                dispatch(
                    #[inline(always)]
                    || {
                        for (start, element) in starts.iter_mut().zip(elements) {
                            *start = element >> cache_bits;
                        }
                    },
                );
                fold.take(starts);
            }
        }
        self.visitor.finish(node.substring, list[0] >> cache_bits)
    }

    /// Fills each element's cache with the letters after its first `length`.
    fn reload(&self, list: &mut [u64], length: u64) {
        const AHEAD: usize = 48;
        let text = self.visitor.text;
        dispatch(
            #[inline(always)]
            || {
                for element in list.iter().take(AHEAD) {
                    text.prefetch((element >> self.cache_bits) + length);
                }
                for index in 0..list.len() {
                    if let Some(later) = list.get(index + AHEAD) {
                        text.prefetch((later >> self.cache_bits) + length);
                    }
                    list[index] = self.element(list[index] >> self.cache_bits, length);
                }
            },
        );
    }

    /// Goes on with progressions.
    fn hand_over(&mut self, substring: Substring, list: &[u64]) -> Result<()> {
        let mut store = Store::new(&Scratch::default(), u64::MAX);
        let mut writer = ListWriter::new(substring.length);
        for element in list {
            writer.push(Progression::single(element >> self.cache_bits), &mut store)?;
        }
        let list = writer.finish(&mut store)?;
        periodic::refine(
            self.visitor,
            substring,
            list,
            &mut store,
            0,
            |_, _, _, _| Ok(()),
        )
    }
}
