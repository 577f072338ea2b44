//! Counts 16 common symbols in registers, and only the others through memory.
//!
//! For each set of eight symbols, one lookup by a byte's low nibble and one by its high nibble give
//! the symbols that have that nibble, a bit for each. Together they give a one-hot byte. Carry-save
//! adders (Harley and Seal's population count) then add eight such vectors bit by bit, so that only
//! their carries need counting.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_slice};
use fearless_simd::prelude::*;
use fearless_simd::{Avx2, kernel, u8x64};

use super::partition::split;
use crate::bits::Histogram;
use crate::buffer::Buffer;
use crate::codec::huffman::steps::{MAX_PIECE_LEN, Mask, STEP, window_mut};
use crate::simd::prefetch;

const SETS: usize = 2;
/// The registers pay only if they take this many of a whole piece's bytes.
const MIN_COMMON: u32 = MAX_PIECE_LEN as u32 * 3 / 5;
/// Eight vectors.
const ROUND: usize = 4 * STEP;
const MAX_ROUNDS: usize = MAX_PIECE_LEN / ROUND;

/// Up to eight symbols.
#[derive(Clone, Copy, Default)]
struct Set {
    symbols: [u8; 8],
    by_low_nibble: [u8; 16],
    by_high_nibble: [u8; 16],
}

kernel!(
    /// Counts `piece` into `counts`, expecting it to be like the whole piece `before` it.
    pub fn count(
        token: Avx2,
        piece: &[u8],
        before: &Histogram,
        rare: &mut Buffer,
        counts: &mut Histogram,
    ) {
        let Some(sets) = pick(token, before) else { return counts.count(piece) };
        let (rounds, tail) = piece.as_chunks::<ROUND>();
        let mut is_rare = [[0; 8]; MAX_ROUNDS];
        count_sets(token, &sets, rounds, &mut is_rare, counts);
        let (rare, mut rare_len) = (rare.resize(piece.len() + STEP), 0);
        let steps = rounds.as_flattened().as_chunks().0;
        for (mask, step) in cast_slice::<_, Mask>(&is_rare).iter().zip(steps) {
            rare_len +=
                split(token, mask, step, &mut [0; STEP], window_mut(rare, rare_len as usize));
        }
        let rare = &mut rare[..rare_len as usize + tail.len()];
        rare[rare_len as usize..].copy_from_slice(tail);
        counts.count(rare);
    }
);

#[inline(always)]
fn above(token: Avx2, bytes: &[u8; 64], floor: u8) -> u64 {
    u8x64::from_slice(token, bytes).simd_gt(floor).to_bitmask()
}

#[inline(always)]
fn pick(token: Avx2, counts: &Histogram) -> Option<[Set; SETS]> {
    let mut coarse = [0; 256];
    coarse.iter_mut().zip(&counts.0).for_each(|(it, count)| *it = (count / 16).min(255) as u8);
    let quarters = coarse.as_chunks::<64>().0;
    // The lowest floor that few enough symbols are above, bit by bit. No 17 are above 63.
    let mut floor = 63;
    for bit in [32, 16, 8, 4, 2, 1] {
        let mut symbols = 0;
        for quarter in quarters {
            symbols += above(token, quarter, floor - bit).count_ones() as usize;
        }
        floor -= if symbols <= 8 * SETS { bit } else { 0 };
    }
    let (mut sets, mut slot, mut common) = ([Set::default(); SETS], 0, 0);
    for (index, quarter) in quarters.iter().enumerate() {
        let mut picked = above(token, quarter, floor);
        while picked != 0 {
            let symbol = 64 * index + picked.trailing_zeros() as usize;
            let set = &mut sets[slot / 8];
            set.symbols[slot % 8] = symbol as u8;
            set.by_low_nibble[symbol % 16] |= 1 << (slot % 8);
            set.by_high_nibble[symbol / 16] |= 1 << (slot % 8);
            (slot, common, picked) = (slot + 1, common + counts.0[symbol], picked & (picked - 1));
        }
    }
    (common >= MIN_COMMON).then_some(sets)
}

