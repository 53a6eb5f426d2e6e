//! A pointer suffix tree, with or without the answers of the frequent substrings: the paper's
//! O(n)-word, O(m)-time index.
//!
//! Nodes are 32 bytes in an arena, with 32-bit links, and leaves are rows of the suffix array. A
//! search descends on first letters alone and compares with the text once. A batch descends
//! in step, so that its cache misses overlap.

use crate::common::{Text, scan};
use crate::plain::{answer, sorted_suffixes};
use crate::worker::{Contender, Operation};

const LEAF: u32 = 1 << 31;
const NONE: u32 = u32::MAX;
const LANES: usize = 32;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Node {
    depth: u32,
    start: u32,
    end: u32,
    /// Plus a length: the stored answer of the substring of that length on the edge above.
    answers: u32,
    /// For DNA, the child by each base. Otherwise the first two are a range of edges.
    links: [u32; 4],
}

pub struct PointerTree {
    text: Text,
    order: Vec<u32>,
    /// Children first; the root is last.
    nodes: Vec<Node>,
    edge_letters: Vec<u8>,
    edge_targets: Vec<u32>,
    answers: Vec<[u32; 7]>,
}

/// A, C, G and T differ in these two bits.
fn base(letter: u8) -> usize {
    usize::from(letter >> 1 & 3)
}

impl PointerTree {
    pub fn new(text: Text, stores_answers: bool) -> Self {
        let (order, lcp) = sorted_suffixes(&text.letters);
        let mut tree = Self {
            text,
            order,
            nodes: Vec::new(),
            edge_letters: Vec::new(),
            edge_targets: Vec::new(),
            answers: Vec::new(),
        };
        // Open nodes as (depth, where their children start), and children as (link, first row).
        let mut open = vec![(0, 0)];
        let mut children = Vec::new();
        for row in 0..lcp.len() as u32 {
            children.push((LEAF | row, row));
            let next = lcp.get(row as usize + 1).copied().unwrap_or(0);
            while let Some((depth, first)) = open.pop_if(|&mut (depth, _)| depth > next) {
                let child = (
                    tree.add_node(depth, &children[first..], row + 1),
                    children[first].1,
                );
                children.truncate(first);
                children.push(child);
            }
            if open[open.len() - 1].0 < next {
                open.push((next, children.len() - 1));
            }
        }
        tree.add_node(0, &children, lcp.len() as u32);
        if stores_answers {
            tree.store_answers();
        }
        tree
    }

    /// A subtree that starts at a gap or a separator can never be reached, and gets no node.
    fn add_node(&mut self, depth: u32, children: &[(u32, u32)], end: u32) -> u32 {
        let start = children[0].1;
        if depth > 0
            && !self
                .text
                .is_letter(self.text.letters[self.order[start as usize] as usize])
        {
            return NONE;
        }
        let mut links = if self.text.is_dna {
            [NONE; 4]
        } else {
            [self.edge_letters.len() as u32; 4]
        };
        for &(link, row) in children {
            match self
                .text
                .letters
                .get((self.order[row as usize] + depth) as usize)
            {
                Some(&letter) if self.text.is_letter(letter) && self.text.is_dna => {
                    links[base(letter)] = link;
                }
                Some(&letter) if self.text.is_letter(letter) => {
                    self.edge_letters.push(letter);
                    self.edge_targets.push(link);
                    links[1] += 1;
                }
                _ => {}
            }
        }
        self.nodes.push(Node {
            depth,
            start,
            end,
            answers: 0,
            links,
        });
        self.nodes.len() as u32 - 1
    }

    #[inline]
    fn child(&self, node: &Node, letter: u8) -> u32 {
        if self.text.is_dna {
            return node.links[base(letter)];
        }
        let edges = node.links[0] as usize..node.links[1] as usize;
        memchr::memchr(letter, &self.edge_letters[edges.clone()])
            .map_or(NONE, |edge| self.edge_targets[edges.start + edge])
    }

