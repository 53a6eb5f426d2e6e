//! Refining a bucket held as a plain array. An element is a position with its next letters
//! cached below it, so the text is read again only every ten letters or so.

use super::lists::{ListWriter, Store};
use super::walk::{Fold, Node, Visitor};
use super::{PERIODIC_LENGTH, periodic};
use crate::Result;
use crate::format::Scratch;
use crate::stats::Progression;
use crate::succinct::bits::{low_mask, width_of};
use crate::sys::cpu::dispatch;
use crate::text::buckets::Gathered;

/// `space` has two words for each suffix of the bucket.
pub fn refine<F: Fold>(
    visitor: &mut Visitor<F>,
    node: Node,
    gathered: &Gathered,
    bucket: usize,
    space: &mut [u64],
) -> Result<()> {
    let text = visitor.text;
    let cached = ((64 - width_of(text.len - 1)) / text.width).min(text.window_letters);
    let mut flat = Flat {
        visitor,
        cache_bits: cached * text.width,
        ends: Vec::new(),
        starts: [0; 512],
    };
    let (list, spare) = space.split_at_mut(space.len() / 2);
    let mut slots = list.iter_mut();
    gathered.for_each(bucket, text, |start| {
        *slots.next().expect("one word a suffix") = flat.element(start, node.length);
    });
    flat.visit(node, list, spare, flat.cache_bits)
}

struct Flat<'v, 'a, F: Fold> {
    visitor: &'v mut Visitor<'a, F>,
    cache_bits: u32,
    /// A stack: where each letter's elements end, for every node on the path.
    ends: Vec<usize>,
    starts: [u64; 512],
}

impl<F: Fold> Flat<'_, '_, F> {
    #[inline(always)]
    fn element(&self, start: u64, length: u64) -> u64 {
        start << self.cache_bits
            | self.visitor.text.window(start + length) >> (64 - self.cache_bits)
    }

    /// `unread` bits of each element's cache lie past the node.
    fn visit(
        &mut self,
        node: Node,
        list: &mut [u64],
        spare: &mut [u64],
        mut unread: u32,
    ) -> Result<()> {
        let text = self.visitor.text;
        let rule = self.visitor.rule;
        let cache_bits = self.cache_bits;
        if node.length >= PERIODIC_LENGTH {
            let mut store = Store::new(&Scratch::default(), u64::MAX);
            let mut writer = ListWriter::new(node.length);
            list.iter().try_for_each(|element| {
                writer.push(Progression::single(element >> cache_bits), &mut store)
            })?;
            return periodic::refine(self.visitor, node, writer.finish(&mut store)?, &mut store);
        }
        self.visitor.fold.begin(node.length);
        for elements in list.chunks(self.starts.len()) {
            let starts = &mut self.starts[..elements.len()];
            for (start, element) in starts.iter_mut().zip(elements) {
                *start = element >> cache_bits;
            }
            self.visitor.fold.take(starts);
        }
        self.visitor.finish(node, list[0] >> cache_bits)?;
        let length = node.length + 1;
        if !rule.stores(length, list.len() as u64) {
            return Ok(());
        }
        if unread == 0 {
            for index in 0..list.len() {
                text.prefetch(
                    list.get(index + 16)
                        .map_or(0, |later| (later >> cache_bits) + node.length),
                );
                list[index] = self.element(list[index] >> cache_bits, node.length);
            }
            unread = cache_bits;
        }
        unread -= text.width;
        let base = self.ends.len();
        let mask = low_mask(text.width);
        let letter = |element: &u64| (element >> unread & mask) as usize;
        dispatch(
            #[inline(always)]
            || {
                split(
                    list,
                    spare,
                    1 << text.width,
                    letter,
                    &mut self.ends,
                    |count| rule.stores(length, count as u64),
                );
            },
        );
        let mut start = 0;
        for index in base..self.ends.len() {
            let end = self.ends[index];
            if rule.stores(length, (end - start) as u64) && letter(&spare[start]) != 0 {
                let child = Node {
                    length,
                    row: node.row + start as u64,
                };
                self.visit(child, &mut spare[start..end], &mut list[start..end], unread)?;
            }
            start = end;
        }
        self.ends.truncate(base);
        Ok(())
    }
}

/// Sorts `list` stably by letter into `out`, and pushes where each letter ends. Leaves `out`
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
    let base = ends.len();
    if letters > 8 * list.len() {
        out.copy_from_slice(list);
        out.sort_unstable_by_key(|element| (letter(element), *element));
        let runs = out.chunk_by(|a, b| letter(a) == letter(b));
        return ends.extend(runs.scan(0, |end, run| {
            Some(*end + run.len()).inspect(|next| *end = *next)
        }));
    }
    ends.resize(base + letters, 0);
    let cursors = &mut ends[base..];
    for element in list {
        cursors[letter(element)] += 1;
    }
    if !cursors[1..].iter().any(|&count| wanted(count)) {
        return ends.truncate(base);
    }
    cursors
        .iter_mut()
        .fold(0, |start, cursor| start + std::mem::replace(cursor, start));
    for element in list {
        let cursor = &mut cursors[letter(element)];
        out[*cursor] = *element;
        *cursor += 1;
    }
}
