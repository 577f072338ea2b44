//! Counts the symbols of one piece after another.
//!
//! Counting through memory takes a cycle a byte and would be most of the encoder's time. With
//! AVX-512, the symbols that were common in the last piece are counted in registers instead, and
//! only the rest through memory. The counts are exact either way.

use crate::bits::Histogram;
use crate::simd::SimdLevel;

/// Counts one piece after another, each with the help of what the last one held.
#[derive(Default)]
pub struct Counter {
    #[cfg(target_arch = "x86_64")]
    common: super::avx512::CommonSymbols,
}

impl Counter {
    /// The longest piece that [`Self::count`] takes.
    pub const MAX_PIECE_LEN: usize = 16 << 10;

    #[inline(always)]
    pub fn count(&mut self, piece: &[u8], simd: SimdLevel) -> Histogram {
        let mut counts = Histogram::default();
        match simd.level {
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx512(token) => self.common.count(token, piece, &mut counts),
            _ => counts.count(piece),
        }
        counts
    }
}
