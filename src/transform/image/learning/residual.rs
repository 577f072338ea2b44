//! Codes how far a sample is from its prediction, as a Golomb code whose every bit is modelled.

use super::filter::FRACTION_BITS;
use super::neighbours::Nearest;
use crate::bits::{BitModel, Coder, CountingBit, code_tree};

/// The expected size of an error, in half octaves.
const LEVELS: usize = 20;
/// A neighbour lies up to two steps from the prediction, or is counted as lying there.
const OFFSETS: usize = 5;
/// How many of three pairs of neighbours are equal.
const FLATNESSES: usize = 4;
/// A longer run of unary digits gives way to a plain byte.
const MAX_QUOTIENT: usize = 12;

type Bit = CountingBit<128>;

/// One context's unary digits, then its low bits: one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Context([Bit; MAX_QUOTIENT + 4]);

/// All that is known about a sample beforehand.
#[derive(Clone, Copy)]
pub struct Expectation {
    rounded: i32,
    /// The side of `rounded` on which the prediction lies, as 1 or -1.
    side: i32,
    /// How many low bits of the residual are mostly noise.
    low_bits: usize,
    by_median: usize,
    by_neighbours: usize,
}

impl Expectation {
    #[inline(always)]
    pub fn new(prediction: i32, spread: i32, near: Nearest, green: i32) -> Self {
        let rounded = (prediction + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS;
        let side = (prediction - (rounded << FRACTION_BITS)) >> 31 | 1;
        let spread = (spread + 32) as usize;
        let octave = spread.ilog2() as usize;
        let level = (2 * (octave - 5) + (spread >> (octave - 1) & 1)).min(LEVELS - 1);

        let offset = |value: i32| ((side * (value + green - rounded)).clamp(-2, 2) + 2) as usize;
        let Nearest { w, n, nw, ne, median } = near;
        let flatness = usize::from(w == n) + usize::from(nw == n) + usize::from(ne == n);
        let with_offset = |context: usize, value| context * OFFSETS + offset(value);
        Self {
            rounded,
            side,
            low_bits: (level / 2).saturating_sub(2),
            by_median: with_offset(level * FLATNESSES + flatness, median),
            by_neighbours: with_offset(with_offset(with_offset(level / 2, w), n), ne),
        }
    }

    /// Numbers the samples from 0 by their distance from the prediction.
    #[inline(always)]
    fn rank(self, sample: u8) -> u8 {
        let away = (self.side * (self.rounded - i32::from(sample))) as i8;
        (away << 1 ^ away >> 7).cast_unsigned()
    }

    #[inline(always)]
    fn sample(self, rank: u8) -> u8 {
        let away = i32::from(rank >> 1) ^ -i32::from(rank & 1);
        (self.rounded - self.side * away) as u8
    }
}

#[derive(Clone)]
pub struct ResidualModel {
    by_median: Vec<Context>,
    by_neighbours: Vec<Context>,
    outliers: [Bit; 256],
}

impl Default for ResidualModel {
    fn default() -> Self {
        let contexts = |count| vec![Context([Bit::NEW; _]); count];
        Self {
            by_median: contexts(LEVELS * FLATNESSES * OFFSETS),
            by_neighbours: contexts(LEVELS / 2 * OFFSETS.pow(3)),
            outliers: [Bit::NEW; _],
        }
    }
}

impl ResidualModel {
    /// Codes one sample and returns it.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, expected: Expectation, sample: u8) -> u8 {
        let mut pair = Pair(
            &mut self.by_median[expected.by_median],
            &mut self.by_neighbours[expected.by_neighbours],
        );
        let rank = usize::from(expected.rank(sample));
        let mut quotient = 0;
        while !pair.code(coder, quotient, quotient == rank >> expected.low_bits) {
            quotient += 1;
            if quotient == MAX_QUOTIENT {
                return expected.sample(code_tree(coder, &mut self.outliers, rank) as u8);
            }
        }
        let mut coded = quotient;
        for shift in (0..expected.low_bits).rev() {
            let slot = MAX_QUOTIENT + 2 * quotient.min(1) + shift.min(1);
            coded = 2 * coded + usize::from(pair.code(coder, slot, rank >> shift & 1 == 1));
        }
        expected.sample(coded as u8)
    }
}

/// Two contexts, whose chances are averaged.
struct Pair<'a>(&'a mut Context, &'a mut Context);

impl Pair<'_> {
    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, slot: usize, bit: bool) -> bool {
        let (one, other) = (&mut self.0.0[slot], &mut self.1.0[slot]);
        let bit = coder.code(one.chance().midpoint(other.chance()), bit);
        one.update(bit);
        other.update(bit);
        bit
    }
}
