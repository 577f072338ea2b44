//! The nodes of the tree, and where they sit.

/// Room for the 511 nodes of 256 symbols. A power of two, so that `% SLOTS` spares a bounds check.
pub const SLOTS: usize = 512;

/// A place in the order by falling weight; the root's is 0.
pub type Position = usize;

/// What sits at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
pub enum Node {
    /// A symbol.
    Leaf(u8),
    /// The parent of this odd position (bit 0) and the next (bit 1).
    Parent(u16),
}
