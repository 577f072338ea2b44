//! The kernels for every other CPU: 16-byte shuffles, with their indices from small tables.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32, u16x16, u32x8, u64x2, u64x4};

use super::lanes::{self, ones_before};
use super::steps::{MAX_GROUP_BITS, Mask, Sides, Steps, Window, partition_by_steps};

#[derive(Clone, Copy)]
pub struct Shuffles<S>(pub S);

/// For each width, how 16 symbols move between the packed and the plain form.
struct Packing {
    /// Takes the packed bytes out of two 64-bit lanes.
    gather: [u8; 16],
    /// Gives each 16-bit lane the bytes that hold a pair of symbols.
    spread: [u8; 16],
    /// Multipliers that shift each pair to the top of its lane.
    raise: [u16; 8],
}

static PACKINGS: [Packing; MAX_GROUP_BITS] = {
    let mut all = [const { Packing { gather: [0; _], spread: [0; _], raise: [0; _] } }; _];
    let mut entry = 0;
    while entry < MAX_GROUP_BITS * 16 {
        let (bits, byte) = (entry / 16 + 1, entry % 16);
        let (packing, pair_start) = (&mut all[bits - 1], byte / 2 * 2 * bits);
        packing.gather[byte] = ((byte / bits * 8 + byte % bits) % 16) as u8;
        packing.spread[byte] = (pair_start / 8 + byte % 2) as u8;
        packing.raise[byte / 2] = 1 << (16 - 2 * bits - pair_start % 8);
        entry += 1;
    }
    all
};

impl<S: Simd> Shuffles<S> {
    #[inline(always)]
    fn load(self, bytes: &[u8], at: usize) -> u8x16<S> {
        u8x16::from_slice(self.0, &bytes[at..at + 16])
    }

    #[inline(always)]
    fn twice(self, bytes: &[u8], at: usize) -> u8x32<S> {
        self.load(bytes, at).combine(self.load(bytes, at))
    }

    #[inline(always)]
    fn sum(self, [first, second]: [&[u8; 16]; 2]) -> u8x16<S> {
        self.load(first, 0) + self.load(second, 0)
    }

    /// [`Steps::packer`], given a way to pack each eight indices into the low end of their lane.
    #[inline(always)]
    pub fn packer_with(
        self,
        first_rank: u8,
        bits: usize,
        pack_lanes: impl Fn(u8x32<S>) -> u8x32<S>,
    ) -> impl Fn(&Window, &mut Window) {
        let gather = self.twice(&PACKINGS[bits - 1].gather, 0);
        let bits = bits.min(MAX_GROUP_BITS);
        #[inline(always)]
        move |ranks, output| {
            for half in 0..2 {
                let indices = u8x32::from_slice(self.0, &ranks[half * 32..][..32]) - first_rank;
                let (first, second) = pack_lanes(indices).swizzle_dyn_within_blocks(gather).split();
                first.store_slice(&mut output[half * 4 * bits..][..16]);
                second.store_slice(&mut output[(half * 4 + 2) * bits..][..16]);
            }
        }
    }
}

impl<S: Simd> Steps for Shuffles<S> {
    #[inline(always)]
    fn translator(self, table: &[u8; 256]) -> impl Fn(&Window, &mut Window) {
        #[inline(always)]
        move |bytes, output| {
            for (rank, &byte) in output.iter_mut().zip(bytes) {
                *rank = table[usize::from(byte)];
            }
        }
    }

    #[inline(always)]
    fn partition(self, ranks: &[Window], pivot: u8, masks: &mut [Mask], sides: Sides<'_>) {
        let pivot = u8x32::splat(self.0, pivot);
        partition_by_steps(
            ranks,
            masks,
            sides,
            #[inline(always)]
            |ranks, left, right| {
                let low = u8x32::from_slice(self.0, &ranks[..32]).simd_ge(pivot).to_bitmask();
                let high = u8x32::from_slice(self.0, &ranks[32..]).simd_ge(pivot).to_bitmask();
                let (mask, mut rights) = (low | high << 32, 0);
                for (index, (&eight, bits)) in
                    ranks.as_chunks().0.iter().zip(mask.to_le_bytes()).enumerate()
                {
                    let eight = u64x2::splat(self.0, u64::from_ne_bytes(eight)).to_bytes();
                    let both = eight.swizzle_dyn(self.load(lanes::split(bits), 0)).to_array();
                    left[index * 8 - rights..][..8].copy_from_slice(&both[..8]);
                    right[rights..][..8].copy_from_slice(&both[8..]);
                    rights += bits.count_ones() as usize;
                }
                mask
            },
        );
    }

