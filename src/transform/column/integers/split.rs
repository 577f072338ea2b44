//! The two steps for sound and other sampled signals, in both directions.
//!
//! *Linear* prediction, as in FLAC, gives each frame the filter that best predicts it from the
//! numbers before. *Split* follows a signal's loudness: each short group stores as they are those
//! low bits that are noise at its level, so that the high parts of all groups look alike.

use super::form::{FRAME_LEN, Form, bit_len, unzigzag, zigzag};
use super::leaves::{read_bits, write_bits};
use super::lpc::{self, MAX_ORDER, PRECISION};
use crate::bits::MAX_BITS;
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::with_simd;
use crate::transform::column::context::{Effort, Reader, Writer};

/// Each weight more costs the decoder a multiplication for every number.
const QUICK_ORDER: usize = 4;
const GROUP_LEN: usize = 64;
/// The most low bits that are zero in all of a frame.
const MAX_SHIFT: u32 = 32;

/// What a frame's numbers are predicted with.
struct Filter<'a> {
    /// The first is for the number just before.
    weights: &'a [u64],
    shift: u32,
}

impl Filter<'_> {
    /// Half of the unit that predictions are rounded to.
    #[inline(always)]
    fn half(&self) -> u64 {
        1 << (PRECISION + self.shift - 1)
    }

    /// Replaces a frame's residuals with its numbers. `ORDER` is at least the number of weights.
    #[inline(always)]
    fn restore<const ORDER: usize>(&self, values: &mut [u64], start: usize) {
        let weights: [u64; ORDER] =
            std::array::from_fn(|at| self.weights.get(at).copied().unwrap_or(0));
        let mut before: [u64; ORDER] =
            std::array::from_fn(|back| start.checked_sub(back + 1).map_or(0, |at| values[at]));
        for value in &mut values[start..] {
            // The newest number comes last, so the rest of the sum need not wait for it.
            let terms = weights.iter().zip(&before).rev();
            let known = (unzigzag(*value) << (PRECISION + self.shift)).wrapping_add(self.half());
            let sum =
                terms.fold(known, |sum, (weight, it)| sum.wrapping_add(weight.wrapping_mul(*it)));
            *value = (sum as i64 >> PRECISION) as u64 & u64::MAX << self.shift;
            before = std::array::from_fn(|back| if back == 0 { *value } else { before[back - 1] });
        }
    }

    /// Writes the residuals of the frame that `values` end with.
    #[inline(always)]
    fn apply(&self, values: &[u64], residuals: &mut [u64]) {
        let start = values.len() - residuals.len();
        residuals.fill(self.half());
        for (&weight, back) in self.weights.iter().zip(1usize..) {
            let sums = residuals.iter_mut().skip(back.saturating_sub(start));
            for (sum, &before) in sums.zip(&values[start.saturating_sub(back)..]) {
                // Both fit 32 bits, which makes this one instruction for several numbers.
                *sum =
                    sum.wrapping_add((i64::from(weight as i32) * i64::from(before as i32)) as u64);
            }
        }
        for (residual, &value) in residuals.iter_mut().zip(&values[start..]) {
            let prediction = *residual as i64 >> (PRECISION + self.shift);
            *residual = zigzag((value as i64 >> self.shift).wrapping_sub(prediction) as u64);
        }
    }
}

