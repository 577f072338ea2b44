//! The pivot layout's loops, written once over a step of 64 symbols.
//!
//! A step works on fixed-size windows, so each costs one bounds check per list and none per symbol.
//! Lists have a step of slack; what a step makes of that slack is never kept.

use fearless_simd::Simd;

use super::shuffle::Shuffles;
use super::steps::{Mask, Place, STEP, Sides, Steps, Window, window, window_mut};
use crate::bits::load_padded;
use crate::simd::{SimdLevel, prefetch_plain, with_simd};

/// A level's token, which knows the best steps for that level.
trait Token: Simd {
    #[inline(always)]
    fn steps(self) -> impl Steps {
        Shuffles(self)
    }
}

impl Token for fearless_simd::Fallback {}
#[cfg(target_arch = "aarch64")]
impl Token for fearless_simd::Neon {}
#[cfg(target_arch = "x86_64")]
impl Token for fearless_simd::Sse4_2 {}

#[cfg(target_arch = "x86_64")]
impl Token for fearless_simd::Avx2 {
    #[inline(always)]
    fn steps(self) -> impl Steps {
        self
    }
}

#[cfg(target_arch = "x86_64")]
impl Token for fearless_simd::Avx512 {
    #[inline(always)]
    fn steps(self) -> impl Steps {
        self
    }
}

#[inline(always)]
fn ones(mask: &Mask) -> Place {
    u64::from_le_bytes(*mask).count_ones()
}

/// Has `run` fill `output` in whole steps, each from the next `stride` bytes of `input`, of which it
/// sees `seen`. The steps that would overrun either slice work on copies.
#[inline(always)]
fn fill_by_steps(
    input: &[u8],
    (stride, seen): (usize, usize),
    output: &mut [u8],
    mut run: impl FnMut(&[u8], &mut [Window]),
) {
    let mut whole = output.len() / STEP;
    if whole * stride + seen > input.len() + stride {
        whole = (input.len() + stride).saturating_sub(seen) / stride;
    }
    let (head, tail) = output.split_at_mut(whole * STEP);
    run(input, head.as_chunks_mut().0);
    if !tail.is_empty() {
        // Less than a window of input is left, or less than a step of output.
        let (mut source, mut target) = ([0; 2 * STEP], [[0; STEP]; STEP / 8]);
        let rest = &input[whole * stride..];
        let rest = &rest[..rest.len().min(STEP)];
        source[..rest.len()].copy_from_slice(rest);
        run(&source, &mut target[..tail.len().div_ceil(STEP)]);
        tail.copy_from_slice(&target.as_flattened()[..tail.len()]);
    }
}

pub fn translate(simd: SimdLevel, bytes: &[u8], table: &[u8; 256], output: &mut [u8]) {
    fill_by_steps(bytes, (STEP, STEP), &mut output[..bytes.len()], |bytes, output| {
        with_simd!(simd, token => {
            let translate = token.steps().translator(table);
            for (bytes, output) in bytes.as_chunks().0.iter().zip(output) {
                translate(bytes, output);
            }
        })
    });
}

/// Splits whole steps of `ranks` and writes their bitmap. Without a `left`, that side is dropped.
pub fn partition(
    simd: SimdLevel,
    ranks: &[u8],
    pivot: u8,
    bitmap: &mut [u8],
    left: Option<&mut [u8]>,
    right: &mut [u8],
) {
    let (ranks, masks) = (ranks.as_chunks().0, bitmap.as_chunks_mut().0);
    // Each case is compiled by itself, so that no step asks whether there is a left.
    match left {
        Some(left) => with_simd!(simd, token => {
            token.steps().partition(ranks, pivot, masks, Sides::new(Some(left), right))
        }),
        None => with_simd!(simd, token => {
            token.steps().partition(ranks, pivot, masks, Sides::new(None, right))
        }),
    }
}

/// Packs whole steps of `ranks`.
pub fn pack(simd: SimdLevel, ranks: &[u8], first_rank: u8, bits: usize, output: &mut [u8]) {
    let ranks = ranks.as_chunks().0;
    with_simd!(simd, token => {
        let (pack, output, stride) = (token.steps().packer(first_rank, bits), &mut *output, bits * 8);
        for (index, ranks) in ranks.iter().enumerate() {
            pack(ranks, window_mut(output, index * stride));
        }
    });
}

pub fn unpack(simd: SimdLevel, packed: &[u8], bits: usize, symbols: &Window, output: &mut [u8]) {
    fill_by_steps(packed, (bits * 8, STEP), output, |packed, output| {
        with_simd!(simd, token => {
            let (unpack, packed, stride) = (token.steps().unpacker(bits, symbols), packed, bits * 8);
            for (index, output) in output.iter_mut().enumerate() {
                prefetch_plain(packed.as_ptr().wrapping_add(index * stride + 16 * STEP));
                unpack(window(packed, index * stride), output);
            }
        })
    });
}

/// How many of the first `len` bits of `bitmap` are set. Bytes may follow them.
pub fn count_ones(simd: SimdLevel, bitmap: &[u8], len: usize) -> usize {
    let (words, rest) = bitmap.split_at(len / 64 * 8);
    let last = load_padded(rest);
    with_simd!(simd, _ => {
        let mut ones = (last & ((1 << (len % 64)) - 1)).count_ones() as usize;
        for word in words.as_chunks().0 {
            ones += u64::from_le_bytes(*word).count_ones() as usize;
        }
        ones
    })
}

/// Merges the lists at the front of `children` and at `right_at`.
pub fn merge(simd: SimdLevel, bitmap: &[u8], children: &[u8], right_at: usize, output: &mut [u8]) {
    let mut places = (0, right_at as Place);
    fill_by_steps(bitmap, (8, 8), output, |bitmap, output| {
        places = with_simd!(simd, token => {
            let (children, (mut left_at, mut right_at)): (_, (Place, Place)) = (children, places);
            for (mask, output) in bitmap.as_chunks().0.iter().zip(output) {
                let left = window(children, left_at as usize);
                token.steps().merge(mask, left, window(children, right_at as usize), output);
                let from_right = ones(mask);
                left_at += STEP as Place - from_right;
                right_at += from_right;
            }
            (left_at, right_at)
        })
    });
}

/// [`merge`], when all on the left is one symbol.
pub fn merge_symbol(simd: SimdLevel, bitmap: &[u8], left: u8, right: &[u8], output: &mut [u8]) {
    let mut place = 0;
    fill_by_steps(bitmap, (8, 8), output, |bitmap, output| {
        place = with_simd!(simd, token => {
            let (left, right, mut right_at): (_, _, Place) = (left, right, place);
            for (mask, output) in bitmap.as_chunks().0.iter().zip(output) {
                token.steps().merge_symbol(mask, left, window(right, right_at as usize), output);
                right_at += ones(mask);
            }
            right_at
        })
    });
}
