//! The nodes' weights, and raising a whole path of them without a branch on its length.

use std::ops::{Index, IndexMut};

use super::node::{Position, SLOTS};

/// Short paths are filled up with dummy nodes, each with a dummy neighbour, kept before the root.
const DUMMIES: usize = 2 * Path::LEN;

/// A node and its ancestors, without the root. Each byte is the index of the weight before a
/// node's, which is in bounds whatever its value.
#[derive(Clone, Copy)]
pub struct Path([u8; Self::LEN]);

impl Path {
    pub const LEN: usize = 8;
    /// A path can only hold positions below this.
    pub const POSITIONS: usize = 256 - DUMMIES;
    pub const EMPTY: Self = Self([0, 2, 4, 6, 8, 10, 12, 14]);

    #[inline]
    pub fn down_to(self, child: Position) -> Self {
        Self((u64::from_le_bytes(self.0) << 8 | (child + DUMMIES - 1) as u64).to_le_bytes())
    }

    /// The real nodes, the deepest first.
    #[inline]
    pub fn positions(self) -> impl Iterator<Item = Position> {
        self.0.into_iter().filter_map(|index| usize::from(index).checked_sub(DUMMIES - 1))
    }
}

#[derive(Clone)]
pub struct Weights([u32; DUMMIES + SLOTS]);

impl Weights {
    /// No dummy can catch up with its neighbour before the weights are next halved.
    pub fn new() -> Self {
        Self(std::array::from_fn(
            |index| if index < DUMMIES && index % 2 == 0 { u32::MAX } else { 0 },
        ))
    }

    /// Raises every node of `path`, unless one weighs as much as the node before it.
    #[inline(always)]
    pub fn raise_if_untied(&mut self, path: &Path) -> bool {
        let mut raised = [(0, 0); Path::LEN];
        for (raised, &before) in raised.iter_mut().zip(&path.0) {
            let before = usize::from(before);
            if self.0[before] == self.0[before + 1] {
                return false;
            }
            *raised = (before + 1, self.0[before + 1] + 1);
        }
        for (index, weight) in raised {
            self.0[index] = weight;
        }
        true
    }
}

impl Index<Position> for Weights {
    type Output = u32;

    #[inline(always)]
    fn index(&self, at: Position) -> &u32 {
        &self.0[DUMMIES + at]
    }
}

impl IndexMut<Position> for Weights {
    #[inline(always)]
    fn index_mut(&mut self, at: Position) -> &mut u32 {
        &mut self.0[DUMMIES + at]
    }
}
