//! What a walk through the top of the tree would find, kept ready for each position.
//!
//! A walk is a chain of dependent loads that ends in a branch no CPU can predict. The shape of the
//! top changes far less often than its weights, so the walks are done when it does. A parent comes
//! before its children, so a path that has left the top never returns to it.

use super::gaps::{PathRaise, TOP};
use super::node::{Node, NodeId, Position, SLOTS};

const LOOKUP_BITS: u32 = 8;

#[derive(Clone)]
pub struct Routes {
    raises: [PathRaise; TOP],
    codes: [(u32, u32); TOP],
    lookup: [(u8, u8); 1 << LOOKUP_BITS],
}

impl Routes {
    /// The routes of a tree that is only a root.
    pub fn new() -> Self {
        Self { raises: [PathRaise::NONE.down_to(0); _], codes: [(0, 0); _], lookup: [(0, 0); _] }
    }

    /// The bits that lead to a position of the top, the first lowest, and how many they are.
    #[inline(always)]
    pub fn code(&self, at: Position) -> (u32, u32) {
        self.codes[at]
    }

    /// The raise of the path that ends at a position of the top.
    #[inline(always)]
    pub fn raise(&self, at: Position) -> &PathRaise {
        &self.raises[at]
    }

    /// A position that `bits` lead through, as deep as the table goes, and its depth.
    #[inline(always)]
    pub fn look_up(&self, bits: u64) -> (Position, u32) {
        let (at, depth) = self.lookup[bits as usize % (1 << LOOKUP_BITS)];
        (at.into(), depth.into())
    }

    /// Brings everything below `at` up to date, after what sits there has changed.
    pub fn refresh(&mut self, nodes: &[NodeId; SLOTS], at: Position) {
        let Some(&(code, depth)) = self.codes.get(at) else { return };
        let goes_on = nodes[at].has_child_before(TOP);
        if goes_on && let Node::Parent(first) = nodes[at].node() {
            for bit in 0..2 {
                let child = usize::from(first) + bit as usize;
                self.raises[child] = self.raises[at].down_to(child);
                self.codes[child] = (code | bit << depth, depth + 1);
                self.refresh(nodes, child);
            }
        }
        if depth == LOOKUP_BITS || (depth < LOOKUP_BITS && !goes_on) {
            let mut bits = code as usize;
            while let Some(entry) = self.lookup.get_mut(bits) {
                *entry = (at as u8, depth as u8);
                bits += 1 << depth;
            }
        }
    }
}
