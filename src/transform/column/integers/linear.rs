//! Linear prediction, as in FLAC, for sound and other sampled signals.
//!
//! Each frame gets the filter that best predicts it from the numbers before. A decoder cannot start
//! on a number until it has the last one, so the frames fall into up to eight *runs*, each of which
//! starts from silence. The decoder gives each run a lane of a vector, and restores eight numbers in
//! the time of one. It turns tiles of eight by eight to get there and back.

use fearless_simd::prelude::*;
use fearless_simd::u64x8;

use super::form::{FRAME_LEN, Form, zigzag};
use super::lpc::{self, MAX_ORDER, PRECISION};
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::with_simd;
use crate::transform::column::context::{Effort, Reader, Writer};

/// Each weight more costs the decoder a multiplication for every number.
const QUICK_ORDER: usize = 4;
/// The most low bits that are zero in all of a frame.
const MAX_SHIFT: u32 = 32;
const RUNS: usize = 8;
/// Starting from silence costs some bytes, which a shorter run would feel.
const MIN_RUN_FRAMES: usize = 8;

/// One number for each run.
type Lanes = [u64; RUNS];

fn run_frames(len: usize) -> usize {
    len.div_ceil(FRAME_LEN * RUNS).max(MIN_RUN_FRAMES)
}

/// Only the low 32 bits of each count, which makes this one instruction for several numbers.
#[inline(always)]
fn product(weight: u64, value: u64) -> u64 {
    (i64::from(weight as i32) * i64::from(value as i32)) as u64
}

