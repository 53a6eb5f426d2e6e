//! The suffix array, its inverse and the LCP array, and the suffix tree that they stand for.

use std::fmt;
use std::ops::Range;

use crate::Index;
use crate::bwt::Rows;
use crate::csa::Lcp;
use crate::search::matches::{Letters, Matches};
use crate::shard::Shard;
use crate::{Error, Position, Region, Result};

/// An index seen as a suffix array and a suffix tree.
///
/// A suffix runs from a letter to the next gap or the end of its record. Ranks count from 0; a
/// suffix comes before those that it is a prefix of, and equal ones are in text order.
/// [`sa`](Self::sa) and [`isa`](Self::isa) take O(sample) steps and always work. The rest needs the
/// LCP array. For each node that it gives, it locates at most a few blocks of 32 rows, and extracts
/// and compares or searches at most a few times 127 letters, however deep the node is.
///
/// ```
/// # fn main() -> sufstat::Result<()> {
/// let index = sufstat::Builder::new().build([sufstat::Source::record("r", "BANANA")])?;
/// let tree = index.suffix_tree()?;
/// let ana = tree.node_of(&index.search("AN"))?.expect("it occurs");
/// assert_eq!((ana.ranks(), ana.depth()), (1..3, 3));
/// assert_eq!(tree.parent(ana)?.map(|a| a.depth()), Some(1));
/// # Ok(()) }
/// ```
#[derive(Clone, Copy)]
pub struct SuffixTree<'a> {
    index: &'a Index,
    shard: &'a Shard,
}

/// A node of a [`SuffixTree`]: the suffixes below it, and the letters that they share.
///
/// A leaf whose suffix ends at its parent has its parent's depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    start: u64,
    end: u64,
    depth: u64,
}

impl Node {
    /// The ranks of the suffixes below the node.
    pub fn ranks(&self) -> Range<u64> {
        self.start..self.end
    }

    /// The string depth: the number of letters on the path from the root.
    pub fn depth(&self) -> u64 {
        self.depth
    }

    /// Whether the node is a single suffix.
    pub fn is_leaf(&self) -> bool {
        self.end - self.start == 1 && self.depth > 0
    }
}

impl Index {
    /// The suffix array and suffix tree. Neither a joined index nor a weighted sequence has one.
    pub fn suffix_tree(&self) -> Result<SuffixTree<'_>> {
        Ok(SuffixTree {
            index: self,
            shard: self.whole("a suffix tree")?,
        })
    }
}

