//! Context mixing for sixteen decisions at once.
//!
//! A nibble is a path through a tree of 15 decisions, and a length's class a path along a chain of
//! 15. It is fast because every context holds one number for each of those decisions, in one
//! vector: all chances come from one sum before the first decision is coded, and all learning is one
//! masked step after the last. Polynomials stand in for the logistic function and its inverse, so
//! nothing is looked up lane by lane.
//!
//! Numbers are fractions of 32768.

use fearless_simd::{Bytes, Simd, SimdBase, SimdInt, i16x16, u16x16};

/// One number for each decision.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Row(pub [i16; 16]);

impl Row {
    pub const ZERO: Self = Self::filled(0);
    /// What a path holds for a decision that is true; its negative is false, and 0 is not taken.
    pub const TRUE: i16 = i16::MAX;

    pub const fn filled(value: i16) -> Self {
        Self([value; 16])
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> i16x16<S> {
        i16x16::from_slice(simd, &self.0)
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, change: i16x16<S>) {
        self.load(change.simd).saturating_add(change).store_slice(&mut self.0);
    }
}

/// `N` copies of `value`, without passing through the stack.
pub(super) fn table<T: Clone, const N: usize>(value: T) -> Box<[T; N]> {
    vec![value; N].try_into().unwrap_or_else(|_| unreachable!("the length is N"))
}

/// A running average of numbers from 0 to 15, times 256.
#[derive(Clone, Copy, Default)]
pub(super) struct Mean(u32);

impl Mean {
    #[inline(always)]
    pub fn add(&mut self, number: usize) {
        self.0 = (7 * self.0 + 256 * number as u32) / 8;
    }

    /// The average in quarters.
    #[inline(always)]
    pub fn quarters(self) -> usize {
        self.0 as usize / 64 % 64
    }

    /// The average in halves, for numbers below 8.
    #[inline(always)]
    pub fn halves(self) -> usize {
        self.0 as usize / 128 % 16
    }
}

/// A running average of the outcomes in one context, and how far to trust it.
pub(super) struct Average<'a> {
    pub outcomes: &'a mut Row,
    pub rate: i16,
    pub weights: &'a mut Row,
}

/// The path that some other value would take, and how far to trust it.
pub(super) struct Hint<'a> {
    pub path: &'a Row,
    pub weights: &'a mut Row,
}

/// All that predicts one value. The quick model leaves out the last input of each kind.
pub(super) struct Inputs<'a, const B: usize, const H: usize> {
    /// Corrections that contexts have learnt.
    pub biases: [&'a mut Row; B],
    pub bias_rate: i16,
    pub hints: [Hint<'a>; H],
    pub averages: [Average<'a>; 3],
}

const AVERAGE_WEIGHT_RATE: i16 = 1500;
const HINT_WEIGHT_RATE: i16 = 50;
/// No decision is given a chance below this many 65536ths.
const LEAST_CHANCE: i16 = 16;

/// Does the arithmetic. `FULL` adds inputs that cost time and save bytes.
#[derive(Clone, Copy)]
pub(super) struct Mixer<S, const FULL: bool> {
    pub simd: S,
    /// Scales all learning.
    pub gain: i16,
}

/// Each decision's chance of being true, for the range coder.
pub(super) type Chances = [u16; 16];

/// Inputs that wait to learn which path was taken.
pub(super) struct Prediction<'a, S: Simd, const B: usize, const H: usize> {
    inputs: Inputs<'a, B, H>,
    stretched: [i16x16<S>; 3],
    /// The expected outcomes, from -1 (false) to 1 (true).
    expected: i16x16<S>,
}

impl<S: Simd, const FULL: bool> Mixer<S, FULL> {
    #[inline(always)]
    fn used(count: usize) -> std::ops::Range<usize> {
        0..if FULL { count } else { count.saturating_sub(1) }
    }

    #[inline(always)]
    pub fn predict<'a, const B: usize, const H: usize>(
        self,
        inputs: Inputs<'a, B, H>,
    ) -> (Chances, Prediction<'a, S, B, H>) {
        let simd = self.simd;
        let mut sum = i16x16::splat(simd, 0);
        let mut stretched = [sum; 3];
        for bias in &inputs.biases[Self::used(B)] {
            sum = sum.saturating_add(bias.load(simd));
        }
        for hint in &inputs.hints[Self::used(H)] {
            sum = sum.saturating_add(multiply(hint.path.load(simd), hint.weights.load(simd)));
        }
        for (average, stretched) in inputs.averages[Self::used(3)].iter().zip(&mut stretched) {
            *stretched = stretch(average.outcomes.load(simd));
            sum = sum.saturating_add(multiply(*stretched, average.weights.load(simd)));
        }
        let expected = squash(sum);
        let chances = (expected ^ i16::MIN).bitcast::<u16x16<S>>().into();
        (chances, Prediction { inputs, stretched, expected })
    }

    /// Moves every input a step towards the decisions on `path`.
    #[inline(always)]
    pub fn learn<const B: usize, const H: usize>(
        self,
        prediction: Prediction<'_, S, B, H>,
        path: &Row,
    ) {
        let Prediction { mut inputs, stretched, expected } = prediction;
        let (simd, path) = (self.simd, path.load(self.simd));
        let error = scale(gap(path, expected), self.gain);
        for bias in &mut inputs.biases[Self::used(B)] {
            bias.add(scale(error, inputs.bias_rate));
        }
        for hint in &mut inputs.hints[Self::used(H)] {
            hint.weights.add(multiply(scale(error, HINT_WEIGHT_RATE), hint.path.load(simd)));
        }
        for (average, stretched) in inputs.averages[Self::used(3)].iter_mut().zip(stretched) {
            average.weights.add(multiply(scale(error, AVERAGE_WEIGHT_RATE), stretched));
            average.outcomes.add(scale(gap(path, average.outcomes.load(simd)), average.rate));
        }
    }
}

