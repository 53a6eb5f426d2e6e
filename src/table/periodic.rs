//! Refining lists of progressions.
//!
//! All of a progression but its last member continue with the same letter, so splitting a list
//! costs its number of progressions: at most 2n/m for a substring of length m. Summed over the
//! frequent substrings that is O(n√n), on any text.

use smallvec::SmallVec;

use super::visitor::{Fold, Substring, Visitor};
use crate::Result;
use crate::text::lists::{List, ListWriter, Store};
use crate::text::packed::PackedText;
use crate::text::progression::Progression;

/// A substring with at most `most_handed_over` occurrences goes to `hand_over` instead.
pub fn refine<F: Fold>(
    visitor: &mut Visitor<F>,
    root: Substring,
    list: List,
    store: &mut Store,
    most_handed_over: u64,
    mut hand_over: impl FnMut(&mut Visitor<F>, Substring, List, &mut Store) -> Result<()>,
) -> Result<()> {
    let rule = visitor.rule;
    let mut pending = vec![(root, list)];
    let mut decoded = Vec::new();
    let mut singles = Vec::new();
    while let Some((substring, list)) = pending.pop() {
        if list.count <= most_handed_over {
            hand_over(visitor, substring, list, store)?;
            continue;
        }
        let length = substring.length + 1;
        let splits = rule.stores(length, list.count);
        let end_row = substring.row + list.count;
        let mut children = Children {
            length,
            lists: SmallVec::new(),
        };
        let mut some_start = 0;
        visitor.fold.begin(substring.length);
        list.drain(store, &mut decoded, |progressions, store| {
            some_start = progressions[0].start;
            feed(visitor.fold, progressions, &mut singles);
            if splits {
                children.split(visitor.text, progressions, store)?;
            }
            Ok(())
        })?;
        visitor.finish(substring, some_start)?;
        let mut row = end_row;
        for child in children.lists.into_iter().rev() {
            let list = child.writer.finish(store)?;
            row -= list.count;
            if rule.stores(length, list.count) {
                pending.push((Substring { length, row }, list));
            } else {
                list.discard(store);
            }
        }
    }
    Ok(())
}

fn feed(fold: &mut impl Fold, progressions: &[Progression], singles: &mut Vec<u64>) {
    for run in progressions.chunk_by(|a, b| a.count == 1 && b.count == 1) {
        if run[0].count > 1 {
            fold.take_progression(run[0]);
        } else {
            singles.clear();
            singles.extend(run.iter().map(|single| single.start));
            fold.take(singles);
        }
    }
}

/// The lists of a substring's extensions by one letter.
struct Children {
    length: u64,
    /// In order of letter.
    lists: SmallVec<[Child; 4]>,
}

struct Child {
    letter: u32,
    writer: ListWriter,
}

impl Children {
    fn split(
        &mut self,
        text: &PackedText,
        progressions: &[Progression],
        store: &mut Store,
    ) -> Result<()> {
        const AHEAD: usize = 8;
        let offset = self.length - 1;
        for (index, &progression) in progressions.iter().enumerate() {
            if let Some(later) = progressions.get(index + AHEAD) {
                text.prefetch(later.start + offset);
            }
            let usual_letter = text.code(progression.start + offset);
            let last_letter = match progression.count {
                1 => usual_letter,
                _ => text.code(progression.last() + offset),
            };
            if usual_letter == last_letter {
                self.add(usual_letter, progression, store)?;
            } else {
                let all_but_last = Progression {
                    count: progression.count - 1,
                    ..progression
                };
                self.add(usual_letter, all_but_last, store)?;
                self.add(last_letter, Progression::single(progression.last()), store)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, letter: u32, progression: Progression, store: &mut Store) -> Result<()> {
        if letter == 0 {
            return Ok(());
        }
        let index = match self
            .lists
            .binary_search_by_key(&letter, |child| child.letter)
        {
            Ok(index) => index,
            Err(index) => {
                let writer = ListWriter::new(self.length);
                self.lists.insert(index, Child { letter, writer });
                index
            }
        };
        self.lists[index].writer.push(progression, store)
    }
}
