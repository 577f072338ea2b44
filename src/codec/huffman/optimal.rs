//! Huffman's algorithm for one segment, with few branches that depend on the counts.
//!
//! It makes the joins of [`super::merge_lightest`], but keeps no tree. Both queues are used in order,
//! so the nodes of one depth are a run of joins, and their children a run of leaves and a run of
//! earlier joins. How many leaves were taken before each join is then enough to give every depth.

use fearless_simd::i32x16;
use fearless_simd::prelude::*;

use super::lengths::CodeLengths;
use crate::bits::Histogram;
use crate::simd::{SimdLevel, with_simd};

/// A symbol in the low byte, and its count above.
type Leaf = u32;

/// The Huffman code for a segment's counts, unless it has only one symbol.
pub fn code(counts: &Histogram, simd: SimdLevel) -> Option<CodeLengths> {
    let (mut leaves, mut len) = ([0; 256], 0);
    for (symbol, &count) in counts.0.iter().enumerate() {
        leaves[len % 256] = count << 8 | symbol as Leaf;
        len += usize::from(count > 0);
    }
    if len < 2 {
        return None;
    }
    let mut sorted = [0; 256];
    sort_by_count(&leaves[..len], &mut sorted, simd);
    let leaves = &sorted[..len];
    let leaves_before = join(leaves);

    let (mut of_symbol, mut depth) = ([0; 256], 0);
    let mut joins = len - 2..len - 1;
    while !joins.is_empty() {
        depth += 1;
        let [start, end] = [joins.start, joins.end].map(|join| usize::from(leaves_before[join]));
        for &leaf in &leaves[start..end] {
            of_symbol[usize::from(leaf as u8)] = depth;
        }
        joins = 2 * joins.start - start..2 * joins.end - end;
    }
    Some(CodeLengths { of_symbol })
}

/// Sorts leaves that come in the order of their symbols. A counting sort settles the light ones,
/// which in a short segment are nearly all.
fn sort_by_count(leaves: &[Leaf], sorted: &mut [Leaf; 256], simd: SimdLevel) {
    const HEAVY: Leaf = 127;
    let bucket = |leaf: Leaf| (leaf >> 8).min(HEAVY) as usize;
    let mut places = [0u16; HEAVY as usize + 1];
    leaves.iter().for_each(|&leaf| places[bucket(leaf)] += 1);
    let mut light = 0;
    for place in &mut places[..HEAVY as usize] {
        (*place, light) = (light, light + *place);
    }
    places[HEAVY as usize] = light;
    for &leaf in leaves {
        let place = &mut places[bucket(leaf)];
        (sorted[usize::from(*place) % 256], *place) = (leaf, *place + 1);
    }
    // The place of each heavy one is the number of those below it.
    let heavy = &mut sorted[light.into()..leaves.len()];
    let mut keys = [i32::MAX; 256];
    keys.iter_mut().zip(&*heavy).for_each(|(key, &leaf)| *key = leaf as i32);
    with_simd!(simd, simd => {
        for (real, padded) in keys[..heavy.len()].chunks(16).zip(keys.as_chunks::<16>().0) {
            let (own, mut places) = (i32x16::from_slice(simd, padded), i32x16::splat(simd, 0));
            for &key in &keys[..heavy.len()] {
                places += own.simd_gt(key).select(i32x16::splat(simd, 1), i32x16::splat(simd, 0));
            }
            for (&key, place) in real.iter().zip(places.to_array()) {
                heavy[place as usize] = key as Leaf;
            }
        }
    });
}

/// Joins the two lightest nodes until one is left. Returns how many leaves were taken before each
/// join, and after the last.
fn join(leaves: &[Leaf]) -> [u16; 256] {
    // Where a queue ends, it is too heavy to be taken.
    const HEAVY: u32 = u32::MAX / 2;
    let (mut weights, mut joined) = ([HEAVY; 258], [HEAVY; 258]);
    weights.iter_mut().zip(leaves).for_each(|(weight, leaf)| *weight = leaf >> 8);
    let (mut leaves_before, mut taken) = ([0; 256], 0);
    for join in 0..leaves.len() - 1 {
        let (leaf, next_leaf) = (weights[taken], weights[taken + 1]);
        let (node, next_node) = (joined[2 * join - taken], joined[2 * join - taken + 1]);
        joined[join] = (leaf + next_leaf).min(leaf + node).min(node + next_node);
        taken += usize::from(leaf <= next_node) + usize::from(next_leaf <= node);
        leaves_before[join + 1] = taken as u16;
    }
    leaves_before
}
