//! What a walk through the tree would find, kept ready for each position.
//!
//! A walk is a chain of dependent loads that ends in a branch no CPU can predict. The shape of the
//! tree changes far less often than its weights, so the walks are done when it does.

use super::tree::{Node, Position, SLOTS};

/// How many nodes a stored path holds, and how many bits one lookup decodes.
pub const PATH_LEN: usize = 8;
/// Short paths are filled up with these places past the tree, each with an unused place before it.
const FILLERS: [u16; PATH_LEN] = [514, 516, 518, 520, 522, 524, 526, 528];

#[derive(Clone)]
pub struct Routes {
    /// A position and its ancestors, without the root. Whole only down to a depth of [`PATH_LEN`].
    pub paths: [[u16; PATH_LEN]; SLOTS],
    /// The bits that lead to a position, the first lowest.
    pub codes: [u32; SLOTS],
    pub depths: [u8; SLOTS],
    /// Where [`PATH_LEN`] bits lead, stopping at a leaf, and the depth there.
    pub lookup: [(u16, u8); 1 << PATH_LEN],
}

impl Routes {
    pub fn new() -> Self {
        Self { paths: [FILLERS; _], codes: [0; _], depths: [0; _], lookup: [(0, 0); _] }
    }

    /// Brings everything below `at` up to date, after what sits there has changed.
    pub fn refresh(&mut self, nodes: &[Node; SLOTS], at: Position) {
        let (code, depth, path) = (self.codes[at], self.depths[at], self.paths[at]);
        let is_leaf = matches!(nodes[at], Node::Leaf(_));
        if usize::from(depth) == PATH_LEN || is_leaf && usize::from(depth) < PATH_LEN {
            let mut bits = code as usize;
            while let Some(entry) = self.lookup.get_mut(bits) {
                *entry = (at as u16, depth);
                bits += 1 << depth;
            }
        }
        if let Node::Parent(first) = nodes[at] {
            for bit in 0..2 {
                let child = usize::from(first + bit);
                self.paths[child][0] = child as u16;
                self.paths[child][1..].copy_from_slice(&path[..PATH_LEN - 1]);
                self.codes[child] = code | u32::from(bit) << depth;
                self.depths[child] = depth + 1;
                self.refresh(nodes, child);
            }
        }
    }
}