    /// Top-down, splitting each node's sorted occurrences among its children.
    fn store_answers(&mut self) {
        let mut pending = vec![(
            self.nodes.len() as u32 - 1,
            0,
            (0..self.order.len() as u32).collect::<Vec<_>>(),
        )];
        let mut by_letter = vec![Vec::new(); 256];
        while let Some((number, above, starts)) = pending.pop() {
            let node = self.nodes[number as usize];
            let mut length = above;
            self.nodes[number as usize].answers =
                (self.answers.len() as u32).wrapping_sub(above + 1);
            while length < node.depth
                && length + 1 < starts.len() as u32
                && self
                    .text
                    .is_letter(self.text.letters[(starts[0] + length) as usize])
            {
                length += 1;
                self.answers
                    .push(scan(&starts, length.into()).map(|value| value as u32));
            }
            if length < node.depth {
                continue;
            }
            let mut letters = Vec::new();
            for start in starts {
                let letter = self.text.letters[(start + length) as usize];
                letters.extend(by_letter[usize::from(letter)].is_empty().then_some(letter));
                by_letter[usize::from(letter)].push(start);
            }
            for letter in letters {
                let starts = std::mem::take(&mut by_letter[usize::from(letter)]);
                if self.text.is_letter(letter) && length + 1 < starts.len() as u32 {
                    pending.push((self.child(&node, letter), length, starts));
                }
            }
        }
    }
}

impl Contender for PointerTree {
    fn bytes(&self) -> u64 {
        (5 * self.order.len()
            + 32 * self.nodes.len()
            + 5 * self.edge_letters.len()
            + 28 * self.answers.len()) as u64
    }

    fn batch(&self, operation: Operation, patterns: &[&[u8]], out: &mut Vec<u64>) {
        let mut starts = Vec::new();
        for patterns in patterns.chunks(LANES) {
            let mut links = [self.nodes.len() as u32 - 1; LANES];
            let mut active = std::array::from_fn::<_, LANES, _>(|lane| lane);
            let mut len = patterns.len();
            while len > 0 {
                // Loads with no branch between them are all in flight at once, as prefetches would be.
                let mut depths = [0; LANES];
                for &lane in &active[..len] {
                    depths[lane] = self.nodes[links[lane] as usize].depth;
                }
                let mut kept = 0;
                for at in 0..len {
                    let lane = active[at];
                    if let Some(&letter) = patterns[lane].get(depths[lane] as usize) {
                        links[lane] = self.child(&self.nodes[links[lane] as usize], letter);
                        active[kept] = lane;
                        kept += usize::from(links[lane] < LEAF);
                    }
                }
                len = kept;
            }
            let mut rows = [(0, 0); LANES];
            let mut firsts = [0; LANES];
            let mut heads = [0; LANES];
            for lane in (0..patterns.len()).filter(|&lane| links[lane] != NONE) {
                let row = links[lane] & !LEAF;
                rows[lane] = self
                    .nodes
                    .get(links[lane] as usize)
                    .map_or((row, row + 1), |node| (node.start, node.end));
            }
            for lane in 0..patterns.len() {
                firsts[lane] = self.order[rows[lane].0 as usize] as usize;
            }
            for lane in 0..patterns.len() {
                heads[lane] = self.text.letters[firsts[lane]];
            }
            for (lane, pattern) in patterns.iter().enumerate() {
                let occurs = heads[lane] == pattern[0]
                    && self.text.letters[firsts[lane]..].starts_with(pattern);
                let range = if occurs {
                    &self.order[rows[lane].0 as usize..rows[lane].1 as usize]
                } else {
                    &[]
                };
                if matches!(operation, Operation::Nonoverlapping | Operation::All)
                    && !self.answers.is_empty()
                    && pattern.len() < range.len()
                {
                    let entry = self.nodes[links[lane] as usize]
                        .answers
                        .wrapping_add(pattern.len() as u32);
                    operation.select(&self.answers[entry as usize], out);
                } else {
                    answer(operation, range, pattern.len(), &mut starts, out);
                }
            }
        }
    }
}
