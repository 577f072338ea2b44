//! The tree of the pivot layout, whose leaves are *groups*: complete subtrees of symbols that have
//! one code length.
//!
//! The symbols of a length form a group for each set bit of their number, the largest first. At
//! each depth the groups are on the left. With nodes numbered row by row, the children of the inner
//! nodes then come in the order of their parents.

use super::lengths::CanonicalOrder;
use super::steps::{MAX_GROUP_BITS, STEP, Window, window};

#[derive(Clone, Copy, Default)]
pub struct Node {
    /// The place among all symbols, from left to right, of the first one under it.
    pub first_rank: u8,
    /// A group has `1 << bits` symbols.
    pub bits: u8,
    is_group: bool,
    /// The number of an inner node's left child.
    left: u8,
}

pub struct PivotTree {
    /// `n` groups take at least 2^n - 1 symbols of a length, so no code has more than 83.
    nodes: [Node; 256],
    /// The symbols from left to right, with room to load a whole vector from any rank.
    by_rank: [u8; 256 + STEP],
    symbol_count: usize,
    node_count: usize,
}

impl PivotTree {
    pub fn new(order: &CanonicalOrder) -> Self {
        let (mut nodes, mut by_rank) = ([Node::default(); 256], [0; _]);
        let (mut rank, mut row) = (0, 0..1);
        for depth in 0..=order.longest {
            let starts = &order.starts[depth..][..MAX_GROUP_BITS + 2];
            let count = |bits: usize| usize::from(starts[bits + 1] - starts[bits]);
            let mut add_group = |bits: usize, skipped: usize| {
                let symbols = window(&order.symbols, usize::from(starts[bits]) + skipped);
                by_rank[rank..][..STEP].copy_from_slice(symbols);
                nodes[row.start] =
                    Node { first_rank: rank as u8, bits: bits as u8, is_group: true, left: 0 };
                (rank, row.start) = (rank + (1 << bits), row.start + 1);
            };
            let mut sizes = (0..MAX_GROUP_BITS).fold(0, |all, bits| all | count(bits) & 1 << bits);
            while sizes != 0 {
                let bits = sizes.trailing_zeros() as usize;
                add_group(bits, count(bits) & !1 << bits);
                sizes &= sizes - 1;
            }
            for index in 0..count(MAX_GROUP_BITS) >> MAX_GROUP_BITS {
                add_group(MAX_GROUP_BITS, index << MAX_GROUP_BITS);
            }
            row = row.end..row.end + 2 * row.len();
        }
        debug_assert!(row.is_empty(), "the code is complete");
        let mut left = row.end as u8;
        for at in (0..row.end).rev() {
            let node = nodes[at];
            left -= if node.is_group { 0 } else { 2 };
            let leftmost = if node.is_group { at } else { left.into() };
            nodes[at] = Node { first_rank: nodes[leftmost].first_rank, left, ..node };
        }
        Self { nodes, by_rank, symbol_count: rank, node_count: row.end }
    }

    pub fn root(&self) -> Node {
        self.nodes[0]
    }

    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// A group has none.
    pub fn children(&self, node: Node) -> Option<(Node, Node)> {
        let child = |side| self.nodes[usize::from(node.left.wrapping_add(side))];
        (!node.is_group).then(|| (child(0), child(1)))
    }

    /// The symbol of a group of one.
    pub fn as_symbol(&self, node: Node) -> Option<u8> {
        (node.is_group & (node.bits == 0)).then(|| self.by_rank[usize::from(node.first_rank)])
    }

    /// A group's symbols, and others after them.
    pub fn symbols_of(&self, group: Node) -> &Window {
        window(&self.by_rank, group.first_rank.into())
    }

    /// All symbols, from left to right.
    pub fn by_rank(&self) -> &[u8] {
        &self.by_rank[..self.symbol_count]
    }
}
