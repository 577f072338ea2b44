//! `format/adaptive.md`.

use std::collections::VecDeque;

use super::Result;
use super::input::Input;

const POSITIONS: usize = 511;

#[derive(Clone, Copy)]
enum Node {
    Leaf(u8),
    /// The position of the child for bit 0.
    Parent(usize),
}

/// Section 1. All three are indexed by position.
struct Tree {
    nodes: [Node; POSITIONS],
    weights: [u32; POSITIONS],
    parents: [usize; POSITIONS],
}

pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let mut tree = Tree::build((0..=255).rev().map(|value| (value, 1)).collect());
    let (mut bits, mut output) = (input.bits(), Vec::new());
    let mut p = 0;
    while output.len() < len {
        match tree.nodes[p] {
            Node::Parent(c) => p = c + bits.bit()?,
            Node::Leaf(value) => {
                output.push(value);
                tree.update(p);
                p = 0;
            }
        }
    }
    Ok(output)
}

impl Tree {
    /// Section 2, from a queue of values and their weights.
    fn build(mut leaves: VecDeque<(u8, u32)>) -> Self {
        let mut tree = Self {
            nodes: [Node::Leaf(0); POSITIONS],
            weights: [0; POSITIONS],
            parents: [0; POSITIONS],
        };
        let mut c = 509;
        for p in (0..POSITIONS).rev() {
            let (is_ready, pair) = (c > p, tree.weights[c] + tree.weights[c + 1]);
            let leaf = leaves.pop_front_if(|&mut (_, weight)| !is_ready || weight <= pair);
            if let Some((value, weight)) = leaf {
                tree.put(p, Node::Leaf(value));
                tree.weights[p] = weight;
            } else {
                tree.put(p, Node::Parent(c));
                tree.weights[p] = pair;
                c = c.saturating_sub(2);
            }
        }
        tree
    }

    fn put(&mut self, position: usize, node: Node) {
        self.nodes[position] = node;
        if let Node::Parent(c) = node {
            self.parents[c..=c + 1].fill(position);
        }
    }

    /// Section 3.
    fn update(&mut self, mut p: usize) {
        while p != 0 {
            let q = self.weights.partition_point(|&weight| weight > self.weights[p]);
            let (at_p, at_q) = (self.nodes[p], self.nodes[q]);
            self.put(p, at_q);
            self.put(q, at_p);
            self.weights[q] += 1;
            p = self.parents[q];
        }
        self.weights[0] += 1;
        if self.weights[0] == 32_768 {
            let halved = (0..POSITIONS).rev().filter_map(|p| match self.nodes[p] {
                Node::Leaf(value) => Some((value, self.weights[p].div_ceil(2))),
                Node::Parent(_) => None,
            });
            *self = Self::build(halved.collect());
        }
    }
}
