//! A normalised least-mean-squares filter.
//!
//! It is fast because it has exactly 32 inputs of 32 bits, so each of its loops is a few vector
//! instructions. Sums wrap, which only hostile data can bring about.

pub const INPUTS: usize = 32;
/// Predictions and their errors count sixteenths of a sample's step.
pub const FRACTION_BITS: u32 = 4;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Filter {
    /// In 65536ths.
    weights: [i32; INPUTS],
}

/// The share of an error that is corrected at once, in 1024ths. It starts high, to learn quickly.
#[inline(always)]
pub fn learning_rate(pixels_seen: u32) -> i32 {
    32 + (64 * 2048 / (2048 + pixels_seen)).cast_signed()
}

impl Filter {
    /// The inputs count halves of a step.
    #[inline(always)]
    pub fn predict(&self, inputs: &[i32; INPUTS]) -> i32 {
        let terms =
            self.weights.iter().zip(inputs).map(|(it, &input)| (it >> 4).wrapping_mul(input));
        terms.fold(0, i32::wrapping_add) >> 9
    }

    #[inline(always)]
    pub fn learn(&mut self, inputs: &[i32; INPUTS], error: i32, rate: i32) {
        let energy: i32 = inputs.iter().map(|input| input * input).sum();
        let step = ((i64::from(error * rate) << 13) / i64::from(energy + 256)) as i32;
        for (weight, input) in self.weights.iter_mut().zip(inputs) {
            *weight = weight.wrapping_add((step * input + 512) >> 10);
        }
    }
}
