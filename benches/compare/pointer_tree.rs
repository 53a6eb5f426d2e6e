//! A pointer suffix tree, with or without the answers of the frequent substrings: the paper's
//! O(n)-word, O(m)-time index.
//!
//! Nodes are 32 bytes in an arena, with 32-bit links, and a leaf is its position in the text. A search
//! starts from a table of prefixes, descends on first letters alone, and compares with the text once.
//! A batch descends in step, and prefetches each node and each piece of text.

use smallvec::SmallVec;

use crate::common::{Text, scan};
use crate::contender::{Contender, Operation};
use crate::cpu::prefetch;
use crate::plain::{answer, common_prefixes, sorted_suffixes};
use crate::tricks::{LANES, Numbering};

const LEAF: u32 = 1 << 31;
const NONE: u32 = u32::MAX;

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
    numbering: Numbering,
    /// By string: the first node or leaf that a search for it reaches at its depth.
    loci: Vec<u32>,
    /// By short string: the node at which it ends, if it occurs more than once.
    short: Vec<u32>,
}

/// A, C, G and T differ in these two bits.
fn base(letter: u8) -> usize {
    usize::from(letter >> 1 & 3)
}

impl PointerTree {
    pub fn new(text: Text, stores_answers: bool) -> Self {
        let order = sorted_suffixes(&text.letters);
        let lcp = common_prefixes(&text.letters, &order);
        let mut tree = Self {
            numbering: Numbering::new(&text, 4),
            loci: Vec::new(),
            short: Vec::new(),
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
            children.push((LEAF | tree.order[row as usize], row));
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
        drop(lcp);
        tree.store_loci();
        tree.store_short();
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

    fn root(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    fn store_loci(&mut self) {
        let mut string = vec![0; self.numbering.len];
        for number in 0..self.numbering.strings() {
            self.numbering.spell(number, &mut string);
            let mut link = self.root();
            while let Some(node) = self.nodes.get(link as usize)
                && let Some(&letter) = string.get(node.depth as usize)
            {
                link = self.child(node, letter);
            }
            self.loci.push(link);
        }
    }

    fn store_short(&mut self) {
        for string in self.numbering.short_strings() {
            let mut link = [NONE];
            self.descend(&[&string], &mut link);
            let occurs = self.nodes.get(link[0] as usize).is_some_and(|node| {
                self.text.letters[self.order[node.start as usize] as usize..].starts_with(&string)
            });
            self.short.push(if occurs { link[0] } else { NONE });
        }
    }

    /// The nodes of the patterns, if all are short and have one.
    #[inline]
    fn look_up(&self, patterns: &[&[u8]]) -> Option<SmallVec<[&Node; LANES]>> {
        let node = |pattern: &&[u8]| {
            self.nodes
                .get(self.short[self.numbering.short_slot(pattern)?] as usize)
        };
        patterns.iter().map(node).collect()
    }

    /// Appends the answer of a pattern that ends on the edge above `node`.
    #[inline(always)]
    fn answer_at(
        &self,
        operation: Operation,
        node: &Node,
        length: usize,
        starts: &mut Vec<u32>,
        out: &mut Vec<u64>,
    ) {
        match self.entry(operation, node, length) {
            Some(entry) => operation.select(&self.answers[entry], out),
            None => answer(
                operation,
                &self.order[node.start as usize..node.end as usize],
                length,
                starts,
                out,
            ),
        }
    }

    /// Sets each link to where its pattern ends, if it occurs.
    fn descend(&self, patterns: &[&[u8]], links: &mut [u32]) {
        let known = self.numbering.len;
        for (link, pattern) in links.iter_mut().zip(patterns) {
            *link = pattern
                .get(..known)
                .map_or(NONE, |prefix| self.numbering.number(prefix) as u32);
            prefetch(&self.loci, *link as usize);
        }
        let mut active = SmallVec::<[usize; LANES]>::new();
        for (lane, link) in links.iter_mut().enumerate() {
            *link = self
                .loci
                .get(*link as usize)
                .copied()
                .unwrap_or(self.root());
            if *link < LEAF {
                prefetch(&self.nodes, *link as usize);
                active.push(lane);
            }
        }
        while !active.is_empty() {
            let lanes = &mut active[..];
            let mut kept = 0;
            for at in 0..lanes.len() {
                let lane = lanes[at];
                let node = &self.nodes[links[lane] as usize];
                if let Some(&letter) = patterns[lane].get(node.depth as usize) {
                    let link = self.child(node, letter);
                    prefetch(&self.nodes, if link < LEAF { link as usize } else { 0 });
                    links[lane] = link;
                    lanes[kept] = lane;
                    kept += usize::from(link < LEAF);
                }
            }
            active.truncate(kept);
        }
    }

    /// The stored answer of a pattern that ends on the edge above `node`, if there is one.
    fn entry(&self, operation: Operation, node: &Node, length: usize) -> Option<usize> {
        let is_asked = matches!(operation, Operation::Nonoverlapping | Operation::All);
        let is_stored = !self.answers.is_empty() && length < (node.end - node.start) as usize;
        (is_asked && is_stored).then(|| node.answers.wrapping_add(length as u32) as usize)
    }

    /// Top-down, splitting each node's sorted occurrences among its children.
    fn store_answers(&mut self) {
        let mut pending = vec![(
            self.root(),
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
            + 28 * self.answers.len()
            + 4 * (self.loci.len() + self.short.len())) as u64
    }

    fn batch(&self, operation: Operation, patterns: &[&[u8]], out: &mut Vec<u64>) {
        let mut starts = Vec::new();
        let mut links = [NONE; LANES];
        let mut places = [0; LANES];
        for patterns in patterns.chunks(LANES) {
            if let Some(nodes) = self.look_up(patterns) {
                for (node, pattern) in nodes.iter().zip(patterns) {
                    if let Some(entry) = self.entry(operation, node, pattern.len()) {
                        prefetch(&self.answers, entry);
                    }
                }
                for (node, pattern) in nodes.into_iter().zip(patterns) {
                    self.answer_at(operation, node, pattern.len(), &mut starts, out);
                }
                continue;
            }
            let links = &mut links[..patterns.len()];
            self.descend(patterns, links);
            for (&link, pattern) in links.iter().zip(patterns) {
                if let Some(node) = self.nodes.get(link as usize) {
                    prefetch(&self.order, node.start as usize);
                    prefetch(
                        &self.answers,
                        self.entry(operation, node, pattern.len()).unwrap_or(0),
                    );
                }
            }
            for (lane, &link) in links.iter().enumerate() {
                let node = self.nodes.get(link as usize);
                places[lane] = node.map_or(link & !LEAF, |node| self.order[node.start as usize]);
                for offset in (0..patterns[lane].len().min(256)).step_by(64) {
                    prefetch(&self.text.letters, places[lane] as usize + offset);
                }
                prefetch(
                    &self.text.letters,
                    places[lane] as usize + patterns[lane].len() - 1,
                );
            }
            for (lane, pattern) in patterns.iter().enumerate() {
                let suffix = self
                    .text
                    .letters
                    .get(places[lane] as usize..)
                    .unwrap_or_default();
                let range = match self.nodes.get(links[lane] as usize) {
                    _ if !suffix.starts_with(pattern) => &[],
                    Some(node) => {
                        self.answer_at(operation, node, pattern.len(), &mut starts, out);
                        continue;
                    }
                    None => &places[lane..=lane],
                };
                answer(operation, range, pattern.len(), &mut starts, out);
            }
        }
    }
}
