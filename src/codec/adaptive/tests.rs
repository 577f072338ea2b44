use proptest::prelude::*;

use super::{Counter, Node, Observer, Position, Tree};
use crate::simd::{SimdLevel, with_simd};
use crate::testing::{optimal_bits, seeded};

/// Checks the sibling property, and that codewords and decoding follow the tree.
fn check(tree: &Tree) {
    let nodes: Vec<_> = tree.nodes().collect();
    assert!(nodes.is_sorted_by(|heavier, lighter| heavier.1 >= lighter.1));
    let mut pending = vec![(0, 0, 0)];
    let mut seen = 0;
    while let Some((at, code, len)) = pending.pop() {
        seen += 1;
        match nodes[at] {
            (Node::Leaf(symbol), _) => {
                assert_eq!(tree.code(symbol), (code, len));
                assert_eq!(tree.symbol(u64::from(code) | u64::MAX << len), (symbol, len, at));
            }
            (Node::Parent(first), weight) => {
                let first = usize::from(first);
                assert_eq!(first % 2, 1, "siblings are neighbours");
                assert_eq!(weight, nodes[first].1 + nodes[first + 1].1);
                pending.extend([(first, code, len + 1), (first + 1, code | 1 << len, len + 1)]);
            }
        }
    }
    assert_eq!(seen, nodes.len());
}

fn leaves(tree: &Tree) -> impl Iterator<Item = (u8, u64)> {
    tree.nodes().filter_map(|(node, weight)| match node {
        Node::Leaf(symbol) => Some((symbol, weight.into())),
        Node::Parent(_) => None,
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_update_keeps_a_huffman_tree(
        symbols in 2..=256usize,
        draws in prop::collection::vec((any::<u8>(), 0..8u32), 0..800),
    ) {
        let mut tree = Tree::new(symbols);
        for (value, skew) in draws {
            tree.update((usize::from(value >> skew) % symbols) as u8, &mut ());
            check(&tree);
        }
        let cost: u64 = leaves(&tree).map(|(symbol, weight)| weight * u64::from(tree.code(symbol).1)).sum();
        prop_assert_eq!(cost, optimal_bits(leaves(&tree).map(|leaf| leaf.1)));
    }
}

/// Checks that a [`Counter`] makes the same tree as single steps do, at each level, and returns it.
fn count_both_ways(symbols: usize, data: impl Iterator<Item = u8>) -> Tree {
    let data: Vec<_> = data.collect();
    let mut stepped = Tree::new(symbols);
    data.iter().for_each(|&symbol| stepped.update(symbol, &mut ()));
    for level in SimdLevel::supported() {
        let mut counted = Tree::new(symbols);
        with_simd!(level, simd => {
            let mut counter = Counter::new(simd, &mut counted);
            for &symbol in &data {
                counter.count(counter.tree().leaf(symbol));
            }
        });
        assert!(counted.nodes().eq(stepped.nodes()), "at {}", level.name());
        check(&counted);
    }
    stepped
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_counter_agrees_with_single_steps(
        symbols in 2..=256usize,
        runs in prop::collection::vec((any::<u8>(), 0..8u32, 1..40usize), 0..4000),
    ) {
        let data = runs.into_iter().flat_map(|(value, skew, len)| {
            std::iter::repeat_n((usize::from(value >> skew) % symbols) as u8, len)
        });
        count_both_ways(symbols, data);
    }
}

#[test]
fn a_counter_handles_a_deep_tree_and_its_halving() {
    // With the weights of 1 that all start with, these make Fibonacci's numbers.
    let fibonacci = std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b)));
    let data = (0..21).zip(fibonacci).flat_map(|(symbol, (weight, _))| vec![symbol; weight - 1]);
    assert_eq!(count_both_ways(21, data.clone()).code(0).1, 20);
    assert_eq!(count_both_ways(21, data.chain([20; 40_000])).code(20).1, 1);
}

#[derive(Default)]
struct Steps {
    raised: Vec<Position>,
    halvings: usize,
}

impl Observer for Steps {
    fn raised(&mut self, at: Position) {
        self.raised.push(at);
    }

    fn halved(&mut self) {
        self.halvings += 1;
    }
}

#[test]
fn halving_keeps_the_tree_sound_and_lets_the_code_follow_the_data() {
    let (mut tree, mut steps) = (Tree::new(8), Steps::default());
    for symbol in [0, 5] {
        for _ in 0..70_000 {
            tree.update(symbol, &mut steps);
            check(&tree);
        }
        assert_eq!(tree.code(symbol).1, 1);
    }
    assert_eq!(steps.halvings, 7);
    assert!(leaves(&tree).all(|(_, weight)| weight > 0));
}

#[test]
fn an_update_raises_one_node_at_each_depth() {
    let (mut tree, mut steps) = (Tree::new(4), Steps::default());
    tree.update(0, &mut steps);
    assert_eq!(steps.raised, [3, 1, 0]);
}