impl SuffixTree<'_> {
    /// The number of suffixes, which is that of the letters that are not gaps.
    pub fn suffixes(&self) -> u64 {
        self.shard.outline().rows - self.shard.outline().segments()
    }

    fn position_of(&self, row: u64) -> Result<u64> {
        self.shard.suffixes.last_position(row..row + 1)
    }

    fn lcps(&self) -> Result<Lcp<'_>> {
        self.shard.suffixes.lcp().ok_or_else(|| {
            Error::usage("the index has no LCP array: it is repetitive, or was built without one")
        })
    }

    fn row(&self, rank: u64) -> Result<u64> {
        if rank < self.suffixes() {
            Ok(rank + self.shard.outline().segments())
        } else {
            Err(Error::input(format_args!(
                "there is no rank {rank}; the index has {} suffixes",
                self.suffixes()
            )))
        }
    }

    fn rows(&self, node: Node) -> Result<Rows> {
        Ok(self.row(node.start)?..self.row(node.end - 1)? + 1)
    }

    fn global(&self, Position { record, offset }: Position) -> Result<u64> {
        Ok(self
            .index
            .place(Region {
                record,
                start: offset,
                end: offset.saturating_add(1),
            })?
            .range
            .start)
    }

    /// Where the suffix of a rank starts.
    pub fn sa(&self, rank: u64) -> Result<Position> {
        let Region { record, start, .. } =
            self.shard.region(self.position_of(self.row(rank)?)?, 1)?;
        Ok(Position {
            record,
            offset: start,
        })
    }

    /// The rank of the suffix at a position; `None` at a gap.
    pub fn isa(&self, position: Position) -> Result<Option<u64>> {
        Ok(self
            .shard
            .suffixes
            .row_of(self.global(position)?)
            .map(|row| row - self.shard.outline().segments()))
    }

    /// The letters that the suffix of a rank shares with the one before; 0 for rank 0.
    pub fn lcp(&self, rank: u64) -> Result<u64> {
        self.lcps()?.get(self.row(rank)?)
    }

    /// The longest common extension: the letters that the suffixes at two positions share.
    pub fn lce(&self, a: Position, b: Position) -> Result<u64> {
        let lcps = self.lcps()?;
        let suffixes = &self.shard.suffixes;
        let a = self.global(a)?;
        let b = self.global(b)?;
        match (suffixes.row_of(a), suffixes.row_of(b)) {
            (Some(x), Some(y)) if x != y => lcps.shared(x.min(y)..x.max(y) + 1),
            (Some(_), Some(_)) => Ok(self.shard.outline().suffix_len(a)),
            _ => Ok(0),
        }
    }

    /// The node of the empty string.
    pub fn root(&self) -> Node {
        Node {
            start: 0,
            end: self.suffixes(),
            depth: 0,
        }
    }

    fn node_at(&self, rows: Rows, depth: u64) -> Result<Node> {
        let [start, end] =
            [rows.start, rows.end].map(|row| row.saturating_sub(self.shard.outline().segments()));
        if start < end && depth > 0 {
            Ok(Node { start, end, depth })
        } else {
            Err(self.shard.damaged())
        }
    }

    /// The lowest node over `rows`.
    fn node_over(&self, rows: Rows) -> Result<Node> {
        let depth = match rows.end - rows.start {
            1 => self
                .shard
                .outline()
                .suffix_len(self.position_of(rows.start)?),
            _ => self.lcps()?.shared(rows.clone())?,
        };
        self.node_at(rows, depth)
    }

    /// The highest node whose string starts with a pattern; `None` if the pattern does not occur.
    pub fn node_of(&self, matches: &Matches<'_>) -> Result<Option<Node>> {
        let is_plain = !matches!(
            matches.letters,
            Letters::Loose(_) | Letters::EitherStrand(_)
        );
        if !std::ptr::eq(matches.index, self.index) || !is_plain || matches.assay().is_some() {
            return Err(Error::usage(
                "only a plain pattern that was searched in this index has a node",
            ));
        }
        let rows = match &matches.found[..] {
            [] => return Ok(None),
            [first, ..] if first.position().is_none() => first.rows(),
            _ => self.shard.suffixes.rows_of(&matches.tokens_as_searched()?),
        };
        if rows.is_empty() {
            return Err(self.shard.damaged());
        }
        self.node_over(rows).map(Some)
    }

    /// The node above; `None` for the root.
    pub fn parent(&self, node: Node) -> Result<Option<Node>> {
        if node.depth == 0 {
            return Ok(None);
        }
        let lcps = self.lcps()?;
        let rows = self.rows(node)?;
        match lcps.get(rows.start)?.max(lcps.get(rows.end)?) {
            0 => Ok(Some(self.root())),
            depth => self
                .node_at(lcps.widen(rows.start, depth)?, depth)
                .map(Some),
        }
    }

    /// The nodes below, in order; none for a leaf.
    pub fn children(&self, node: Node) -> Result<Vec<Node>> {
        let lcps = self.lcps()?;
        let mut children = Vec::new();
        let mut rows = if node.is_leaf() || node.ranks().is_empty() {
            0..0
        } else {
            self.rows(node)?
        };
        while !rows.is_empty() {
            let end = lcps.end_of_shared(rows.start, node.depth + 1)?;
            let end = end.clamp(rows.start + 1, rows.end);
            children.push(self.node_over(rows.start..end)?);
            rows.start = end;
        }
        Ok(children)
    }

    /// The node whose string is this one's without its first letter; `None` for the root.
    pub fn suffix_link(&self, node: Node) -> Result<Option<Node>> {
        let lcps = self.lcps()?;
        let suffixes = &self.shard.suffixes;
        if node.depth <= 1 {
            return Ok((node.depth == 1).then(|| self.root()));
        }
        let row = suffixes
            .row_of(self.position_of(self.rows(node)?.start)? + 1)
            .ok_or_else(|| self.shard.damaged())?;
        let rows = if node.is_leaf() {
            row..row + 1
        } else {
            lcps.widen(row, node.depth - 1)?
        };
        self.node_at(rows, node.depth - 1).map(Some)
    }
}

impl fmt::Debug for SuffixTree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SuffixTree")
            .field("suffixes", &self.suffixes())
            .finish()
    }
}
