//! Finds runs 64 bytes at a time: one vector comparison against the bytes a pixel further on gives
//! a bit mask, and the runs are read off its edges. Bytes inside a run, and bytes far from any,
//! cost next to nothing.

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use super::Width;
use crate::simd::SimdLevel;
use crate::simd::with_simd;

const STEP: usize = 64;
/// A run is its first pixel and at least this many bytes more; shorter ones seldom save anything.
pub const MIN_REPEATS: usize = 3;
/// The fewest that make a run that the format can hold.
pub const FEWEST_REPEATS: usize = 2;

/// Bit n is set if the byte at `at + n` comes again one pixel later.
#[inline(always)]
fn repeats<S: Simd>(simd: S, data: &[u8], at: usize, width: usize) -> u64 {
    if let Some(bytes) = data.get(at..at + STEP + width) {
        let later = u8x64::from_slice(simd, &bytes[width..]);
        return u8x64::from_slice(simd, &bytes[..STEP]).simd_eq(later).to_bitmask();
    }
    let rest = data.get(at..).unwrap_or_default();
    rest.windows(width + 1)
        .rev()
        .fold(0, |mask, pair| mask << 1 | u64::from(pair[0] == pair[width]))
}

/// The bits that start `REPEATS` set bits in a row, given the mask that follows.
#[inline(always)]
fn long_enough<const REPEATS: usize>(mask: u64, next: u64) -> u64 {
    (1..REPEATS).fold(mask, |all, shift| all & (mask >> shift | next << (STEP - shift)))
}

/// How many steps [`RunEdges::scan`] takes at once, so that its list stays in the nearest cache.
const STEPS_PER_SCAN: usize = 64;

/// Lists where runs of a pixel and `REPEATS` bytes start and stop, a stretch of the block at a time.
pub struct RunEdges<const REPEATS: usize> {
    edges: [u32; STEPS_PER_SCAN * STEP + 16],
    scanned: usize,
    /// The start of a run that the last scan did not see the end of.
    open: Option<u32>,
}

impl<const REPEATS: usize> RunEdges<REPEATS> {
    pub fn new() -> Self {
        Self { edges: [0; _], scanned: 0, open: None }
    }

    /// The next runs as (start, end), or `None` when all of `data` has been scanned. Neighbouring
    /// runs can overlap by less than a pixel.
    #[inline(always)]
    pub fn scan<S: Simd>(
        &mut self,
        simd: S,
        data: &[u8],
        width: usize,
    ) -> Option<impl Iterator<Item = (usize, usize)>> {
        if self.scanned >= data.len() {
            return None;
        }
        let end = data.len().min(self.scanned + STEPS_PER_SCAN * STEP);
        self.edges[0] = self.open.unwrap_or(0);
        let mut len = usize::from(self.open.is_some());
        let mut mask = repeats(simd, data, self.scanned, width);
        for at in (self.scanned..end).step_by(STEP) {
            let next = repeats(simd, data, at + STEP, width);
            let inside = long_enough::<REPEATS>(mask, next);
            let mut edges = inside ^ (inside << 1 | len as u64 & 1);
            let (count, mut listed) = (edges.count_ones() as usize, 0);
            // Writing eight whatever the count saves a branch that could not be predicted.
            while listed < count {
                for edge in &mut self.edges[len + listed..][..8] {
                    *edge = at as u32 + edges.trailing_zeros();
                    edges &= edges.wrapping_sub(1);
                }
                listed += 8;
            }
            (len, mask) = (len + count, next);
        }
        self.scanned = end;
        self.open = (len % 2 == 1).then(|| self.edges[len - 1]);
        let runs = self.edges[..len].as_chunks().0.iter();
        Some(runs.map(move |&[start, stop]| (start as usize, stop as usize + REPEATS - 1 + width)))
    }
}

/// The width that suits `data` best, and about how long its payload would be, from a sample.
pub fn estimate(data: &[u8], simd: SimdLevel) -> (Width, usize) {
    // The stride is prime, so that it does not fall in step with rows or records.
    let stride = if data.len() < 32 << 10 { STEP } else { 1021 };
    let mut savings = [0i64; 4];
    with_simd!(simd, simd => {
        for at in (0..data.len()).step_by(stride) {
            for (saving, width) in savings.iter_mut().zip([1, 2, 3, 4]) {
                let inside = long_enough::<MIN_REPEATS>(repeats(simd, data, at, width), u64::MAX);
                // A run that reaches into the sample from outside is paid for elsewhere.
                let starts = inside & !(inside << 1 | 1) & u64::MAX >> (MIN_REPEATS - 1);
                *saving += i64::from(inside.count_ones()) + i64::from(starts.count_ones()) / 2;
            }
        }
    });
    // Wider pixels must be clearly better, since their runs cost more to store.
    let score = |width: &Width| savings[width.bytes() - 1] * (64 - width.bytes() as i64);
    let best = Width::ALL.into_iter().rev().max_by_key(score).expect("there are widths");
    let saved = savings[best.bytes() - 1] as usize * stride / STEP;
    (best, data.len().saturating_sub(saved))
}