/// Half the way from `estimate` to `path`, for the decisions that were taken.
#[inline(always)]
fn gap<S: Simd>(path: i16x16<S>, estimate: i16x16<S>) -> i16x16<S> {
    // Both 32767 and -32767 are odd, so the lowest bit marks the decisions taken.
    ((path >> 1) - (estimate >> 1)) & (path << 15 >> 15)
}

/// 0.6x + 0.4x^5: near-certain outcomes weigh more, as they do in log odds.
#[inline(always)]
fn stretch<S: Simd>(x: i16x16<S>) -> i16x16<S> {
    multiply(x, scale(fourth_power(x), 13107) + 19660)
}

/// 1 - (1 - |x|)^4, with the sign of x.
#[inline(always)]
fn squash<S: Simd>(x: i16x16<S>) -> i16x16<S> {
    // Flipping the top bit gives ±(1 - |x|), and the odd number is never -32768.
    fourth_power((x | 1) ^ i16::MIN).max(LEAST_CHANCE) ^ (x >> 15) ^ i16::MAX
}

#[inline(always)]
fn fourth_power<S: Simd>(x: i16x16<S>) -> i16x16<S> {
    let square = multiply(x, x);
    multiply(square, square)
}

#[inline(always)]
fn scale<S: Simd>(x: i16x16<S>, factor: i16) -> i16x16<S> {
    multiply(x, i16x16::splat(x.simd, factor))
}

/// The rounded product. `a` is never -32768, so it fits.
#[inline(always)]
fn multiply<S: Simd>(a: i16x16<S>, b: i16x16<S>) -> i16x16<S> {
    let (simd, a, b): (S, [i16; 16], [i16; 16]) = (a.simd, a.into(), b.into());
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        return i16x16::load_array(simd, x86::multiply_avx2(avx2, a, b));
    } else if let Some(sse) = simd.level().as_sse4_2() {
        return i16x16::load_array(simd, x86::multiply_sse(sse, a, b));
    }
    i16x16::from_fn(simd, |i| ((i32::from(a[i]) * i32::from(b[i]) + (1 << 14)) >> 15) as i16)
}

/// x86 has the rounded product as one instruction, which compilers do not find by themselves.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m128i, _mm_mulhrs_epi16, _mm256_mulhrs_epi16};

    use bytemuck::cast;

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn multiply_avx2(_avx2: Avx2, a: [i16; 16], b: [i16; 16]) -> [i16; 16] {
            cast(_mm256_mulhrs_epi16(cast(a), cast(b)))
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn multiply_sse(_sse: Sse4_2, a: [i16; 16], b: [i16; 16]) -> [i16; 16] {
            let (a, b): ([__m128i; 2], [__m128i; 2]) = (cast(a), cast(b));
            cast([_mm_mulhrs_epi16(a[0], b[0]), _mm_mulhrs_epi16(a[1], b[1])])
        }
    );
}
