//! A normalised least-mean-squares filter.
//!
//! It is fast because its 32 inputs and weights are two wide vectors each. Sums wrap, which only
//! hostile data can bring about.
//!
//! It predicts the sum of weights × inputs. It then adds `rate × error × input / energy` to each
//! weight, where the energy is the sum of the squared inputs; that would remove the share `rate` of
//! the error if the same inputs came again. All of it is in fixed point, and the decoder must round
//! alike, so every number and shift here is part of the format (`docs/format/image.md`, section 4).

use fearless_simd::prelude::*;
use fearless_simd::{i16x16, i32x16};

/// Predictions and their errors count sixteenths of a sample's step.
pub const FRACTION_BITS: u32 = 4;

/// What a prediction is made from, in halves of a step.
#[derive(Clone, Copy)]
pub struct Inputs<S: Simd>([i32x16<S>; 2]);

impl<S: Simd> Inputs<S> {
    #[inline(always)]
    pub fn new(own: i16x16<S>, shared: i16x16<S>) -> Self {
        let ((a, b), (c, d)) = (own.widen(), shared.widen());
        Self([a.combine(b), c.combine(d)])
    }
}

#[derive(Clone, Copy)]
pub struct Filter<S: Simd> {
    /// In 65536ths.
    weights: [i32x16<S>; 2],
}

/// The share of an error that is corrected at once, in 1024ths. It falls from 96 towards 32, and
/// is halfway there after 2,048 pixels.
#[inline(always)]
pub fn learning_rate(pixels_seen: u32) -> u32 {
    32 + 64 * 2048 / (2048 + pixels_seen)
}

impl<S: Simd> Filter<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { weights: [i32x16::splat(simd, 0); 2] }
    }

    #[inline(always)]
    pub fn predict(&self, Inputs([own, shared]): Inputs<S>) -> i32 {
        // 4096ths times halves are 8192ths, and 9 bits fewer leave sixteenths.
        ((self.weights[0] >> 4) * own + (self.weights[1] >> 4) * shared).reduce_sum() >> 9
    }

    #[inline(always)]
    pub fn learn(&mut self, Inputs([own, shared]): Inputs<S>, error: i32, rate: u32) {
        let energy = (own * own + shared * shared).reduce_sum().cast_unsigned();
        // The 256 keeps a flat area from making the step huge. With the shift by 10 below, the one
        // by 13 turns sixteenths × 1024ths ÷ halves into the weights' 65536ths.
        let size = ((error.unsigned_abs() * rate) << 13) / (energy + 256);
        let step = size.cast_signed() * (error >> 31 | 1);
        self.weights[0] += (own * step + 512) >> 10;
        self.weights[1] += (shared * step + 512) >> 10;
    }
}
