//! The pivot layout's loops, written once over a step of 64 symbols.
//!
//! A step works on fixed-size windows, so each costs one bounds check per list and none per symbol.
//! Lists have a step of slack; what a step makes of that slack is never kept.

use super::steps::{STEP, Steps, Window, window};
use crate::simd::{SimdLevel, with_simd};

/// Runs `$body` with `$steps` as the best [`Steps`] for `$level`.
macro_rules! with_steps {
    ($level:expr, $steps:ident => $body:expr) => {
        with_simd!($level, simd => match fearless_simd::Simd::level(simd) {
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx512($steps) => $body,
            _ => {
                let $steps = super::shuffle::Shuffles(simd);
                $body
            }
        })
    };
}

#[inline(always)]
fn window_mut(bytes: &mut [u8], at: usize) -> &mut Window {
    (&mut bytes[at..at + STEP]).try_into().expect("a step of bytes")
}

/// The `N` bytes at `at`, with zeros for any past the end.
#[inline(always)]
fn padded<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    let rest = bytes.get(at..).unwrap_or_default();
    rest.first_chunk().copied().unwrap_or_else(|| {
        let mut window = [0; N];
        window[..rest.len()].copy_from_slice(rest);
        window
    })
}

/// Fills `output` a step at a time, each step from the next `stride` bytes of `input`, of which it
/// sees `N`. The steps that would overrun either slice work on copies.
#[inline(always)]
fn fill_by_steps<const N: usize>(
    mut input: &[u8],
    stride: usize,
    mut output: &mut [u8],
    mut step: impl FnMut(&[u8; N], &mut Window),
) {
    let stride = stride.min(N);
    while let (Some(source), true) = (input.first_chunk(), output.len() >= STEP) {
        let (target, rest) = output.split_first_chunk_mut().expect("a step of bytes");
        step(source, target);
        (input, output) = (&input[stride..], rest);
    }
    for (index, target) in output.chunks_mut(STEP).enumerate() {
        let mut whole = [0; STEP];
        step(&padded(input, index * stride), &mut whole);
        target.copy_from_slice(&whole[..target.len()]);
    }
}

pub fn translate(simd: SimdLevel, bytes: &[u8], table: &[u8; 256], output: &mut [u8]) {
    let output = &mut output[..bytes.len()];
    with_steps!(simd, steps => translate_with(steps, bytes, table, output));
}

#[inline(always)]
fn translate_with(steps: impl Steps, bytes: &[u8], table: &[u8; 256], output: &mut [u8]) {
    let table = *table;
    fill_by_steps(
        bytes,
        STEP,
        output,
        #[inline(always)]
        |bytes, output| steps.translate(bytes, &table, output),
    );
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
    match left {
        Some(left) => {
            with_steps!(simd, steps => partition_with(steps, ranks, pivot, bitmap, Some(left), right))
        }
        None => {
            with_steps!(simd, steps => partition_with(steps, ranks, pivot, bitmap, None, right))
        }
    }
}

#[inline(always)]
fn partition_with(
    steps: impl Steps,
    ranks: &[u8],
    pivot: u8,
    bitmap: &mut [u8],
    mut left: Option<&mut [u8]>,
    mut right: &mut [u8],
) {
    for (ranks, mask_bytes) in ranks.as_chunks().0.iter().zip(bitmap.as_chunks_mut().0) {
        let left_window = left.as_deref_mut().map(|left| window_mut(left, 0));
        let mask = steps.partition(ranks, pivot, left_window, window_mut(right, 0));
        *mask_bytes = mask.to_le_bytes();
        let went_right = mask.count_ones() as usize;
        left = left.map(|left| &mut left[STEP - went_right..]);
        right = &mut right[went_right..];
    }
}

pub fn pack(
    simd: SimdLevel,
    ranks: &[u8],
    len: usize,
    first_rank: u8,
    bits: usize,
    output: &mut [u8],
) {
    let ranks = ranks[..len.next_multiple_of(STEP)].as_chunks().0;
    with_steps!(simd, steps => {
        let pack = steps.packer(first_rank, bits);
        for (index, ranks) in ranks.iter().enumerate() {
            pack(ranks, window_mut(output, index * bits * 8));
        }
    });
}

pub fn unpack(simd: SimdLevel, packed: &[u8], bits: usize, symbols: &Window, output: &mut [u8]) {
    with_steps!(simd, steps => {
        let unpack = steps.unpacker(bits, symbols);
        fill_by_steps(packed, bits * 8, output, #[inline(always)] |packed, output| unpack(packed, output));
    });
}

/// How many of the first `len` bits of `bitmap` are set.
pub fn count_ones(simd: SimdLevel, bitmap: &[u8], len: usize) -> usize {
    let words = bitmap[..len / 64 * 8].as_chunks().0;
    let last = u64::from_le_bytes(padded(bitmap, words.len() * 8)) & ((1 << (len % 64)) - 1);
    with_simd!(simd, _ => {
        let mut ones = last.count_ones() as usize;
        for word in words {
            ones += u64::from_le_bytes(*word).count_ones() as usize;
        }
        ones
    })
}

/// The left side of a merge.
pub enum Child<'a> {
    Symbol(u8),
    List(&'a [u8]),
}

pub fn merge(simd: SimdLevel, bitmap: &[u8], left: Child<'_>, right: &[u8], output: &mut [u8]) {
    match left {
        Child::Symbol(left) => with_steps!(simd, steps => {
            let mut right = right;
            fill_by_steps(bitmap, 8, output, #[inline(always)] |mask, output| {
                let mask = u64::from_le_bytes(*mask);
                steps.merge_symbol(mask, left, window(right, 0), output);
                right = &right[mask.count_ones() as usize..];
            });
        }),
        Child::List(left) => with_steps!(simd, steps => {
            let (mut left, mut right) = (left, right);
            fill_by_steps(bitmap, 8, output, #[inline(always)] |mask, output| {
                let mask = u64::from_le_bytes(*mask);
                steps.merge(mask, window(left, 0), window(right, 0), output);
                let from_right = mask.count_ones() as usize;
                (left, right) = (&left[STEP - from_right..], &right[from_right..]);
            });
        }),
    }
}
