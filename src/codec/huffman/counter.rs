//! Counts the symbols of one piece after another.
//!
//! Counting through memory takes a cycle a byte and would be most of the encoder's time. With
//! AVX2 or AVX-512, the common symbols are counted in registers instead, and only the rest through
//! memory. The counts are exact either way.

use crate::bits::Histogram;
use crate::simd::SimdLevel;

/// Counts one piece after another, each with the help of what the last one held.
#[derive(Default)]
pub struct Counter {
    #[cfg(target_arch = "x86_64")]
    common: super::avx512::CommonSymbols,
    /// The bytes of a piece that are left to count through memory.
    #[cfg(target_arch = "x86_64")]
    rare: crate::buffer::Buffer,
}

impl Counter {
    /// `piece` is at most [`super::steps::MAX_PIECE_LEN`] long. `before` has the counts of the
    /// piece before it in its stream, and changes only the speed.
    #[inline(always)]
    pub fn count(
        &mut self,
        piece: &[u8],
        before: Option<&Histogram>,
        simd: SimdLevel,
    ) -> Histogram {
        let mut counts = Histogram::default();
        match (simd.level, before) {
            #[cfg(target_arch = "x86_64")]
            (fearless_simd::Level::Avx512(token), _) => {
                self.common.count(token, piece, &mut self.rare, &mut counts)
            }
            #[cfg(target_arch = "x86_64")]
            (fearless_simd::Level::Avx2(token), Some(before)) => {
                super::avx2::count(token, piece, before, &mut self.rare, &mut counts)
            }
            _ => counts.count(piece),
        }
        counts
    }
}