kernel!(
    /// Counts the sets' symbols, and sets a bit in `is_rare` for each byte that is none of them.
    #[inline(always)]
    fn count_sets(
        token: Avx2,
        sets: &[Set; SETS],
        rounds: &[[u8; ROUND]],
        is_rare: &mut [[i32; 8]; MAX_ROUNDS],
        counts: &mut Histogram,
    ) {
        let zero = _mm256_setzero_si256();
        let (mut sums, mut eights) = ([[zero; 3]; SETS], [[zero; MAX_ROUNDS]; SETS]);
        for (index, round) in (0..MAX_ROUNDS).zip(rounds) {
            let mut fours = [[zero; 2]; SETS];
            for (half, steps) in round.as_chunks::<{ 2 * STEP }>().0.iter().enumerate() {
                let mut twos = [[zero; 2]; SETS];
                for (quarter, step) in steps.as_chunks::<STEP>().0.iter().enumerate() {
                    prefetch(token, step.as_ptr().wrapping_add(16 * STEP));
                    let (bytes, mut any): ([__m256i; 2], _) = (cast(*step), [zero; 2]);
                    for (at, set) in sets.iter().enumerate() {
                        let hot = [one_hot(token, set, bytes[0]), one_hot(token, set, bytes[1])];
                        any = [_mm256_or_si256(any[0], hot[0]), _mm256_or_si256(any[1], hot[1])];
                        twos[at][quarter] = add(token, &mut sums[at][0], hot);
                    }
                    for (bits, any) in is_rare[index][4 * half + 2 * quarter..].iter_mut().zip(any)
                    {
                        *bits = _mm256_movemask_epi8(_mm256_cmpeq_epi8(any, zero));
                    }
                }
                for at in 0..SETS {
                    fours[at][half] = add(token, &mut sums[at][1], twos[at]);
                }
            }
            for at in 0..SETS {
                eights[at][index] = add(token, &mut sums[at][2], fours[at]);
            }
        }
        for ((set, [ones, twos, fours]), eights) in sets.iter().zip(sums).zip(&eights) {
            let mut counters = [zero; 8];
            eights[..rounds.len()].iter().for_each(|&bits| count_bits(token, bits, &mut counters));
            let mut low_counters = [zero; 8];
            for bits in [fours, twos, ones] {
                low_counters.iter_mut().for_each(|it| *it = _mm256_add_epi8(*it, *it));
                count_bits(token, bits, &mut low_counters);
            }
            for ((&symbol, high), low) in set.symbols.iter().zip(counters).zip(low_counters) {
                let high = _mm256_slli_epi64::<3>(_mm256_sad_epu8(high, zero));
                let lanes: [u64; 4] = cast(_mm256_add_epi64(high, _mm256_sad_epu8(low, zero)));
                counts.0[usize::from(symbol)] += lanes.iter().sum::<u64>() as u32;
            }
        }
    }
);

kernel!(
    #[inline(always)]
    fn one_hot(_token: Avx2, set: &Set, bytes: __m256i) -> __m256i {
        let look_up = |table: [u8; 16], bytes| {
            let nibbles = _mm256_and_si256(bytes, _mm256_set1_epi8(15));
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(table)), nibbles)
        };
        let by_high = look_up(set.by_high_nibble, _mm256_srli_epi16::<4>(bytes));
        _mm256_and_si256(look_up(set.by_low_nibble, bytes), by_high)
    }
);

kernel!(
    /// Adds two vectors of bits to `sum`, and returns the carries.
    #[inline(always)]
    fn add(_token: Avx2, sum: &mut __m256i, pair: [__m256i; 2]) -> __m256i {
        let either = _mm256_xor_si256(pair[0], pair[1]);
        let both = _mm256_and_si256(pair[0], pair[1]);
        let carries = _mm256_or_si256(both, _mm256_and_si256(either, *sum));
        *sum = _mm256_xor_si256(*sum, either);
        carries
    }
);

kernel!(
    /// Adds each bit of each byte to that byte of the bit's own counter.
    #[inline(always)]
    fn count_bits(_token: Avx2, bits: __m256i, counters: &mut [__m256i; 8]) {
        let mut bits = bits;
        for counter in counters.iter_mut().rev() {
            *counter = _mm256_sub_epi8(*counter, _mm256_cmpgt_epi8(_mm256_setzero_si256(), bits));
            bits = _mm256_add_epi8(bits, bits);
        }
    }
);
