//! The kernels for AVX2. A shuffle there works on each half of a vector, 16 bytes wide, and gives
//! zero for an index with its top bit set.

mod count;
mod partition;

use std::arch::x86_64::*;

use bytemuck::cast;
pub use count::count;
use fearless_simd::{Avx2, SimdInto, kernel};

use super::lanes::{self, ones_before};
use super::shuffle::Shuffles;
use super::steps::{Mask, Sides, Steps, Window};

#[inline(always)]
fn load(bytes: &[u8], at: usize) -> __m128i {
    cast::<[u8; 16], _>(bytes[at..at + 16].try_into().expect("16 bytes"))
}

kernel!(
    /// A table's rows of 16 entries, each but the first of either half xored with the one before.
    #[inline(always)]
    fn row_changes(_token: Avx2, table: &[u8; 256]) -> [__m256i; 16] {
        let mut rows = [_mm256_setzero_si256(); 16];
        for (at, row) in rows.iter_mut().enumerate() {
            let before = if at % 8 == 0 { _mm_setzero_si128() } else { load(table, 16 * at - 16) };
            *row = _mm256_broadcastsi128_si256(_mm_xor_si128(load(table, 16 * at), before));
        }
        rows
    }
);

kernel!(
    /// Looks up bytes below 128 in eight row changes. An index drops by 16 for each and gives zero
    /// once it is negative, so the changes up to its own row add up to that row.
    #[inline(always)]
    fn look_up(_token: Avx2, bytes: __m256i, changes: &[__m256i]) -> __m256i {
        let (mut indices, mut found) = (bytes, _mm256_setzero_si256());
        for &change in changes {
            found = _mm256_xor_si256(found, _mm256_shuffle_epi8(change, indices));
            indices = _mm256_subs_epi8(indices, _mm256_set1_epi8(16));
        }
        found
    }
);

kernel!(
    #[inline(always)]
    fn translate(token: Avx2, bytes: &Window, changes: &[__m256i; 16], output: &mut Window) {
        let halves: [__m256i; 2] = cast(*bytes);
        let (low, high) = changes.split_at(8);
        if _mm256_movemask_epi8(_mm256_or_si256(halves[0], halves[1])) == 0 {
            *output = cast([look_up(token, halves[0], low), look_up(token, halves[1], low)]);
            return;
        }
        for (bytes, output) in halves.into_iter().zip(output.as_chunks_mut::<32>().0) {
            let indices = _mm256_and_si256(bytes, _mm256_set1_epi8(0x7f));
            let (low, high) = (look_up(token, indices, low), look_up(token, indices, high));
            *output = cast(_mm256_blendv_epi8(low, high, bytes));
        }
    }
);

kernel!(
    #[inline(always)]
    fn merge_indices(_token: Avx2, mask: &Mask, at: usize) -> __m128i {
        let [low, high] = lanes::merge([mask[at / 8], mask[at / 8 + 1]]);
        _mm_add_epi8(cast(*low), cast(*high))
    }
);

kernel!(
    /// The 32 merged bytes from `at` on, with zeros for those from the left, and their indices.
    #[inline(always)]
    fn merge_right(token: Avx2, mask: &Mask, right: &Window, at: usize) -> (__m256i, __m256i) {
        let indices =
            _mm256_set_m128i(merge_indices(token, mask, at + 16), merge_indices(token, mask, at));
        let all = u64::from_le_bytes(*mask);
        let (low, high) = (ones_before(all, at), ones_before(all, at + 16));
        let right = _mm256_set_m128i(load(right, high), load(right, low));
        (_mm256_shuffle_epi8(right, indices), indices)
    }
);

kernel!(
    #[inline(always)]
    fn merge(token: Avx2, mask: &Mask, left: &Window, right: &Window, output: &mut Window) {
        for (half, output) in output.as_chunks_mut::<32>().0.iter_mut().enumerate() {
            let (right, indices) = merge_right(token, mask, right, 32 * half);
            let (all, low, high) = (u64::from_le_bytes(*mask), 32 * half, 32 * half + 16);
            let (low, high) = (low - ones_before(all, low), high - ones_before(all, high));
            let left = _mm256_set_m128i(load(left, high), load(left, low));
            let left = _mm256_shuffle_epi8(left, _mm256_xor_si256(indices, _mm256_set1_epi8(-1)));
            *output = cast(_mm256_or_si256(left, right));
        }
    }
);

kernel!(
    #[inline(always)]
    fn merge_symbol(token: Avx2, mask: &Mask, left: u8, right: &Window, output: &mut Window) {
        for (half, output) in output.as_chunks_mut::<32>().0.iter_mut().enumerate() {
            let (right, indices) = merge_right(token, mask, right, 32 * half);
            *output = cast(_mm256_blendv_epi8(right, _mm256_set1_epi8(left as i8), indices));
        }
    }
);

kernel!(
    /// Packs each eight indices of `bits` bits into the low end of a 64-bit lane.
    #[inline(always)]
    fn pack_lanes(_token: Avx2, indices: __m256i, bits: usize) -> __m256i {
        let pairs = _mm256_maddubs_epi16(indices, _mm256_set1_epi16(1 | 0x100 << bits));
        let quads = _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 | 0x1_0000 << (2 * bits)));
        let low = _mm256_and_si256(quads, _mm256_set1_epi64x(u32::MAX.into()));
        let shift = _mm256_set1_epi64x(4 * bits as i64);
        _mm256_or_si256(low, _mm256_sllv_epi64(_mm256_srli_epi64::<32>(quads), shift))
    }
);

impl Steps for Avx2 {
    #[inline(always)]
    fn translator(self, table: &[u8; 256]) -> impl Fn(&Window, &mut Window) {
        let changes = row_changes(self, table);
        #[inline(always)]
        move |bytes, output| translate(self, bytes, &changes, output)
    }

    #[inline(always)]
    fn partition(self, ranks: &[Window], pivot: u8, masks: &mut [Mask], sides: Sides<'_>) {
        partition::partition(self, ranks, pivot, masks, sides);
    }

    #[inline(always)]
    fn merge(self, mask: &Mask, left: &Window, right: &Window, output: &mut Window) {
        merge(self, mask, left, right, output);
    }

    #[inline(always)]
    fn merge_symbol(self, mask: &Mask, left: u8, right: &Window, output: &mut Window) {
        merge_symbol(self, mask, left, right, output);
    }

    #[inline(always)]
    fn packer(self, first_rank: u8, bits: usize) -> impl Fn(&Window, &mut Window) {
        Shuffles(self).packer_with(
            first_rank,
            bits,
            #[inline(always)]
            move |indices| pack_lanes(self, indices.into(), bits).simd_into(self),
        )
    }

    #[inline(always)]
    fn unpacker(self, bits: usize, symbols: &Window) -> impl Fn(&Window, &mut Window) {
        Shuffles(self).unpacker(bits, symbols)
    }
}