    #[inline(always)]
    fn merge(self, mask: &Mask, left: &Window, right: &Window, output: &mut Window) {
        for at in [0, 16, 32, 48] {
            let indices = self.sum(lanes::merge([mask[at / 8], mask[at / 8 + 1]]));
            let rights = ones_before(u64::from_le_bytes(*mask), at);
            let from_left = self.load(left, at - rights).swizzle_dyn_precise(!indices);
            let from_right = self.load(right, rights).swizzle_dyn_precise(indices);
            (from_left | from_right).store_slice(&mut output[at..at + 16]);
        }
    }

    #[inline(always)]
    fn merge_symbol(self, mask: &Mask, left: u8, right: &Window, output: &mut Window) {
        // The shuffle zeroes the left lanes; xor on both sides of it turns those into `left`.
        let left = u8x16::splat(self.0, left);
        for at in [0, 16, 32, 48] {
            let indices = self.sum(lanes::merge([mask[at / 8], mask[at / 8 + 1]]));
            let rights = ones_before(u64::from_le_bytes(*mask), at);
            let from_right = (self.load(right, rights) ^ left).swizzle_dyn_precise(indices);
            (from_right ^ left).store_slice(&mut output[at..at + 16]);
        }
    }

    #[inline(always)]
    fn packer(self, first_rank: u8, bits: usize) -> impl Fn(&Window, &mut Window) {
        let shift = bits as u32;
        self.packer_with(
            first_rank,
            bits,
            #[inline(always)]
            move |indices| {
                let lanes: u16x16<S> = indices.bitcast();
                let lanes: u32x8<S> = (lanes & 0xff | lanes >> 8 << shift).bitcast();
                let lanes: u64x4<S> = (lanes & 0xffff | lanes >> 16 << (2 * shift)).bitcast();
                (lanes & 0xffff_ffff | lanes >> 32 << (4 * shift)).to_bytes()
            },
        )
    }

    #[inline(always)]
    fn unpacker(self, bits: usize, symbols: &Window) -> impl Fn(&Window, &mut Window) {
        let packing = &PACKINGS[bits - 1];
        let spread = self.twice(&packing.spread, 0);
        let raise: u16x16<S> = self.twice(bytemuck::cast_slice(&packing.raise), 0).bitcast();
        let rows = [
            self.twice(symbols, 0),
            self.twice(symbols, 16),
            self.twice(symbols, 32),
            self.twice(symbols, 48),
        ];
        let (bits, shift, mask) = (bits.min(MAX_GROUP_BITS), bits as u32, (1u16 << bits) - 1);
        #[inline(always)]
        move |packed, output| {
            for half in 0..2 {
                let bytes = self
                    .load(packed, half * 4 * bits)
                    .combine(self.load(packed, (half * 4 + 2) * bits));
                let pairs = bytes.swizzle_dyn_within_blocks(spread).bitcast::<u16x16<S>>() * raise;
                let indices = (pairs >> (16 - 2 * shift) & mask
                    | pairs >> (8 - shift) & (mask << 8))
                    .to_bytes();
                let mut found = rows[0].swizzle_dyn_within_blocks(indices);
                if bits > 4 {
                    let columns = indices & 15;
                    for (row, &symbols) in rows.iter().enumerate().skip(1) {
                        let in_row = (indices ^ columns).simd_eq(row as u8 * 16);
                        found = in_row.select(symbols.swizzle_dyn_within_blocks(columns), found);
                    }
                }
                found.store_slice(&mut output[half * 32..][..32]);
            }
        }
    }
}
