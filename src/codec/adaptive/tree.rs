//! The adaptive code tree of Faller, Gallager and Knuth (FGK).
//!
//! Nodes sit in an array by falling weight, the root first and siblings side by side. That order,
//! the sibling property, is what makes the tree a Huffman tree, and every update restores it.

use super::node::{Node, Position, SLOTS};
use super::routes::Routes;
use super::weights::{Path, Weights};

/// All weights are halved when the root's reaches this.
const WEIGHT_LIMIT: u32 = 1 << 15;
/// No codeword is longer, which bounds the payload. No leaf weighs less than 1, so a Huffman tree of
/// depth d weighs at least Fibonacci's number d + 2, and the 24th is over [`WEIGHT_LIMIT`].
pub(super) const MAX_DEPTH: usize = 22;

/// Is told each step of an update.
pub trait Observer {
    /// The nodes at two positions of equal weight traded places, with their subtrees.
    fn swapped(&mut self, _from: Position, _to: Position) {}
    /// The weight at a position went up by one.
    fn raised(&mut self, _at: Position) {}
    /// All weights were halved and the tree was built anew.
    fn halved(&mut self) {}
}

impl Observer for () {}

/// A Huffman tree that follows the symbols seen so far.
#[derive(Clone)]
pub struct Tree {
    len: usize,
    weights: Weights,
    nodes: [Node; SLOTS],
    parents: [u16; SLOTS],
    leaves: [u16; 256],
    routes: Routes,
}

impl Tree {
    /// A tree for the symbols below `symbols` (2 to 256), each at weight 1.
    pub fn new(symbols: usize) -> Self {
        let mut tree = Self {
            len: 2 * symbols - 1,
            weights: Weights::new(),
            nodes: [Node::Leaf(0); SLOTS],
            parents: [0; SLOTS],
            leaves: [0; 256],
            routes: Routes::new(&[Node::Leaf(0); SLOTS]),
        };
        tree.build(&(0..symbols).rev().map(|symbol| (1, symbol as u8)).collect::<Vec<_>>());
        tree
    }

    /// Each node with its weight, by position.
    pub fn nodes(&self) -> impl Iterator<Item = (Node, u16)> {
        (0..self.len).map(|at| (self.nodes[at], self.weights[at] as u16))
    }

    /// The symbol's codeword, first bit lowest, and its length.
    #[inline(always)]
    pub fn code(&self, symbol: u8) -> (u32, u32) {
        let (mut at, mut code, mut len) = (self.leaf(symbol), 0, 0);
        loop {
            if let Some(route) = &self.routes.to[at] {
                return (code << route.depth | u32::from(route.code), len + u32::from(route.depth));
            }
            (code, len) = (code << 1 | (!at & 1) as u32, len + 1);
            at = usize::from(self.parents[at]) % SLOTS;
        }
    }

    #[inline(always)]
    fn leaf(&self, symbol: u8) -> Position {
        usize::from(self.leaves[usize::from(symbol)]) % SLOTS
    }

    /// The symbol whose codeword starts `bits`, the codeword's length, and the leaf's position.
    #[inline(always)]
    pub(super) fn symbol(&self, bits: u64) -> (u8, u32, Position) {
        let (at, len) = self.routes.lookup[bits as usize % (1 << Path::LEN)];
        let (mut at, mut len) = (usize::from(at), u32::from(len));
        loop {
            match self.nodes[at] {
                Node::Leaf(symbol) => return (symbol, len, at),
                Node::Parent(first) => {
                    at = (usize::from(first) + (bits >> len & 1) as usize) % SLOTS
                }
            }
            len += 1;
        }
    }

    /// Counts one more `symbol`.
    #[inline(always)]
    pub fn update(&mut self, symbol: u8, observer: &mut impl Observer) {
        self.update_leaf(self.leaf(symbol), observer);
    }

    #[inline(always)]
    pub(super) fn update_leaf(&mut self, mut at: Position, observer: &mut impl Observer) {
        while !self.raise_path(at, observer) {
            at = self.raise_node(at, observer) % SLOTS;
        }
        self.weights[0] += 1;
        observer.raised(0);
        if self.weights[0] == WEIGHT_LIMIT {
            self.halve();
            observer.halved();
        }
    }

    /// The common case, without a branch for each node: if no node from `at` up to the root has to
    /// move, raises all of them but the root.
    #[inline(always)]
    fn raise_path(&mut self, at: Position, observer: &mut impl Observer) -> bool {
        let Some(route) = &self.routes.to[at] else { return false };
        let raised = self.weights.raise_if_untied(&route.path);
        if raised {
            route.path.positions().for_each(|at| observer.raised(at));
        }
        raised
    }

    /// Moves a node to the front of those of its weight and raises it. Returns its parent.
    #[inline(always)]
    fn raise_node(&mut self, at: Position, observer: &mut impl Observer) -> Position {
        let mut leader = at;
        while self.weights[leader - 1] == self.weights[at] {
            leader -= 1;
        }
        if leader != at {
            let (node, other) = (self.nodes[at], self.nodes[leader]);
            self.place(node, leader);
            self.place(other, at);
            if !matches!((node, other), (Node::Leaf(_), Node::Leaf(_))) {
                self.routes.refresh(&self.nodes, leader);
                self.routes.refresh(&self.nodes, at);
            }
            observer.swapped(at, leader);
        }
        self.weights[leader] += 1;
        observer.raised(leader);
        self.parents[leader].into()
    }

    #[inline(always)]
    fn place(&mut self, node: Node, at: Position) {
        self.nodes[at] = node;
        match node {
            Node::Leaf(symbol) => self.leaves[usize::from(symbol)] = at as u16,
            Node::Parent(first) => self.parents[first.into()..][..2].fill(at as u16),
        }
    }

    #[cold]
    fn halve(&mut self) {
        let leaves = (0..self.len).rev().filter_map(|at| match self.nodes[at] {
            Node::Leaf(symbol) => Some((self.weights[at].div_ceil(2), symbol)),
            Node::Parent(_) => None,
        });
        let leaves: Vec<_> = leaves.collect();
        self.weights = Weights::new();
        self.build(&leaves);
    }

    /// Huffman's algorithm on leaves of rising weight, filling the positions from the last.
    fn build(&mut self, mut leaves: &[(u32, u8)]) {
        // The lightest two siblings that have no parent yet start here.
        let mut orphans = self.len - 2;
        for at in (0..self.len).rev() {
            let pair = (orphans > at).then(|| self.weights[orphans] + self.weights[orphans + 1]);
            match (leaves.split_first(), pair) {
                (Some((&(weight, symbol), rest)), _) if pair.is_none_or(|pair| weight <= pair) => {
                    self.weights[at] = weight;
                    self.place(Node::Leaf(symbol), at);
                    leaves = rest;
                }
                (_, pair) => {
                    self.weights[at] = pair.expect("a leaf or a pair is always left");
                    self.place(Node::Parent(orphans as u16), at);
                    orphans = orphans.saturating_sub(2);
                }
            }
        }
        self.routes = Routes::new(&self.nodes);
    }
}
