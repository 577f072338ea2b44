//! The nodes' weights, kept as the gap from each to the one before it.
//!
//! Raising a node takes 1 from its gap and gives it to the next position's. A node has to move
//! first exactly when its gap is 0. So raising a whole path adds one fixed vector to the gaps, and
//! was right if no sum is negative: two neighbours on one path are parent and child, whose gap is
//! never 0, so what a path gives cannot hide a tie.
//!
//! The root's gap is to [`MAX_WEIGHT`], so that the same test finds when to halve.

use fearless_simd::i16x32;
use fearless_simd::prelude::*;

use super::node::{Position, SLOTS};

/// All weights are halved when the root's would pass this.
pub const MAX_WEIGHT: u16 = (1 << 15) - 1;
/// The positions before this one, the root and whole pairs of siblings, are the top of the tree.
/// Raising them changes only the gaps that [`TopGaps`] holds, which fill four AVX2 registers.
pub const TOP: Position = 2 * LANES - 1;
const LANES: usize = 32;

#[derive(Clone)]
#[repr(align(64))]
pub struct Gaps([i16; SLOTS + 1]);

impl Gaps {
    /// `weights` must not rise, nor pass [`MAX_WEIGHT`].
    pub fn between(weights: &[u16]) -> Self {
        let (mut gaps, mut before) = ([0; _], MAX_WEIGHT);
        for (gap, &weight) in gaps.iter_mut().zip(weights) {
            (*gap, before) = ((before - weight) as i16, weight);
        }
        Self(gaps)
    }

    /// By position, and on past the tree's end.
    pub fn weights(&self) -> impl Iterator<Item = u16> {
        self.0.iter().scan(MAX_WEIGHT, |weight, &gap| {
            *weight -= gap as u16;
            Some(*weight)
        })
    }

    /// Whether the node weighs as much as the one before it, or the root as much as it may.
    #[inline(always)]
    pub fn is_tied(&self, at: Position) -> bool {
        self.0[at % SLOTS] == 0
    }

    /// The first position of the same weight as `at`, which is not the root.
    #[inline(always)]
    pub fn leader(&self, mut at: Position) -> Position {
        // Eight gaps at a time, because no CPU can predict how many are 0.
        while let Some(gaps) = self.0[..=at % SLOTS].last_chunk::<8>() {
            let word = u128::from_le_bytes(bytemuck::cast(gaps.map(i16::to_le_bytes)));
            if word != 0 {
                return at - (word.leading_zeros() / i16::BITS) as usize;
            }
            at -= 8;
        }
        while self.is_tied(at) {
            at -= 1;
        }
        at
    }

    #[inline(always)]
    pub fn raise(&mut self, at: Position) {
        self.0[at % SLOTS] -= 1;
        self.0[at % SLOTS + 1] += 1;
    }

    /// Raises a path unless one of its nodes is tied. Inlined, its loops may not be vectorised.
    #[inline(never)]
    pub fn raise_if_untied(&mut self, raise: &PathRaise) -> bool {
        let signs =
            self.0.iter().zip(&raise.0).fold(0, |signs, (gap, change)| signs | (gap + change));
        if signs >= 0 {
            self.0.iter_mut().zip(&raise.0).for_each(|(gap, change)| *gap += change);
        }
        signs >= 0
    }

    #[inline(always)]
    pub fn top<S: Simd>(&self, simd: S) -> TopGaps<S> {
        TopGaps(load(simd, &self.0))
    }

    #[inline(always)]
    pub fn set_top<S: Simd>(&mut self, top: TopGaps<S>) {
        top.0[0].store_slice(&mut self.0[..LANES]);
        top.0[1].store_slice(&mut self.0[LANES..2 * LANES]);
    }
}

/// What raising a node of the top and all its ancestors adds to the gaps.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct PathRaise([i16; TOP + 1]);

impl PathRaise {
    pub const NONE: Self = Self([0; _]);

    /// The raise of a path that is one node longer.
    #[inline(always)]
    pub fn down_to(mut self, child: Position) -> Self {
        // A window on this is one node's raise. Changing two lanes in memory would stall the copy.
        const ONE_NODE: [i16; 2 * TOP + 1] = {
            let mut changes = [0; _];
            (changes[TOP], changes[TOP + 1]) = (-1, 1);
            changes
        };
        for (sum, change) in self.0.iter_mut().zip(&ONE_NODE[TOP - child..][..=TOP]) {
            *sum += change;
        }
        self
    }
}

/// A copy of the first gaps, to keep in registers.
#[derive(Clone, Copy)]
pub struct TopGaps<S: Simd>([i16x32<S>; 2]);

impl<S: Simd> TopGaps<S> {
    #[inline(always)]
    pub fn plus(self, raise: &PathRaise) -> Self {
        let changes = load(self.0[0].simd, &raise.0);
        Self([self.0[0] + changes[0], self.0[1] + changes[1]])
    }

    /// Whether no gap is negative.
    #[inline(always)]
    pub fn is_in_order(self) -> bool {
        !(self.0[0] | self.0[1]).simd_lt(0).any_true()
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, lanes: &[i16]) -> [i16x32<S>; 2] {
    [i16x32::from_slice(simd, &lanes[..LANES]), i16x32::from_slice(simd, &lanes[LANES..2 * LANES])]
}
