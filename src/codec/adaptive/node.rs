//! The nodes of the tree, and where they sit.

/// Room for the 511 nodes of 256 symbols. A power of two, so that `% SLOTS` spares a bounds check.
pub const SLOTS: usize = 512;

/// A place in the order by falling weight; the root's is 0.
pub type Position = usize;

/// What sits at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// A symbol.
    Leaf(u8),
    /// The parent of this odd position (bit 0) and the next (bit 1).
    Parent(u16),
}

/// A [`Node`] as one number, so that a node of either kind moves without a branch: a parent's
/// first child, or [`SLOTS`] plus a leaf's symbol.
#[derive(Clone, Copy)]
pub struct NodeId(u16);

impl NodeId {
    /// The length of a table with an entry for each id. A power of two, like [`SLOTS`].
    pub const COUNT: usize = 2 * SLOTS;

    #[inline(always)]
    pub fn leaf(symbol: u8) -> Self {
        Self(SLOTS as u16 + u16::from(symbol))
    }

    /// The parent of the node at `child`, which is not the root.
    #[inline(always)]
    pub fn parent_of(child: Position) -> Self {
        Self((child - 1) as u16 | 1)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        usize::from(self.0) % Self::COUNT
    }

    #[inline(always)]
    pub fn node(self) -> Node {
        if usize::from(self.0) < SLOTS { Node::Parent(self.0) } else { Node::Leaf(self.0 as u8) }
    }

    /// Whether this is a parent whose first child is before `position`.
    #[inline(always)]
    pub fn has_child_before(self, position: Position) -> bool {
        usize::from(self.0) < position
    }
}
