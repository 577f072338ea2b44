//! A sparse sample of positions that finds long repeats at any distance and alignment.
//!
//! A position is an *anchor* if a hash of its next eight bytes is small. That depends on the
//! content alone, so two copies of a stretch have their anchors in the same places. To remember and
//! look up only anchors is therefore enough, at a small part of the cost of doing so everywhere.

use fearless_simd::prelude::*;
use fearless_simd::{u8x64, u32x16};

use crate::bits::load_u64;
use crate::simd::{SimdLevel, with_simd};

/// The positions that are tested at once.
const STEP: usize = 64;
/// More than this in one step come from a run, which repeats only itself.
const MOST_IN_A_STEP: u32 = 4;

/// A position in a block.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub at: u32,
    /// Of the [`Anchor::SPAN`] bytes from there on.
    pub hash: u32,
}

impl Anchor {
    /// On average, one position in this many is an anchor.
    pub const SPACING: usize = 256;
    /// Enough that the short repeats in text and records seldom look alike.
    pub const SPAN: usize = 128;

    /// Replaces `anchors` with those of `data`, in order but for neighbours within one step.
    pub fn find_all(data: &[u8], simd: SimdLevel, anchors: &mut Vec<Self>) {
        anchors.clear();
        with_simd!(simd, simd => {
            for start in (0..data.len().saturating_sub(STEP + Self::SPAN)).step_by(STEP) {
                let mut found = test(simd, &data[start..start + STEP + 8]);
                if found.count_ones() > MOST_IN_A_STEP {
                    continue;
                }
                while found != 0 {
                    let bit = found.trailing_zeros() as usize;
                    let at = start + bit % 16 * 4 + bit / 16;
                    anchors.push(Self { at: at as u32, hash: hash(&data[at..at + Self::SPAN]) });
                    found &= found - 1;
                }
            }
        });
    }
}

/// Bit `16 * phase + lane` tells whether position `4 * lane + phase` is an anchor.
#[inline(always)]
fn test<S: Simd>(simd: S, bytes: &[u8]) -> u64 {
    let mut found = 0;
    for phase in 0..4 {
        let low: u32x16<S> = u8x64::from_slice(simd, &bytes[phase..phase + STEP]).bitcast();
        let high: u32x16<S> =
            u8x64::from_slice(simd, &bytes[phase + 4..phase + 4 + STEP]).bitcast();
        // The addend keeps zeros, the commonest bytes, from being anchors.
        let mixed = ((low + 0x632b_e5ab) * 0x9e37_79b1 + high) * 0x85eb_ca6b;
        found |= mixed.simd_lt(u32::MAX / Anchor::SPACING as u32).to_bitmask() << (16 * phase);
    }
    found
}

#[inline(always)]
fn hash(span: &[u8]) -> u32 {
    let mix =
        |hash: u64, word: u64| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    // Two chains, which the CPU runs side by side.
    let (mut even, mut odd) = (0, 0);
    for pair in span.as_chunks::<16>().0 {
        (even, odd) = (mix(even, load_u64(pair, 0)), mix(odd, load_u64(pair, 8)));
    }
    (mix(even, odd) >> 32) as u32
}
