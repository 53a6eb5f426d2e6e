//! The suffix array and suffix tree against sorted suffixes.

use fastrand::Rng;
use proptest::prelude::*;

use super::seeded;
use super::texts::{Text, in_any_form};
use crate::{Builder, ErrorKind, Position};

fn shared(a: &[u8], b: &[u8]) -> u64 {
    a.iter().zip(b).take_while(|(a, b)| a == b).count() as u64
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn arrays_and_moves_agree_with_sorted_suffixes(seed: u64, sample in 1..9u64) {
        let mut rng = Rng::with_seed(seed);
        let text = Text::random(&mut rng, 250);
        let (builder, _forms) = in_any_form(&mut rng, Builder::new().sample(sample), text.alphabet);
        let index = text.build(builder);
let tree = index.suffix_tree().unwrap();
let mut suffixes = Vec::new();
        for (record, letters) in (0..).zip(&text.records) {
            for offset in 0..letters.len() {
let suffix = letters[offset..].split(|&letter| text.is_gap(letter)).next().unwrap();
let position = Position { record, offset: offset as u64 };
                match suffix {
                    [] => assert_eq!(tree.isa(position).unwrap(), None),
                    _ => suffixes.push((suffix, position)),
                }
            }
        }
        suffixes.sort();
        assert_eq!(tree.suffixes(), suffixes.len() as u64);
        for (rank, &(suffix, position)) in suffixes.iter().enumerate() {
            assert_eq!((tree.sa(rank as u64).unwrap(), tree.isa(position).unwrap()), (position, Some(rank as u64)));
            assert_eq!(tree.lcp(rank as u64).unwrap(), rank.checked_sub(1).map_or(0, |before| shared(suffixes[before].0, suffix)));
            let other = suffixes[rng.usize(..suffixes.len())];
            assert_eq!(tree.lce(position, other.1).unwrap(), shared(suffix, other.0));
        }

        let string = |node: crate::Node| &suffixes[node.ranks().start as usize].0[..node.depth() as usize];
let mut pending = vec![tree.root()];
let mut leaves = 0;
        while let Some(node) = pending.pop() {
            let children = tree.children(node).unwrap();
            leaves += usize::from(node.is_leaf());
            if node.depth() > 0 {
                let [first, last] = [node.ranks().start, node.ranks().end - 1].map(|rank| suffixes[rank as usize].0);
                assert_eq!(node.depth(), shared(first, last));
                assert_eq!(children.len().min(2), if node.is_leaf() { 0 } else { 2 });
                let link = tree.suffix_link(node).unwrap().unwrap();
                assert_eq!(string(link), &string(node)[1..]);
                if !node.is_leaf() {
                    assert_eq!(tree.node_of(&index.search(string(node))).unwrap(), Some(node));
                    assert_eq!(tree.node_of(&index.search(string(link))).unwrap().unwrap_or(tree.root()), link);
                }
            }
            assert!(node.is_leaf() || children.iter().flat_map(|child| child.ranks()).eq(node.ranks()));
            assert!(children.iter().all(|&child| tree.parent(child).unwrap() == Some(node)));
            pending.extend(children);
        }
        assert_eq!(leaves, suffixes.len());
    }
}

#[test]
fn without_the_lcp_array_only_sa_and_isa_work() {
    let index = Text::dna(*b"GATTACA").build(Builder::new().lcp(false));
    let tree = index.suffix_tree().unwrap();
    assert_eq!(
        tree.sa(0).unwrap(),
        Position {
            record: 0,
            offset: 6
        }
    );
    assert_eq!(tree.sa(7).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(tree.lcp(1).unwrap_err().kind(), ErrorKind::Usage);
}