impl Writer<'_> {
    /// Appends `values` as a signal. They must fit 32 bits, signed.
    pub(super) fn signal(&mut self, values: &[u64], output: &mut Buffer) {
        let max_order = if self.effort == Effort::Trial { MAX_ORDER } else { QUICK_ORDER };
        let (mut orders, mut shifts, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        let mut residuals = self.scratch.integers.take(values.len());
        with_simd!(self.coder.simd(), _ => {
            for (residuals, start) in residuals.chunks_mut(FRAME_LEN).zip((0..).step_by(FRAME_LEN)) {
                let frame = &values[start..][..residuals.len()];
                let shift = frame.iter().fold(0, |all, &it| all | it).trailing_zeros() % u64::BITS;
                let first = weights.len();
                lpc::fit(frame, max_order, &mut weights);
                Filter { weights: &weights[first..], shift }.apply(&values[..start + frame.len()], residuals);
                orders.push((weights.len() - first) as u64);
                shifts.push(u64::from(shift));
            }
        });
        output.push(Form::Linear.to_byte());
        for sequence in [&mut orders, &mut shifts, &mut weights] {
            self.nested(sequence, 1, output);
        }
        self.split(&mut residuals, output);
        self.scratch.integers.give(residuals);
    }

    fn split(&mut self, values: &mut [u64], output: &mut Buffer) {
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
    pub(super) fn read_linear(
        &mut self,
        values: &mut [u64],
        depth: usize,
    ) -> Result<(), DecodeError> {
        let frames = values.len().div_ceil(FRAME_LEN);
        let (orders, shifts) = (self.nested(frames, depth)?, self.nested(frames, depth)?);
        let lens = values.chunks(FRAME_LEN).map(<[u64]>::len);
        let is_valid =
            orders.iter().zip(lens).all(|(&order, len)| order <= MAX_ORDER.min(len / 4) as u64);
        if !is_valid || shifts.iter().any(|&shift| shift > MAX_SHIFT.into()) {
            return Err(Defect::Field.into());
        }
        let weights = self.nested(orders.iter().sum::<u64>() as usize, depth)?;
        self.read_into(values, depth)?;
        let mut rest = &weights[..];
        for ((&order, &shift), start) in
            orders.iter().zip(&shifts[..]).zip((0..).step_by(FRAME_LEN))
        {
            let weights = rest.split_off(..order as usize).expect("the weights that were counted");
            let (filter, end) =
                (Filter { weights, shift: shift as u32 }, values.len().min(start + FRAME_LEN));
            let values = &mut values[..end];
            match order {
                ..=2 => filter.restore::<2>(values, start),
                3..=4 => filter.restore::<4>(values, start),
                5..=8 => filter.restore::<8>(values, start),
                _ => filter.restore::<MAX_ORDER>(values, start),
            }
        }
        [weights, shifts, orders].into_iter().for_each(|it| self.scratch.integers.give(it));
        Ok(())
    }

    pub(super) fn read_split(
        &mut self,
        values: &mut [u64],
        depth: usize,
    ) -> Result<(), DecodeError> {
        let levels = self.nested(values.len().div_ceil(GROUP_LEN), depth)?;
        if levels.iter().any(|&level| level > MAX_BITS.into()) {
            return Err(Defect::Field.into());
        }
        let (simd, mut count) = (self.coder.simd(), 0);
        with_simd!(simd, _ => read_bits(&mut self.input, #[inline(always)] |bits| {
            for (group, &level) in values.chunks_mut(GROUP_LEN).zip(&levels[..]) {
                count += if level > 0 { group.len() } else { 0 };
                let low_bits = (level as u32).saturating_sub(1);
                let (fours, rest) = group.split_at_mut(if 4 * low_bits <= MAX_BITS { group.len() / 4 * 4 } else { 0 });
                for four in fours.as_chunks_mut::<4>().0 {
                    let all = bits.read(4 * low_bits);
                    *four = [0, 1, 2, 3].map(|at| all >> (at * low_bits) & ((1 << low_bits) - 1));
                }
                rest.fill_with(|| bits.read(low_bits));
            }
            Ok(())
        }))?;
        let highs = self.nested(count, depth)?;
        with_simd!(simd, _ => {
            let groups = values.chunks_mut(GROUP_LEN).zip(&levels[..]).filter(|it| *it.1 > 0);
            for ((group, &level), highs) in groups.zip(highs.chunks(GROUP_LEN)) {
                group.iter_mut().zip(highs).for_each(|(value, high)| *value |= high << (level - 1));
            }
        });
        [highs, levels].into_iter().for_each(|it| self.scratch.integers.give(it));
        Ok(())
    }
}
