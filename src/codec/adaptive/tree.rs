//! The adaptive code tree of Faller, Gallager and Knuth (FGK).
//!
//! Nodes sit in an array by falling weight, the root first and siblings side by side. That order,
//! the sibling property, is what makes the tree a Huffman tree, and every update restores it.

use super::gaps::{Gaps, TOP};
use super::node::{Node, NodeId, Position, SLOTS};
use super::routes::Routes;

/// No codeword is longer, which bounds the payload. No leaf weighs less than 1, so a Huffman tree of
/// depth d weighs at least Fibonacci's number d + 2, and the 24th is more than the root may weigh.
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
    pub(super) gaps: Gaps,
    nodes: [NodeId; SLOTS],
    /// Where each node sits, by its id.
    positions: [u16; NodeId::COUNT],
    pub(super) routes: Routes,
}

impl Tree {
    /// A tree for the symbols below `symbols` (2 to 256), each at weight 1.
    pub fn new(symbols: usize) -> Self {
        let mut tree = Self {
            len: 2 * symbols - 1,
            gaps: Gaps::between(&[]),
            nodes: [NodeId::leaf(0); _],
            positions: [0; _],
            routes: Routes::new(),
        };
        tree.build(&(0..symbols).rev().map(|symbol| (1, symbol as u8)).collect::<Vec<_>>());
        tree
    }

    /// Each node with its weight, by position.
    pub fn nodes(&self) -> impl Iterator<Item = (Node, u16)> {
        self.nodes[..self.len].iter().map(|id| id.node()).zip(self.gaps.weights())
    }

    /// The symbol's codeword, first bit lowest, and its length.
    #[inline(always)]
    pub fn code(&self, symbol: u8) -> (u32, u32) {
        let (mut at, mut code, mut len) = (self.leaf(symbol), 0, 0);
        // Spares the common case two shifts.
        if at < TOP {
            return self.routes.code(at);
        }
        while at >= TOP {
            (code, len) = (code << 1 | (!at & 1) as u32, len + 1);
            at = self.parent(at);
        }
        let (start, depth) = self.routes.code(at);
        (code << depth | start, len + depth)
    }

    #[inline(always)]
    pub(super) fn leaf(&self, symbol: u8) -> Position {
        self.positions[NodeId::leaf(symbol).index()].into()
    }

    #[inline(always)]
    fn parent(&self, at: Position) -> Position {
        self.positions[NodeId::parent_of(at).index()].into()
    }

    /// The symbol whose codeword starts `bits`, the codeword's length, and the leaf's position.
    #[inline(always)]
    pub(super) fn symbol(&self, bits: u64) -> (u8, u32, Position) {
        let (mut at, mut len) = self.routes.look_up(bits);
        loop {
            match self.nodes[at % SLOTS].node() {
                Node::Leaf(symbol) => return (symbol, len, at),
                Node::Parent(first) => at = usize::from(first) + (bits >> len & 1) as usize,
            }
            len += 1;
        }
    }

    /// Counts one more `symbol`.
    pub fn update(&mut self, symbol: u8, observer: &mut impl Observer) {
        self.raise_from(self.leaf(symbol), observer);
    }

    /// Raises a node and its ancestors, one at a time.
    #[inline(always)]
    pub(super) fn raise_from(&mut self, mut at: Position, observer: &mut impl Observer) {
        while at != 0 {
            at = self.raise_node(at, observer);
        }
        observer.raised(0);
        if self.gaps.is_tied(0) {
            self.halve();
            observer.halved();
        } else {
            self.gaps.raise(0);
        }
    }

    /// Moves a node to the front of those of its weight and raises it. Returns its parent.
    #[inline(always)]
    pub(super) fn raise_node(&mut self, at: Position, observer: &mut impl Observer) -> Position {
        let mut leader = at;
        if self.gaps.is_tied(at) {
            leader = self.gaps.leader(at - 1);
            let (node, other) = (self.nodes[at % SLOTS], self.nodes[leader % SLOTS]);
            self.place(node, leader);
            self.place(other, at);
            // No route changes unless a subtree in the top has moved.
            if node.has_child_before(TOP) || other.has_child_before(TOP) {
                std::hint::cold_path();
                self.routes.refresh(&self.nodes, leader);
                self.routes.refresh(&self.nodes, at);
            }
            observer.swapped(at, leader);
        }
        self.gaps.raise(leader);
        observer.raised(leader);
        self.parent(leader)
    }

    #[inline(always)]
    fn place(&mut self, node: NodeId, at: Position) {
        self.nodes[at % SLOTS] = node;
        self.positions[node.index()] = at as u16;
    }

    #[cold]
    fn halve(&mut self) {
        let leaves = self.nodes().filter_map(|(node, weight)| match node {
            Node::Leaf(symbol) => Some((weight.div_ceil(2), symbol)),
            Node::Parent(_) => None,
        });
        let mut leaves: Vec<_> = leaves.collect();
        leaves.reverse();
        self.build(&leaves);
    }

    /// Huffman's algorithm on leaves of rising weight, filling the positions from the last.
    fn build(&mut self, mut leaves: &[(u16, u8)]) {
        let mut weights = [0; SLOTS];
        // The lightest two siblings that have no parent yet start here.
        let mut orphans = self.len - 2;
        for at in (0..self.len).rev() {
            let pair = (orphans > at).then(|| weights[orphans] + weights[orphans + 1]);
            match (leaves.split_first(), pair) {
                (Some((&(weight, symbol), rest)), _) if pair.is_none_or(|pair| weight <= pair) => {
                    weights[at] = weight;
                    self.place(NodeId::leaf(symbol), at);
                    leaves = rest;
                }
                (_, pair) => {
                    weights[at] = pair.expect("a leaf or a pair is always left");
                    self.place(NodeId::parent_of(orphans), at);
                    orphans = orphans.saturating_sub(2);
                }
            }
        }
        self.gaps = Gaps::between(&weights);
        self.routes.refresh(&self.nodes, 0);
    }
}
