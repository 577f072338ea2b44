//! Context mixing for sixteen decisions at once.
//!
//! A nibble is a path through a tree of 15 decisions, and a length's class a path along a chain of
//! 15. It is fast because every context holds one number for each of those decisions, in one
//! vector: all chances come from one sum before the first decision is coded, and all learning is one
//! masked step after the last. Polynomials stand in for the logistic function and its inverse, so
//! nothing is looked up lane by lane.
//!
//! Numbers are fractions of 32768.

use fearless_simd::{Bytes, Simd, SimdBase, SimdInt, i16x16};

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

/// All that predicts one value.
pub(super) struct Inputs<'a, const B: usize, const A: usize, const H: usize> {
    /// Corrections that contexts have learnt.
    pub biases: [&'a mut Row; B],
    pub bias_rate: i16,
    pub averages: [Average<'a>; A],
    pub hints: [Hint<'a>; H],
}

const AVERAGE_WEIGHT_RATE: i16 = 1500;
const HINT_WEIGHT_RATE: i16 = 300;
/// No decision is given a chance below this many 65536ths.
const LEAST_CHANCE: i16 = 16;

/// Chances for sixteen decisions, waiting to learn which path was taken.
pub(super) struct Prediction<'a, S: Simd, const B: usize, const A: usize, const H: usize> {
    inputs: Inputs<'a, B, A, H>,
    stretched: [i16x16<S>; A],
    /// The expected outcomes, from -1 (false) to 1 (true).
    expected: i16x16<S>,
}

impl<'a, const B: usize, const A: usize, const H: usize> Inputs<'a, B, A, H> {
    #[inline(always)]
    pub fn predict<S: Simd>(self, simd: S) -> Prediction<'a, S, B, A, H> {
        let mut sum = i16x16::splat(simd, 0);
        let mut stretched = [sum; A];
        for bias in &self.biases {
            sum = sum.saturating_add(bias.load(simd));
        }
        for hint in &self.hints {
            sum = sum.saturating_add(multiply(hint.path.load(simd), hint.weights.load(simd)));
        }
        for (average, stretched) in self.averages.iter().zip(&mut stretched) {
            *stretched = stretch(average.outcomes.load(simd));
            sum = sum.saturating_add(multiply(*stretched, average.weights.load(simd)));
        }
        Prediction { inputs: self, stretched, expected: squash(sum) }
    }
}

impl<S: Simd, const B: usize, const A: usize, const H: usize> Prediction<'_, S, B, A, H> {
    /// Each decision's chance of being true, for the range coder.
    #[inline(always)]
    pub fn chances(&self) -> [u16; 16] {
        (self.expected ^ i16::MIN).bitcast::<fearless_simd::u16x16<S>>().into()
    }

    /// Moves every input a step towards the decisions on `path`; `gain` scales the step.
    #[inline(always)]
    pub fn learn(self, path: &Row, gain: i16) {
        let simd = self.expected.simd;
        let path = path.load(simd);
        let error = scale(gap(path, self.expected), gain);
        let Inputs { biases, bias_rate, averages, hints } = self.inputs;
        for bias in biases {
            bias.add(scale(error, bias_rate));
        }
        for hint in hints {
            hint.weights.add(multiply(scale(error, HINT_WEIGHT_RATE), hint.path.load(simd)));
        }
        for (average, stretched) in averages.into_iter().zip(self.stretched) {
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

/// 0.4x + 0.6x^5: near-certain outcomes weigh more, as they do in log odds.
#[inline(always)]
fn stretch<S: Simd>(x: i16x16<S>) -> i16x16<S> {
    multiply(x, scale(fourth_power(x), 19660) + 13107)
}

/// 1 - (1 - |x|)^4, with the sign of x.
#[inline(always)]
fn squash<S: Simd>(x: i16x16<S>) -> i16x16<S> {
    let flip = (x >> 15) ^ i16::MAX;
    fourth_power(x ^ flip).max(LEAST_CHANCE) ^ flip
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
    use fearless_simd::SimdFrom;
    let (simd, a, b): (S, [i16; 16], [i16; 16]) = (a.simd, a.into(), b.into());
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        return i16x16::simd_from(simd, x86::multiply_avx2(avx2, a, b));
    } else if let Some(sse) = simd.level().as_sse4_2() {
        return i16x16::simd_from(simd, x86::multiply_sse(sse, a, b));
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
