//! The substrings shorter than a bucket's name. Their lists would be too long to hold, so one
//! scan of the text for each length feeds them all.

use super::Rule;
use super::walk::{Entries, Fold, Node, Visitor};
use crate::Result;
use crate::sys::cpu::dispatch;
use crate::sys::map::Buffer;
use crate::text::buckets::Buckets;

/// Occurrences that wait for a substring's fold.
const WAITING: usize = 64;

pub fn fold_all<F: Fold>(
    buckets: &Buckets,
    length: u32,
    rule: Rule,
    new_fold: &impl Fn() -> F,
) -> Result<Entries<F::Item>> {
    let text = buckets.text;
    let bits = length * buckets.text.width;
    // By window: 1 + the number of its substring. Slot 0 takes all that are not stored.
    let mut numbers = Buffer::<u32>::zeroed(1 << bits)?;
    let mut nodes = Vec::new();
    for run in buckets
        .list
        .chunk_by(|a, b| (a.key ^ b.key) >> (64 - bits) == 0)
    {
        let count = run.iter().map(|bucket| bucket.count).sum();
        if text.common(run[0].key, run[0].key) >= length && rule.stores(length.into(), count) {
            let mut fold = new_fold();
            fold.begin(length.into());
            nodes.push((
                Node {
                    length: length.into(),
                    row: run[0].row,
                },
                fold,
            ));
            numbers[(run[0].key >> (64 - bits)) as usize] = nodes.len() as u32;
        }
    }
    let mut entries = Entries::new();
    if nodes.is_empty() {
        return Ok(entries);
    }
    let mut waiting = vec![[0; WAITING]; nodes.len() + 1];
    let mut lens = vec![0u8; nodes.len() + 1];
    let numbers = &*numbers;
    let waiting = &mut waiting[..];
    let lens = &mut lens[..];
    dispatch(
        #[inline(always)]
        || {
            text.scan(
                0..text.len,
                length,
                #[inline(always)]
                |position, window| {
                    let number = numbers[window] as usize;
                    let len = usize::from(lens[number]);
                    waiting[number][len % WAITING] = position;
                    lens[number] = ((len + 1) % WAITING) as u8;
                    if len + 1 == WAITING && number > 0 {
                        nodes[number - 1].1.take(&waiting[number]);
                    }
                },
            );
        },
    );
    for ((node, mut fold), (starts, &len)) in
        nodes.into_iter().zip(waiting.iter().zip(&*lens).skip(1))
    {
        fold.take(&starts[..len.into()]);
        Visitor::new(text, rule, &mut fold, &mut |slot, items| {
            entries.push(slot, items)
        })
        .finish(node, starts[0])?;
    }
    Ok(entries)
}
