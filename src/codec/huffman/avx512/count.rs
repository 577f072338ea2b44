//! Counts common symbols in registers.
//!
//! For each set of eight symbols, a lookup turns every byte into a one-hot byte. An 8×8 bit
//! transpose then gathers each symbol's bits into one byte, and a population count adds them up:
//! four instructions for eight symbols and 64 bytes.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Avx512, kernel};

use super::look_up;
use crate::bits::Histogram;
use crate::buffer::Buffer;
use crate::codec::huffman::steps::{IDENTITY, STEP, Window, window};
use crate::simd::prefetch;

const MAX_SETS: usize = 8;
/// The slot of every symbol that is counted through memory; no set's lookup has a bit for it.
const RARE: u8 = (MAX_SETS * 8 - 1) as u8;
/// A symbol is worth its share of a set if at least one byte in this many holds it.
const WORTH_A_SLOT: usize = 400;
/// A byte counter gains at most 8 in a step, so it holds this many steps.
const STEPS_PER_ROUND: usize = 31;

/// The symbols that were common in the last piece.
pub struct CommonSymbols {
    slot_of: [u8; 256],
    symbols: [u8; 256 + STEP],
    len: usize,
}

impl Default for CommonSymbols {
    fn default() -> Self {
        Self { slot_of: [RARE; 256], symbols: [0; _], len: 0 }
    }
}

impl CommonSymbols {
    /// Counts `piece` into the empty `counts`, and picks the common symbols for the next piece.
    pub fn count(
        &mut self,
        token: Avx512,
        piece: &[u8],
        rare: &mut Buffer,
        counts: &mut Histogram,
    ) {
        match self.len.div_ceil(8) {
            0 => count_rare(token, piece, counts),
            1 | 2 => count_sets::<2>(token, self, piece, rare, counts),
            3 => count_sets::<3>(token, self, piece, rare, counts),
            4 => count_sets::<4>(token, self, piece, rare, counts),
            5 => count_sets::<5>(token, self, piece, rare, counts),
            6 => count_sets::<6>(token, self, piece, rare, counts),
            _ => count_sets::<MAX_SETS>(token, self, piece, rare, counts),
        }
        pick(token, self, counts, piece.len());
    }
}

kernel!(
    fn count_rare(_token: Avx512, symbols: &[u8], counts: &mut Histogram) {
        counts.count(symbols);
    }
);

kernel!(
    fn count_sets<const SETS: usize>(
        token: Avx512,
        common: &mut CommonSymbols,
        piece: &[u8],
        rare: &mut Buffer,
        counts: &mut Histogram,
    ) {
        let slot_of = cast(common.slot_of);
        let one_hot: [__m512i; SETS] = std::array::from_fn(|set| cast(ONE_HOT[set]));
        let transpose = _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64);
        let (steps, tail) = piece.as_chunks::<STEP>();
        let rare = rare.resize(piece.len() + STEP);
        let mut rare_len = 0;
        // Per set, the byte counters at even and at odd places, widened to 16 bits.
        let mut totals = [[_mm512_setzero_si512(); 2]; SETS];
        for round in steps.chunks(STEPS_PER_ROUND) {
            let mut counters = [_mm512_setzero_si512(); SETS];
            for step in round {
                prefetch(token, step.as_ptr().wrapping_add(32 * STEP));
                let bytes = cast(*step);
                let slots = look_up(token, bytes, slot_of);
                for (counter, &one_hot) in counters.iter_mut().zip(&one_hot) {
                    let bits = _mm512_permutexvar_epi8(slots, one_hot);
                    let by_symbol = _mm512_gf2p8affine_epi64_epi8::<0>(transpose, bits);
                    *counter = _mm512_add_epi8(*counter, _mm512_popcnt_epi8(by_symbol));
                }
                let is_rare = _mm512_cmpeq_epi8_mask(slots, _mm512_set1_epi8(RARE as i8));
                let packed: Window = cast(_mm512_mask_compress_epi8(bytes, is_rare, bytes));
                rare[rare_len..rare_len + STEP].copy_from_slice(&packed);
                rare_len += is_rare.count_ones() as usize;
            }
            for ([even, odd], counter) in totals.iter_mut().zip(counters) {
                *even = _mm512_add_epi16(*even, _mm512_and_si512(counter, _mm512_set1_epi16(0xff)));
                *odd = _mm512_add_epi16(*odd, _mm512_srli_epi16::<8>(counter));
            }
        }
        for (symbols, totals) in common.symbols[..common.len].chunks(8).zip(totals) {
            // A piece is shorter than 2^16, so adding whole lanes carries nothing between sums.
            let sums = [_mm512_reduce_add_epi64(totals[0]), _mm512_reduce_add_epi64(totals[1])];
            for (place, &symbol) in symbols.iter().enumerate() {
                counts.0[usize::from(symbol)] = (sums[place % 2] >> (place / 2 * 16)) as u16 as u32;
            }
        }
        rare[rare_len..][..tail.len()].copy_from_slice(tail);
        count_rare(token, &rare[..rare_len + tail.len()], counts);
    }
);

static ONE_HOT: [Window; MAX_SETS] = {
    let mut tables = [[0; STEP]; MAX_SETS];
    let mut slot = 0;
    while slot < RARE as usize {
        tables[slot / 8][slot] = 1 << (slot % 8);
        slot += 1;
    }
    tables
};

kernel!(
    fn pick(_token: Avx512, common: &mut CommonSymbols, counts: &Histogram, total: usize) {
        let counts: [__m512i; 16] = cast(counts.0);
        let mut threshold = total / WORTH_A_SLOT + 1;
        let masks: [u64; 4] = loop {
            let floor = _mm512_set1_epi32(threshold as i32);
            let mut masks = [0u16; 16];
            for (mask, &counts) in masks.iter_mut().zip(&counts) {
                *mask = _mm512_cmpge_epu32_mask(counts, floor);
            }
            let masks: [u64; 4] = cast(masks);
            if masks.iter().map(|mask| mask.count_ones()).sum::<u32>() <= RARE.into() {
                break masks;
            }
            threshold += threshold / 4 + 1;
        };
        common.len = 0;
        let quarters =
            common.slot_of.as_chunks_mut::<STEP>().0.iter_mut().zip(IDENTITY.as_chunks::<STEP>().0);
        for ((slots, &symbols), mask) in quarters.zip(masks) {
            let next_slots = window(&IDENTITY, common.len);
            *slots = cast(_mm512_mask_expand_epi8(
                _mm512_set1_epi8(RARE as i8),
                mask,
                cast(*next_slots),
            ));
            let picked: Window = cast(_mm512_maskz_compress_epi8(mask, cast(symbols)));
            common.symbols[common.len..][..STEP].copy_from_slice(&picked);
            common.len += mask.count_ones() as usize;
        }
    }
);
