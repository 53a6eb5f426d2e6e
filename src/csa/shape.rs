//! The shape of the BWT's wavelet tree: a 4-ary Huffman tree, so common letters take few misses.
//!
//! All nodes lie in one digit sequence, the root first. Following an edge is
//! `offset + rank(digit, at)`, which gives a place in the child or, at a leaf, the LF row.
//! Up to four letters need only the root.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Result;
use crate::format::{Container, Writer};
use crate::succinct::{Packed, PackedWriter};

const LEAF: u32 = 1 << 31;

#[derive(Clone, Copy, Default)]
pub struct Edge {
    /// Its offset, less that of the root's edge for the same digit.
    pub beyond_root: u64,
    pub target: Target,
}

#[derive(Clone, Copy, Default)]
struct StoredEdge {
    offset: u64,
    target: Target,
}

/// A node, or a leaf with its letter's code. Unused edges lead to the leaf of code 0.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target(u32);

impl Target {
    pub const ROOT: Self = Self(0);

    #[inline(always)]
    pub fn is_leaf(self) -> bool {
        self.0 & LEAF != 0
    }

    /// The node's number or the leaf's code.
    #[inline(always)]
    pub fn number(self) -> u32 {
        self.0 & !LEAF
    }
}

pub struct Shape {
    /// Children come after their parents.
    nodes: Vec<[Edge; 4]>,
    root_offsets: [u64; 4],
    /// By code: the digits from the root to its leaf, lowest first.
    paths: Vec<u64>,
}

/// Where the nodes lie in the digit sequence.
pub struct Placement {
    pub starts: Vec<u64>,
    /// Digits of the root with its padding, and of all other nodes.
    pub root_len: u64,
    pub lower_len: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Subtree {
    count: u64,
    target: Target,
}

fn total(children: &[Subtree; 4]) -> u64 {
    children.iter().map(|child| child.count).sum()
}

/// The children of each node, the root first.
fn huffman_tree(counts: &[u64]) -> Vec<[Subtree; 4]> {
    let mut leaves = Vec::new();
    for (code, &count) in (1..).zip(counts) {
        leaves.push(Subtree {
            count,
            target: Target(LEAF | code),
        });
    }
    while leaves.len() < 4 || leaves.len() % 3 != 1 {
        leaves.push(Subtree {
            count: 0,
            target: Target(LEAF),
        });
    }
    if let Ok(root) = leaves[..].try_into() {
        return vec![root];
    }
    let nodes = (leaves.len() / 3) as u32;
    let mut rarest_first: BinaryHeap<_> = leaves.into_iter().map(Reverse).collect();
    let mut tree = Vec::new();
    for node in (0..nodes).rev() {
        let children = [(); 4].map(|()| rarest_first.pop().expect("leaves are 1 modulo 3").0);
        rarest_first.push(Reverse(Subtree {
            count: total(&children),
            target: Target(node),
        }));
        tree.push(children);
    }
    tree.reverse();
    tree
}

impl Shape {
    /// `counts[code - 1]` is how often a letter occurs.
    pub fn huffman(counts: &[u64], segments: u64, line_digits: u64) -> (Self, Placement) {
        let tree = huffman_tree(counts);
        // By code. Code 0 stands for no letter.
        let mut first_rows = vec![segments];
        let mut rows = segments;
        for count in counts {
            first_rows.push(rows);
            rows += count;
        }
        let root_len = (rows / line_digits + 1) * line_digits;
        let mut starts = vec![0, root_len];
        let mut end = root_len;
        for children in &tree[1..] {
            end += total(children);
            starts.push(end);
        }

        let mut nodes = Vec::new();
        // How often each digit stands in the nodes so far.
        let mut before = [0; 4];
        for children in &tree {
            let mut edges = [StoredEdge::default(); 4];
            for (digit, &Subtree { count, target }) in children.iter().enumerate() {
                let places = if target.is_leaf() {
                    &first_rows
                } else {
                    &starts
                };
                let offset = places[target.number() as usize].wrapping_sub(before[digit]);
                edges[digit] = StoredEdge { offset, target };
                before[digit] += count;
            }
            if nodes.is_empty() {
                // The root's padding reads as digit 0.
                before[0] += root_len - rows;
            }
            nodes.push(edges);
        }
        let shape = Self::new(nodes, counts.len() as u32).expect("a Huffman tree is sound");
        (
            shape,
            Placement {
                starts,
                root_len,
                lower_len: end - root_len,
            },
        )
    }

    /// `None` unless the edges form a tree over the codes, at most 32 deep.
    fn new(nodes: Vec<[StoredEdge; 4]>, sigma: u32) -> Option<Self> {
        let mut paths = vec![0; sigma as usize + 1];
        let mut reached = vec![None; nodes.len()];
        *reached.first_mut()? = Some((0u64, 0));
        for (node, edges) in nodes.iter().enumerate() {
            let (path, depth) = reached[node].filter(|&(_, depth)| depth < 32)?;
            for (digit, edge) in (0..).zip(edges) {
                let path = path | digit << (2 * depth);
                let number = edge.target.number() as usize;
                if edge.target.is_leaf() {
                    *paths.get_mut(number)? = path;
                } else if reached
                    .get_mut(number)?
                    .replace((path, depth + 1))
                    .is_some()
                {
                    return None;
                }
            }
        }
        let root_offsets = nodes[0].map(|edge| edge.offset);
        let relative = |edges: &[StoredEdge; 4]| {
            std::array::from_fn(|digit| Edge {
                beyond_root: edges[digit].offset.wrapping_sub(root_offsets[digit]),
                target: edges[digit].target,
            })
        };
        Some(Self {
            nodes: nodes.iter().map(relative).collect(),
            root_offsets,
            paths,
        })
    }

    pub fn load(file: &Container, sigma: u32) -> Result<Self> {
        let offsets = Packed::load(file, "bwt.offsets")?;
        let targets = Packed::load(file, "bwt.targets")?;
        let edge = |index| StoredEdge {
            offset: offsets.get(index),
            target: Target((targets.get(index) as u32).rotate_right(1)),
        };
        let nodes =
            (0..targets.len() / 4).map(|node| [0, 1, 2, 3].map(|digit| edge(4 * node + digit)));
        Self::new(nodes.collect(), sigma)
            .ok_or_else(|| file.damaged("its wavelet tree is not a tree"))
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        let edges = self.nodes.iter().flatten();
        let with_roots = edges.clone().zip(self.root_offsets.iter().cycle());
        let offsets = with_roots.map(|(edge, root)| edge.beyond_root.wrapping_add(*root));
        PackedWriter::write(out, "bwt.offsets", offsets)?;
        PackedWriter::write(
            out,
            "bwt.targets",
            edges.map(|edge| edge.target.0.rotate_left(1).into()),
        )
    }

    /// Whether the root is all there is. Then a letter's digit is its code less one.
    pub fn is_flat(&self) -> bool {
        self.nodes.len() == 1
    }

    #[inline(always)]
    pub fn edge(&self, node: Target, digit: usize) -> Edge {
        self.nodes[node.0 as usize][digit & 3]
    }

    pub fn root_offsets(&self) -> [u64; 4] {
        self.root_offsets
    }

    #[inline(always)]
    pub fn path(&self, code: u32) -> u64 {
        self.paths[code as usize]
    }
}
