//! A quick test for whether random-looking data repeats itself.

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use crate::bits::load_u64;
use crate::simd::SimdLevel;
use crate::simd::with_simd;

/// Whether some stretch of a few kilobytes comes twice. It samples by content rather than by
/// position, about once in 1,024 bytes, so two copies are sampled at the same places.
pub fn has_repeats(data: &[u8], simd: SimdLevel) -> bool {
    const WINDOW: usize = 64 + 16;
    let mut samples = Vec::with_capacity(data.len() / 512);
    with_simd!(simd, simd => {
        let mut rest = data;
        while let Some(window) = rest.first_chunk::<WINDOW>() {
            let first = u8x64::from_slice(simd, &window[..64]).simd_eq(0x5a);
            let chosen = (first & u8x64::from_slice(simd, &window[1..65]).simd_lt(64)).to_bitmask();
            if chosen != 0 {
                samples.push(load_u64(window, chosen.trailing_zeros() as usize + 2));
            }
            rest = &rest[64..];
        }
    });
    samples.sort_unstable();
    samples.windows(2).any(|pair| pair[0] == pair[1])
}
