//! Follows a signal's loudness: each short group stores as they are those low bits that are noise
//! at its level, so that the high parts of all groups look alike.

use fearless_simd::prelude::*;
use fearless_simd::{u64x4, u64x8};

use super::form::Form;
use super::leaves::write_bits;
use crate::bits::{BitReader, MAX_BITS, bit_len, load_u64};
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::with_simd;
use crate::transform::column::context::{Reader, Writer};

const GROUP_LEN: usize = 64;

impl Writer<'_> {
    pub(super) fn split(&mut self, values: &mut [u64], output: &mut Buffer) {
        output.push(Form::Split.to_byte());
        let simd = self.coder.simd();
        let level = |group: &[u64]| match group.iter().sum::<u64>() {
            0 => 0,
            sum => 1 + u64::from(bit_len(sum / group.len() as u64).saturating_sub(3)),
        };
        let mut levels = Vec::with_capacity(values.len().div_ceil(GROUP_LEN));
        with_simd!(simd, _ => for group in values.chunks(GROUP_LEN) {
            levels.push(level(group));
        });
        self.nested(&mut levels.clone(), 2, output);
        let (mut kept, max_bits) = (0, GROUP_LEN * levels.iter().sum::<u64>() as usize);
        with_simd!(simd, _ => write_bits(output, max_bits, #[inline(always)] |bits| {
            for (&level, start) in levels.iter().zip((0..).step_by(GROUP_LEN)).filter(|it| *it.0 > 0) {
                let (low_bits, len) = (level as u32 - 1, GROUP_LEN.min(values.len() - start));
                let (group, mask) = (&mut values[start..start + len], (1 << low_bits) - 1);
                let (fours, rest) = group.split_at(if 4 * low_bits <= MAX_BITS { len / 4 * 4 } else { 0 });
                for four in fours.as_chunks::<4>().0 {
                    bits.write(four.iter().rev().fold(0, |all, it| all << low_bits | it & mask), 4 * low_bits);
                }
                rest.iter().for_each(|&value| bits.write(value & mask, low_bits));
                group.iter_mut().for_each(|value| *value >>= low_bits);
                if kept < start {
                    values.copy_within(start..start + len, kept);
                }
                kept += len;
            }
        }));
        self.plain(&mut values[..kept], 2, output);
    }
}

impl Reader<'_> {
    pub(super) fn read_split(
        &mut self,
        values: &mut [u64],
        depth: usize,
    ) -> Result<(), DecodeError> {
        let levels = self.parameters(values.len().div_ceil(GROUP_LEN), depth)?;
        if levels.iter().any(|&level| level > MAX_BITS.into()) {
            return Err(Defect::Field.into());
        }
        let (mut count, mut bit_count) = (0, 0);
        for (group, &level) in values.chunks(GROUP_LEN).zip(&levels[..]).filter(|it| *it.1 > 0) {
            count += group.len();
            bit_count += group.len() * (level as usize - 1);
        }
        // The bits are read with whatever follows them, so that a word can be loaded anywhere.
        let mut lows = self.input.rest();
        self.input.take(bit_count.div_ceil(8))?;
        // The high parts wait at the end of `values`, so nested splits take no more memory. No group
        // reaches those of a later one.
        let mut next = values.len() - count;
        self.read_into(&mut values[next..], depth)?;
        with_simd!(self.coder.simd(), simd => {
            let mut highs = [0; GROUP_LEN];
            for (&level, start) in levels.iter().zip((0..).step_by(GROUP_LEN)) {
                let group = start..values.len().min(start + GROUP_LEN);
                let Some(low_bits) = (level as usize).checked_sub(1) else {
                    values[group].fill(0);
                    continue;
                };
                match values[next..].first_chunk() {
                    Some(whole) => highs = *whole,
                    None => highs[..group.len()].copy_from_slice(&values[next..]),
                }
                next += group.len();
                let group = &mut values[group];
                join(simd, &highs, lows, low_bits, group);
                lows = &lows[group.len() * low_bits / 8..];
            }
        });
        Ok(())
    }
}

/// Fills a group from its high parts and from the fields of `width` bits that `lows` starts with.
#[inline(always)]
fn join<S: Simd>(simd: S, highs: &[u64], lows: &[u8], width: usize, group: &mut [u64]) {
    // Eight fields are whole bytes. Each four of them fit one word, even after half a byte.
    const WIDEST_FOUR: usize = 15;
    if group.len() < GROUP_LEN || width > WIDEST_FOUR || lows.len() < 8 * width + 8 {
        let mut bits = BitReader::new(lows);
        for (value, high) in group.iter_mut().zip(highs) {
            *value = high << width | bits.read(width as u32);
        }
        return;
    }
    let shifts = [0, 1, 2, 3, 0, 1, 2, 3].map(|at| (at * width) as u64);
    let shifts = u64x8::from_slice(simd, &shifts);
    for (index, (eight, highs)) in group.chunks_exact_mut(8).zip(highs.chunks_exact(8)).enumerate()
    {
        let first = load_u64(lows, index * width);
        let second = load_u64(lows, index * width + width / 2) >> (width % 2 * 4);
        let words = u64x4::splat(simd, first).combine(u64x4::splat(simd, second));
        let lows = words >> shifts & ((1 << width) - 1);
        (u64x8::from_slice(simd, highs) << width as u32 | lows).store_slice(eight);
    }
}
