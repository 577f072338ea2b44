//! A quick test for whether bytes whose counts look random are noise, or repeat themselves.
//!
//! A wrong "noise" stores a block that would have shrunk, while a wrong "repeats" only costs a
//! search. So the block must behave as noise would in every respect, and doubt counts as repeats.

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use crate::bits::load_u64;
use crate::simd::{SimdLevel, with_simd};

/// A shorter block gives too few samples to tell.
const SHORTEST: usize = 256 << 10;
/// Noise has an anchor, a byte 0x5a before one below 64, once in this many bytes.
const ANCHOR_SPACING: usize = 1024;
/// No parser finds shorter strings.
const STRING_LEN: u32 = 5;

/// Whether `lz` might find something in `data`.
pub fn may_repeat(data: &[u8], simd: SimdLevel) -> bool {
    if data.len() < SHORTEST {
        return true;
    }
    let (anchored, equal_neighbours) = with_simd!(simd, simd => scan(simd, data));
    // Bytes that are skewed in each place, though even overall, have too many equal neighbours.
    is_unlikely(equal_neighbours, data.len() / 256)
        || is_unlikely(anchored.len(), data.len() / ANCHOR_SPACING)
        || has_duplicate(anchored)
        || has_duplicate(evenly_spaced(data))
}

/// The string at each anchor, and how many bytes equal the next. Anchors go by content, so two
/// copies of a stretch are sampled at the same places, however far apart they are.
#[inline(always)]
fn scan<S: Simd>(simd: S, data: &[u8]) -> (Vec<u64>, usize) {
    let (mut strings, mut equal_neighbours) = (Vec::with_capacity(data.len() / 512), 0);
    let mut rest = data;
    while let Some(window) = rest.first_chunk::<{ 64 + 8 }>() {
        let bytes = u8x64::from_slice(simd, &window[..64]);
        let next = u8x64::from_slice(simd, &window[1..65]);
        equal_neighbours += bytes.simd_eq(next).to_bitmask().count_ones() as usize;
        let mut anchors = (bytes.simd_eq(0x5a) & next.simd_lt(64)).to_bitmask();
        // Two at most, which bounds the memory. Noise hardly ever has more.
        for _ in 0..2 {
            if anchors == 0 {
                break;
            }
            strings.push(string_at(window, anchors.trailing_zeros() as usize));
            anchors &= anchors - 1;
        }
        rest = &rest[64..];
    }
    (strings, equal_neighbours)
}

/// The strings of short pieces from all over the block. They meet in a repeat that is too short to
/// have an anchor, if it is common enough to matter.
fn evenly_spaced(data: &[u8]) -> Vec<u64> {
    const PIECES: usize = 256;
    const STRINGS: usize = 16;
    let stretches = data.chunks_exact((data.len() / PIECES - 1) | 1);
    stretches.flat_map(|stretch| (0..STRINGS).map(|at| string_at(stretch, at))).collect()
}

#[inline(always)]
fn string_at(bytes: &[u8], at: usize) -> u64 {
    load_u64(bytes, at) << (u64::BITS - 8 * STRING_LEN)
}

fn has_duplicate(mut strings: Vec<u64>) -> bool {
    strings.sort_unstable();
    strings.windows(2).any(|pair| pair[0] == pair[1])
}

/// Whether a count of rare events is over three standard deviations from its mean.
fn is_unlikely(count: usize, mean: usize) -> bool {
    count.abs_diff(mean) > 3 * mean.isqrt()
}
