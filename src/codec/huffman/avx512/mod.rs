//! The kernels for AVX-512 with VBMI2, where one instruction splits or merges 64 bytes.

mod count;

use std::arch::x86_64::*;

use bytemuck::cast;
pub use count::CommonSymbols;
use fearless_simd::{Avx512, kernel};

use super::steps::{MAX_GROUP_BITS, Mask, STEP, Sides, Steps, Window, partition_by_steps};
use crate::simd::prefetch;

/// For each width, the vectors that move bytes and bits between the packed and the plain form.
/// Eight symbols are one 64-bit lane when plain, and `bits` bytes when packed.
struct Packing {
    gather: Window,
    spread: Window,
    bit_offsets: Window,
    /// Repeats a group's symbols, so that the bits above an index need no masking.
    repeat: Window,
}

static PACKINGS: [Packing; MAX_GROUP_BITS] = {
    let mut all =
        [const { Packing { gather: [0; _], spread: [0; _], bit_offsets: [0; _], repeat: [0; _] } };
            _];
    let mut entry = 0;
    while entry < MAX_GROUP_BITS * STEP {
        let (bits, byte) = (entry / STEP + 1, entry % STEP);
        let packing = &mut all[bits - 1];
        packing.gather[byte] = (byte / bits * 8 + byte % bits) as u8;
        packing.spread[byte] = (byte / 8 * bits + byte % 8) as u8;
        packing.bit_offsets[byte] = (byte % 8 * bits) as u8;
        packing.repeat[byte] = (byte % (1 << bits)) as u8;
        entry += 1;
    }
    all
};

kernel!(
    #[inline(always)]
    fn look_up(_token: Avx512, bytes: __m512i, table: [__m512i; 4]) -> __m512i {
        let low = _mm512_permutex2var_epi8(table[0], bytes, table[1]);
        let high = _mm512_permutex2var_epi8(table[2], bytes, table[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high)
    }
);

kernel!(
    #[inline(always)]
    fn compare(_token: Avx512, ranks: __m512i, pivot: u8) -> u64 {
        _mm512_cmpge_epu8_mask(ranks, _mm512_set1_epi8(pivot as i8))
    }
);

kernel!(
    #[inline(always)]
    fn compress(_token: Avx512, bytes: __m512i, mask: u64) -> __m512i {
        // Merging into the source avoids the false dependency that the zeroing form has on Zen.
        _mm512_mask_compress_epi8(bytes, mask, bytes)
    }
);

kernel!(
    #[inline(always)]
    fn expand(_token: Avx512, background: __m512i, mask: u64, packed: __m512i) -> __m512i {
        _mm512_mask_expand_epi8(background, mask, packed)
    }
);

kernel!(
    #[inline(always)]
    fn pack(
        _token: Avx512,
        ranks: __m512i,
        first_rank: u8,
        bits: usize,
        gather: __m512i,
    ) -> __m512i {
        let indices = _mm512_sub_epi8(ranks, _mm512_set1_epi8(first_rank as i8));
        let pairs = _mm512_maddubs_epi16(indices, _mm512_set1_epi16(1 | 0x100 << bits));
        let quads = _mm512_madd_epi16(pairs, _mm512_set1_epi32(1 | 0x1_0000 << (2 * bits)));
        let low = _mm512_and_si512(quads, _mm512_set1_epi64(u32::MAX.into()));
        let high =
            _mm512_sllv_epi64(_mm512_srli_epi64::<32>(quads), _mm512_set1_epi64(4 * bits as i64));
        _mm512_permutexvar_epi8(gather, _mm512_or_si512(low, high))
    }
);

kernel!(
    #[inline(always)]
    fn permute(_token: Avx512, bytes: __m512i, indices: __m512i) -> __m512i {
        _mm512_permutexvar_epi8(indices, bytes)
    }
);

kernel!(
    #[inline(always)]
    fn bytes_at_bits(_token: Avx512, lanes: __m512i, bit_offsets: __m512i) -> __m512i {
        _mm512_multishift_epi64_epi8(bit_offsets, lanes)
    }
);

impl Steps for Avx512 {
    #[inline(always)]
    fn translator(self, table: &[u8; 256]) -> impl Fn(&Window, &mut Window) {
        let table = cast(*table);
        #[inline(always)]
        move |bytes, output| *output = cast(look_up(self, cast(*bytes), table))
    }

    #[inline(always)]
    fn partition(self, ranks: &[Window], pivot: u8, masks: &mut [Mask], sides: Sides<'_>) {
        partition_by_steps(
            ranks,
            masks,
            sides,
            #[inline(always)]
            |ranks, left, right| {
                let ranks = cast(*ranks);
                let mask = compare(self, ranks, pivot);
                (*left, *right) =
                    (cast(compress(self, ranks, !mask)), cast(compress(self, ranks, mask)));
                mask
            },
        );
    }

    #[inline(always)]
    fn merge(self, mask: &Mask, left: &Window, right: &Window, output: &mut Window) {
        // Three streams at once outrun the hardware's own prefetching.
        for list in [left, right, &*output] {
            prefetch(self, list.as_ptr().wrapping_add(6 * STEP));
        }
        let mask = u64::from_le_bytes(*mask);
        let left = expand(self, cast(*left), !mask, cast(*left));
        *output = cast(expand(self, left, mask, cast(*right)));
    }

    #[inline(always)]
    fn merge_symbol(self, mask: &Mask, left: u8, right: &Window, output: &mut Window) {
        *output = cast(expand(self, cast([left; STEP]), u64::from_le_bytes(*mask), cast(*right)));
    }

    #[inline(always)]
    fn packer(self, first_rank: u8, bits: usize) -> impl Fn(&Window, &mut Window) {
        let gather = cast(PACKINGS[bits - 1].gather);
        #[inline(always)]
        move |ranks, output| *output = cast(pack(self, cast(*ranks), first_rank, bits, gather))
    }

    #[inline(always)]
    fn unpacker(self, bits: usize, symbols: &Window) -> impl Fn(&Window, &mut Window) {
        let packing = &PACKINGS[bits - 1];
        let (spread, bit_offsets) = (cast(packing.spread), cast(packing.bit_offsets));
        let symbols = permute(self, cast(*symbols), cast(packing.repeat));
        #[inline(always)]
        move |packed, output| {
            let indices = bytes_at_bits(self, permute(self, cast(*packed), spread), bit_offsets);
            *output = cast(permute(self, symbols, indices));
        }
    }
}
