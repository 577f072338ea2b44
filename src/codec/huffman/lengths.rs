//! A code, as the length of each symbol's codeword.

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use super::steps::{IDENTITY, MAX_GROUP_BITS, STEP, window};
use crate::bits::Histogram;
use crate::simd::SimdLevel;
use crate::simd::with_simd;

/// No optimal code for a segment is deeper than this, so lengths never need limiting: a tree of
/// depth 25 weighs at least the 27th Fibonacci number, 196,418.
pub const MAX_CODE_LEN: usize = 24;

/// A complete prefix code for two or more symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeLengths {
    /// Zero for symbols that have no codeword.
    pub of_symbol: [u8; 256],
}

/// A code's symbols by rising length, and by rising value within each length.
pub struct CanonicalOrder {
    /// With room to load or store a whole vector at any place.
    pub symbols: [u8; 256 + STEP],
    /// The symbols of length `n` are those from `starts[n]` up to `starts[n + 1]`.
    /// The lengths past the longest, as far as a group reaches, have none.
    pub starts: [u16; MAX_CODE_LEN + MAX_GROUP_BITS + 2],
    pub longest: usize,
}

impl CodeLengths {
    /// The length of all codewords for symbols with these counts.
    pub fn total_bits(&self, counts: &Histogram) -> usize {
        let bits = self.of_symbol.iter().zip(&counts.0).map(|(&len, count)| u32::from(len) * count);
        bits.sum::<u32>() as usize
    }

    pub fn canonical_order(&self, simd: SimdLevel) -> CanonicalOrder {
        let mut order = CanonicalOrder { symbols: [0; _], starts: [0; _], longest: 0 };
        let mut found = 0;
        with_simd!(simd, simd => {
            order.longest = self.of_symbol.iter().fold(0, |longest, &len| len.max(longest)).into();
            for len in 1..=order.longest {
                for first in (0..256).step_by(STEP) {
                    let has_len = u8x64::from_slice(simd, window(&self.of_symbol, first)).simd_eq(len as u8);
                    let symbols = u8x64::from_slice(simd, window(&IDENTITY, first)).compress(has_len);
                    symbols.store_slice(&mut order.symbols[found..][..STEP]);
                    found += has_len.to_bitmask().count_ones() as usize;
                }
                order.starts[len + 1] = found as u16;
            }
        });
        order.starts[order.longest + 1..].fill(found as u16);
        order
    }
}

impl CanonicalOrder {
    #[inline]
    pub fn of_length(&self, len: usize) -> &[u8] {
        &self.symbols[self.starts[len].into()..self.starts[len + 1].into()]
    }
}
