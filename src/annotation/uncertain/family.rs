//! Chooses the letters of the ⌊z⌋ strings, after Barton, Kociumaka, Liu, Pissis and Radoszewski.
//!
//! Going right to left over the uncertain positions, each string is a token in the compacted trie
//! of what is probable from here on, and a point of probability p has ⌊p·z⌋ tokens at or below
//! it. One step left hands the tokens out among the letters, bottom-up, and each climbs to the
//! deepest point where its letter still wants one. A token sinks one level a step, so all
//! climbing is O(nz); the trie has O(z) nodes, so the rest is O(z) a position and letter.

use super::Distributions;
use crate::Result;
use crate::sys::map::Buffer;

/// Probabilities are kept as -log2 in fixed point, so that climbing undoes sinking exactly.
type Cost = u64;
const COST_OF_HALF: f64 = (1u64 << 52) as f64;
/// Far beyond any z, and small enough to add.
const IMPOSSIBLE: Cost = 1 << 60;

/// A point of the trie.
#[derive(Clone, Copy)]
struct Point {
    /// The first uncertain position that the path to here does not spell.
    end: usize,
    cost: Cost,
}

/// A node of the compacted trie. Tries are lists of these in post-order.
#[derive(Clone, Copy)]
struct Fork {
    point: Point,
    children: u32,
    /// A string that passes through here, and whether it stops here.
    string: u32,
    stops: bool,
}

/// What a subtree has given to one letter's new trie.
#[derive(Clone, Copy, Default)]
struct Handout {
    tokens: u32,
    roots: u32,
}

struct Chooser {
    z: f64,
    strings: usize,
    sigma: usize,
    costs: Vec<Cost>,
    /// By position, then string: the letter's code less one.
    choices: Buffer<u8>,
}

pub fn choose_letters(matrix: &Distributions, z: f64) -> Result<Buffer<u8>> {
    let strings = z as usize;
    let positions = matrix.positions.len();
    let costs = matrix
        .probabilities
        .iter()
        .map(|probability| ((-probability.log2() * COST_OF_HALF) as Cost).min(IMPOSSIBLE));
    let mut chooser = Chooser {
        z,
        strings,
        sigma: matrix.sigma,
        costs: costs.collect(),
        choices: Buffer::zeroed(positions * strings)?,
    };
    let mut trie = Vec::new();
    add_root(&mut trie, positions, 0, 0..strings as u32);
    for position in (0..positions).rev() {
        trie = chooser.step(&trie, position);
    }
    Ok(chooser.choices)
}

/// Puts a root over `children` subtrees, with a chain of `idle` tokens that stand on it.
fn add_root(trie: &mut Vec<Fork>, end: usize, children: u32, idle: impl Iterator<Item = u32>) {
    let point = Point { end, cost: 0 };
    trie.push(Fork {
        point,
        children,
        string: 0,
        stops: false,
    });
    trie.extend(idle.map(|string| Fork {
        point,
        children: 1,
        string,
        stops: true,
    }));
}

/// Each node's parent. The root has none.
fn parents(trie: &[Fork]) -> Vec<Option<Point>> {
    let mut parents = vec![None; trie.len()];
    let mut open = Vec::new();
    for (index, node) in trie.iter().enumerate() {
        open.drain(open.len() - node.children as usize..)
            .for_each(|child: usize| parents[child] = Some(node.point));
        open.push(index);
    }
    parents
}

impl Chooser {
    fn tokens_for(&self, cost: Cost) -> u32 {
        (self.z * (-(cost as f64) / COST_OF_HALF).exp2()) as u32
    }

    fn cost_at(&self, position: usize, string: u32) -> Cost {
        self.costs[position * self.sigma
            + usize::from(self.choices[position * self.strings + string as usize])]
    }

    /// The cost of the highest point on the edge above `node`. Of several nodes on one point,
    /// only the highest has all the tokens, so the others get `None`.
    fn top_cost(&self, node: &Fork, parent: Option<Point>) -> Option<Cost> {
        match parent {
            Some(parent) if parent.end == node.point.end => None,
            Some(parent) => Some(parent.cost + self.cost_at(parent.end, node.string)),
            None => Some(0),
        }
    }

    fn step(&mut self, trie: &[Fork], position: usize) -> Vec<Fork> {
        let costs = self.costs[position * self.sigma..][..self.sigma].to_vec();
        let letters: Vec<usize> = (0..self.sigma)
            .filter(|&letter| self.tokens_for(costs[letter]) > 0)
            .collect();
        let mut tries = vec![Vec::new(); letters.len()];
        // For each finished subtree, its handouts and where its unplaced tokens start in `free`.
        let mut handouts = Vec::<Handout>::new();
        let mut pools = Vec::new();
        let mut free = Vec::new();
        let mut summed = vec![Handout::default(); letters.len()];
        for (node, parent) in trie.iter().zip(parents(trie)) {
            let mut pool = free.len();
            summed.fill(Handout::default());
            for _ in 0..node.children {
                pool = pools.pop().expect("children come first");
                for (sum, handout) in summed
                    .iter_mut()
                    .zip(handouts.drain(handouts.len() - letters.len()..))
                {
                    *sum = Handout {
                        tokens: sum.tokens + handout.tokens,
                        roots: sum.roots + handout.roots,
                    };
                }
            }
            free.extend(node.stops.then_some(node.string));
            let top_cost = self.top_cost(node, parent);
            for ((handout, &letter), new) in summed.iter_mut().zip(&letters).zip(&mut tries) {
                let sunk = |point: Point| Point {
                    cost: point.cost + costs[letter],
                    ..point
                };
                if handout.roots > 1 {
                    let string = new.last().map_or(0, |child: &Fork| child.string);
                    new.push(Fork {
                        point: sunk(node.point),
                        children: handout.roots,
                        string,
                        stops: false,
                    });
                    handout.roots = 1;
                }
                let mut point = node.point;
                let wanted = top_cost.map_or(0, |top| self.tokens_for(top + costs[letter]));
                while handout.tokens < wanted && free.len() > pool {
                    while self.tokens_for(sunk(point).cost) <= handout.tokens {
                        point = Point {
                            end: point.end - 1,
                            cost: point.cost - self.cost_at(point.end - 1, node.string),
                        };
                    }
                    let string = free.pop().expect("the pool is not empty");
                    self.choices[position * self.strings + string as usize] = letter as u8;
                    new.push(Fork {
                        point: sunk(point),
                        children: handout.roots,
                        string,
                        stops: true,
                    });
                    *handout = Handout {
                        tokens: handout.tokens + 1,
                        roots: 1,
                    };
                }
            }
            handouts.extend_from_slice(&summed);
            pools.push(pool);
        }
        let likeliest = (0..self.sigma)
            .min_by_key(|&letter| costs[letter])
            .expect("an alphabet has letters");
        for &string in &free {
            self.choices[position * self.strings + string as usize] = likeliest as u8;
        }
        let mut new = tries.concat();
        add_root(
            &mut new,
            position,
            handouts.iter().map(|handout| handout.roots).sum(),
            free.into_iter(),
        );
        new
    }
}
