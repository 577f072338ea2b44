//! Updates a tree quickly, when nobody observes the steps.
//!
//! Most leaves are in the top of the tree, and most updates move no node. Those take one vector
//! addition and one branch, whatever the depth. Nodes below the top, and paths with a tie, are
//! raised one at a time, as [`Tree::update`] does it.

use fearless_simd::Simd;

use super::gaps::{TOP, TopGaps};
use super::node::Position;
use super::tree::Tree;

/// Counts symbols in a tree. Keep it in a local variable, so that it stays in registers.
pub struct Counter<'a, S: Simd> {
    simd: S,
    tree: &'a mut Tree,
    /// A copy of the tree's, so that no update waits for the last one's store. Unused without SIMD.
    top: TopGaps<S>,
}

impl<'a, S: Simd> Counter<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, tree: &'a mut Tree) -> Self {
        Self { simd, top: tree.gaps.top(simd), tree }
    }

    #[inline(always)]
    pub fn tree(&self) -> &Tree {
        self.tree
    }

    /// Counts one more of the symbol whose leaf is at `at`.
    #[inline(always)]
    pub fn count(&mut self, mut at: Position) {
        if at >= TOP {
            while at >= TOP {
                at = self.tree.raise_node(at, &mut ());
            }
            self.top = self.tree.gaps.top(self.simd);
        }
        if !self.raise_if_untied(at) {
            std::hint::cold_path();
            self.tree.raise_from(at, &mut ());
            self.top = self.tree.gaps.top(self.simd);
        }
    }

    /// Raises a node of the top and its ancestors. If one is tied, only `top` changes, to nonsense.
    #[inline(always)]
    fn raise_if_untied(&mut self, at: Position) -> bool {
        let raise = self.tree.routes.raise(at);
        // Emulated vectors are far slower than a plain loop over memory.
        if self.simd.level().is_fallback() {
            return self.tree.gaps.raise_if_untied(raise);
        }
        self.top = self.top.plus(raise);
        let untied = self.top.is_in_order();
        if untied {
            self.tree.gaps.set_top(self.top);
        }
        untied
    }
}