/// What a frame's numbers are predicted with.
#[derive(Clone, Copy)]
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

    /// Writes the residuals of the frame that the run `values` ends with.
    #[inline(always)]
    fn apply(&self, values: &[u64], residuals: &mut [u64]) {
        let start = values.len() - residuals.len();
        residuals.fill(self.half());
        for (&weight, back) in self.weights.iter().zip(1usize..) {
            let sums = residuals.iter_mut().skip(back.saturating_sub(start));
            for (sum, &before) in sums.zip(&values[start.saturating_sub(back)..]) {
                *sum = sum.wrapping_add(product(weight, before));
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
        let run_len = run_frames(values.len()) * FRAME_LEN;
        with_simd!(self.coder.simd(), _ => {
            for (residuals, start) in residuals.chunks_mut(FRAME_LEN).zip((0..).step_by(FRAME_LEN)) {
                let frame = &values[start..][..residuals.len()];
                let shift = frame.iter().fold(0, |all, &it| all | it).trailing_zeros() % u64::BITS;
                let first = weights.len();
                lpc::fit(frame, max_order, &mut weights);
                let run = &values[start - start % run_len..start + frame.len()];
                Filter { weights: &weights[first..], shift }.apply(run, residuals);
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
}

impl Reader<'_> {
    pub(super) fn read_linear(
        &mut self,
        values: &mut [u64],
        depth: usize,
    ) -> Result<(), DecodeError> {
        let frames = values.len().div_ceil(FRAME_LEN);
        let (orders, shifts) = (self.parameters(frames, depth)?, self.parameters(frames, depth)?);
        let lens = values.chunks(FRAME_LEN).map(<[u64]>::len);
        let is_valid =
            orders.iter().zip(lens).all(|(&order, len)| order <= MAX_ORDER.min(len / 4) as u64);
        if !is_valid || shifts.iter().any(|&shift| shift > MAX_SHIFT.into()) {
            return Err(Defect::Field.into());
        }
        let weights = self.parameters(orders.iter().sum::<u64>() as usize, depth)?;
        self.read_into(values, depth)?;
        let mut rest = &weights[..];
        let filters =
            Vec::from_iter(orders.iter().zip(&shifts[..]).map(|(&order, &shift)| Filter {
                weights: rest.split_off(..order as usize).expect("the weights that were counted"),
                shift: shift as u32,
            }));
        let simd = self.coder.simd();
        if orders.iter().all(|&order| order <= QUICK_ORDER as u64) {
            with_simd!(simd, simd => restore::<_, QUICK_ORDER>(simd, &filters, values));
        } else {
            with_simd!(simd, simd => restore::<_, MAX_ORDER>(simd, &filters, values));
        }
        Ok(())
    }
}

/// Replaces residuals with numbers. No filter has more than `ORDER` weights.
#[inline(always)]
fn restore<S: Simd, const ORDER: usize>(simd: S, filters: &[Filter<'_>], values: &mut [u64]) {
    let run_frames = run_frames(values.len());
    // The newest is first.
    let mut before = [[0; RUNS]; ORDER];
    for frame in 0..run_frames.min(filters.len()) {
        let (mut weights, mut shifts) = ([[0; RUNS]; ORDER], [0; RUNS]);
        for (run, filter) in filters[frame..].iter().step_by(run_frames).enumerate() {
            weights.iter_mut().zip(filter.weights).for_each(|(row, &weight)| row[run] = weight);
            shifts[run] = u64::from(filter.shift);
        }
        let shifts = u64x8::from_slice(simd, &shifts);
        let masks = u64x8::splat(simd, u64::MAX) << shifts;
        for start in (frame * FRAME_LEN..values.len()).take(FRAME_LEN).step_by(RUNS) {
            let place = |run: usize| start + run * run_frames * FRAME_LEN;
            let mut tile = [u64x8::splat(simd, 0); RUNS];
            for (run, row) in tile.iter_mut().enumerate() {
                let residuals = load(simd, values, place(run));
                // Twice the signed residual, plus the one that rounds.
                *row = (residuals ^ (u64x8::splat(simd, 0) - (residuals & 1))) | 1;
            }
            let mut tile = turned(tile);
            for row in &mut tile {
                let mut sums = (*row << shifts << (PRECISION - 1)).to_array();
                // The newest number comes last, so the rest of the sum need not wait for it.
                for (weights, before) in weights.iter().zip(&before).rev() {
                    for run in 0..RUNS {
                        sums[run] = sums[run].wrapping_add(product(weights[run], before[run]));
                    }
                }
                *row = u64x8::from_slice(simd, &sums) >> PRECISION & masks;
                for back in (1..ORDER).rev() {
                    before[back] = before[back - 1];
                }
                before[0] = row.to_array();
            }
            for (run, row) in turned(tile).into_iter().enumerate() {
                store(((row & 0xffff_ffff) ^ 1 << 31) - (1 << 31), values, place(run));
            }
        }
    }
}

/// Swaps rows and columns.
#[inline(always)]
fn turned<S: Simd>(mut tile: [u64x8<S>; RUNS]) -> [u64x8<S>; RUNS] {
    for _ in 0..RUNS.ilog2() {
        let before = tile;
        for at in 0..RUNS / 2 {
            (tile[2 * at], tile[2 * at + 1]) = before[at].interleave(before[at + RUNS / 2]);
        }
    }
    tile
}

/// The last run may be short, and there may be fewer than eight. What they lack is zeros.
#[inline(always)]
fn load<S: Simd>(simd: S, values: &[u64], at: usize) -> u64x8<S> {
    match values.get(at..at + RUNS) {
        Some(row) => u64x8::from_slice(simd, row),
        None if at >= values.len() => u64x8::splat(simd, 0),
        None => u64x8::from_slice(simd, &padded(&values[at..])),
    }
}

#[cold]
fn padded(values: &[u64]) -> Lanes {
    std::array::from_fn(|at| values.get(at).copied().unwrap_or(0))
}

#[inline(always)]
fn store<S: Simd>(row: u64x8<S>, values: &mut [u64], at: usize) {
    if let Some(whole) = values.get_mut(at..at + RUNS) {
        row.store_slice(whole);
    } else if let Some(rest) = values.get_mut(at..) {
        rest.copy_from_slice(&row.to_array()[..rest.len()]);
    }
}
