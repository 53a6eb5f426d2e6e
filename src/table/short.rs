//! The substrings shorter than a bucket's name. Their lists would be too long to hold, so one
//! scan of the text for each length feeds them all.

use super::Rule;
use super::visitor::{Entries, Fold, Substring, Visitor};
use crate::Result;
use crate::sys::cpu::dispatch;
use crate::sys::map::Buffer;
use crate::text::buckets::Buckets;
use crate::text::packed::{PackedText, body_of, key_length};

/// Occurrences that wait for a substring's fold.
const WAITING: usize = 64;

/// The entries of the stored substrings of one length.
pub fn fold_all<F: Fold>(
    buckets: &Buckets,
    length: u32,
    rule: Rule,
    new_fold: &impl Fn() -> F,
) -> Result<Entries<F::Item>> {
    let text = buckets.text;
    let bits = length * text.width;
    // By window: 1 + the number of its substring. Slot 0 takes all that are not stored.
    let mut numbers = Buffer::<u32>::zeroed(1 << bits)?;
    let mut substrings = Vec::new();
    let mut folds = Vec::new();
    for run in buckets
        .list
        .chunk_by(|a, b| (a.key ^ b.key) >> (64 - bits) == 0)
    {
        // Those that end before `length` come first, with the lowest letter in place of the rest.
        let run = &run[run.partition_point(|bucket| key_length(bucket.key) < length)..];
        let Some(first) = run.first() else { continue };
        let count = run.iter().map(|bucket| bucket.count).sum();

        if rule.stores(length.into(), count) {
            let mut fold = new_fold();
            fold.begin(length.into());
            folds.push(fold);
            substrings.push(Substring {
                length: length.into(),
                row: first.row,
            });
            numbers[(first.key >> (64 - bits)) as usize] = folds.len() as u32;
        }
    }
    let mut entries = Entries::new();
    if folds.is_empty() {
        return Ok(entries);
    }
    let some_starts = dispatch(
        #[inline(always)]
        || feed_all(text, length, &numbers, &mut folds),
    )?;
    let mut keep = |slot, items: &[F::Item]| entries.push(slot, items);
    for (number, fold) in folds.iter_mut().enumerate() {
        Visitor::new(text, rule, fold, &mut keep)
            .finish(substrings[number], some_starts[number])?;
    }
    Ok(entries)
}

/// Feeds each fold its occurrences, and gives one of each.
#[inline(always)]
fn feed_all(
    text: &PackedText,
    length: u32,
    numbers: &[u32],
    folds: &mut [impl Fold],
) -> Result<Vec<u64>> {
    let mut waiting = vec![[0; WAITING]; folds.len() + 1];
    let mut lens = vec![0u8; folds.len() + 1];

    for segment in text.segments() {
        text.scan_unless_stopped(
            body_of(&segment, length),
            length,
            #[inline(always)]
            |position, window| {
                let number = numbers[window] as usize;
                let len = usize::from(lens[number]);
                waiting[number][len % WAITING] = position;
                lens[number] = ((len + 1) % WAITING) as u8;
                if len + 1 == WAITING && number > 0 {
                    folds[number - 1].take(&waiting[number]);
                }
            },
        )?;
    }
    for (number, fold) in (1..).zip(folds) {
        fold.take(&waiting[number][..lens[number].into()]);
    }
    Ok(waiting[1..].iter().map(|starts| starts[0]).collect())
}
