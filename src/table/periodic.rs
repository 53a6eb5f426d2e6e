//! Refining lists of progressions.
//!
//! All of a progression but its last member continue with the same letter, so splitting a list
//! costs its number of progressions: at most 2n/m for a substring of length m. Summed over the
//! frequent substrings that is O(n√n), on any text.

use smallvec::SmallVec;

use super::lists::{List, ListWriter, Store};
use super::walk::{Fold, Node, Visitor};
use crate::Result;
use crate::stats::Progression;

/// The lists of a node's extensions by one letter, in order of letter.
type Children = SmallVec<[(u32, ListWriter); 4]>;

pub fn refine<F: Fold>(
    visitor: &mut Visitor<F>,
    root: Node,
    list: List,
    store: &mut Store,
) -> Result<()> {
    let text = visitor.text;
    let rule = visitor.rule;
    let mut pending = vec![(root, list)];
    let mut decoded = Vec::new();
    let mut singles = Vec::new();
    while let Some((node, list)) = pending.pop() {
        let mut children = Children::new();
        let length = node.length + 1;
        let mut some_start = 0;
        let splits = rule.stores(length, list.count);
        let end_row = node.row + list.count;
        visitor.fold.begin(node.length);
        list.drain(store, &mut decoded, |progressions, store| {
            some_start = progressions[0].start;
            feed(visitor.fold, progressions, &mut singles);
            if !splits {
                return Ok(());
            }
            for (index, progression) in progressions.iter().enumerate() {
                text.prefetch(
                    progressions
                        .get(index + 8)
                        .map_or(0, |later| later.start + node.length),
                );
                let [first, last] = [progression.start, progression.last()]
                    .map(|start| text.code(start + node.length));
                if first == last {
                    add(&mut children, first, length, *progression, store)?;
                } else {
                    add(
                        &mut children,
                        first,
                        length,
                        Progression {
                            count: progression.count - 1,
                            ..*progression
                        },
                        store,
                    )?;
                    add(
                        &mut children,
                        last,
                        length,
                        Progression::single(progression.last()),
                        store,
                    )?;
                }
            }
            Ok(())
        })?;
        visitor.finish(node, some_start)?;
        let mut row = end_row;
        for (_, writer) in children.into_iter().rev() {
            let list = writer.finish(store)?;
            row -= list.count;
            if rule.stores(length, list.count) {
                pending.push((Node { length, row }, list));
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

#[inline]
fn add(
    children: &mut Children,
    letter: u32,
    length: u64,
    progression: Progression,
    store: &mut Store,
) -> Result<()> {
    if letter == 0 {
        return Ok(());
    }
    let index = children
        .binary_search_by_key(&letter, |child| child.0)
        .unwrap_or_else(|index| {
            children.insert(index, (letter, ListWriter::new(length)));
            index
        });
    children[index].1.push(progression, store)
}
