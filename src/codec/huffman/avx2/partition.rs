//! The partition, 16 ranks at a time.
//!
//! One shuffle puts the left ranks first and then the right ones backwards; a second one turns that
//! round. The indices for the first come from two tables, one for each byte of the mask, because a
//! table for whole masks would take a megabyte. The low byte's lanes go to the two ends and leave a
//! gap of eight. The high byte's entry is read at an offset, so that it falls into the gap:
//!
//! ```text
//! low byte, 3 ones    l l l l l . . . . . . . . r r r
//! high byte, 6 ones   . . . . . L L R R R R R R . . .
//! ```

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Avx2, kernel};

use super::load;
use crate::codec::huffman::lanes::ones_before;
use crate::codec::huffman::steps::{Mask, Place, Sides, Window};

/// How many steps are compared before any is partitioned, so that no table lookup waits for a mask.
const BATCH: usize = 64;

#[repr(C, align(64))]
struct Tables {
    /// Each entry is eight zeros and then eight lanes. More zeros follow the last.
    high: [[u8; 16]; 260],
    low: [[u8; 16]; 256],
}

static TABLES: Tables = {
    let mut tables = Tables { high: [[0; 16]; _], low: [[0; 16]; _] };
    let mut entry = 0;
    while entry < 256 * 8 {
        let (mask, lane): (usize, usize) = (entry / 8, entry % 8);
        let rights = (mask & ((1 << lane) - 1)).count_ones() as usize;
        let goes_right = mask >> lane & 1 == 1;
        tables.low[mask][if goes_right { 15 - rights } else { lane - rights }] = lane as u8;
        tables.high[mask][if goes_right { 15 - rights } else { 8 + lane - rights }] =
            8 + lane as u8;
        entry += 1;
    }
    tables
};

#[inline(always)]
pub fn partition(
    token: Avx2,
    ranks: &[Window],
    pivot: u8,
    masks: &mut [Mask],
    mut sides: Sides<'_>,
) {
    for (ranks, masks) in ranks.chunks(BATCH).zip(masks.chunks_mut(BATCH)) {
        for (mask, ranks) in masks.iter_mut().zip(ranks) {
            *mask = compare(token, ranks, pivot);
        }
        for (mask, ranks) in masks.iter().zip(ranks) {
            sides.push(
                #[inline(always)]
                |left, right| split(token, mask, ranks, left, right),
            );
        }
    }
}

kernel!(
    #[inline(always)]
    fn compare(_token: Avx2, ranks: &Window, pivot: u8) -> Mask {
        let (pivot, mut bits) = (_mm256_set1_epi8(pivot as i8), [0; 2]);
        for (bits, ranks) in bits.iter_mut().zip(cast::<_, [__m256i; 2]>(*ranks)) {
            *bits = _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_min_epu8(ranks, pivot), pivot));
        }
        cast(bits)
    }
);

kernel!(
    /// Moves the bytes whose bit is set to `right` and counts them. The others go to `left`.
    #[inline(always)]
    pub fn split(
        _token: Avx2,
        mask: &Mask,
        bytes: &Window,
        left: &mut Window,
        right: &mut Window,
    ) -> Place {
        let backwards = _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        let all = u64::from_le_bytes(*mask);
        for (group, &[low, high]) in mask.as_chunks().0.iter().enumerate() {
            let [low, high] = [low, high].map(|bits| 16 * usize::from(bits));
            let middle = load(TABLES.high.as_flattened(), high + low.count_ones() as usize);
            let indices = _mm_or_si128(load(TABLES.low.as_flattened(), low), middle);
            let both = _mm_shuffle_epi8(load(bytes, 16 * group), indices);
            let rights = ones_before(all, 16 * group);
            left[16 * group - rights..][..16].copy_from_slice(&cast::<_, [u8; 16]>(both));
            let both: [u8; 16] = cast(_mm_shuffle_epi8(both, backwards));
            right[rights..][..16].copy_from_slice(&both);
        }
        all.count_ones()
    }
);
