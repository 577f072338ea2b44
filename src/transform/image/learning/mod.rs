//! The model of levels 8 and 9: a linear predictor that learns as it goes, and range coding in the
//! context of the neighbours. It is written once for both directions, in integers only.

mod filter;
mod neighbours;
mod residual;

use fearless_simd::i16x8;
use fearless_simd::prelude::*;

use super::Grid;
use crate::bits::{RangeDecoder, RangeEncoder};
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::simd::SimdLevel;
use crate::simd::with_simd;
use filter::{FRACTION_BITS, Filter, Inputs};
use neighbours::Plane;
use residual::{Expectation, ResidualModel};

/// Appends the coded pixels of `data` to `payload`.
pub fn encode(
    data: &[u8],
    rows: Grid,
    simd: SimdLevel,
    lines: &mut Buffer<i16>,
    payload: &mut Buffer,
) {
    let lines = lines.resize(Plane::len(rows.width) * rows.channels);
    let mut models = vec![ResidualModel::default(); rows.channels];
    with_simd!(simd, simd => {
        let mut predictor = Predictor::new(simd, rows, lines);
        let mut encoder = RangeEncoder::new(payload);
        for pixels in rows.of(data) {
            predictor.run_row(#[inline(always)] |x, channel, expected| {
                models[channel].code(&mut encoder, expected, pixels[x * rows.channels + channel])
            });
        }
        encoder.finish();
    });
}

/// Fills the pixels in `data` from all of `coded`.
pub fn decode(
    coded: &[u8],
    rows: Grid,
    simd: SimdLevel,
    lines: &mut Buffer<i16>,
    data: &mut [u8],
) -> Result<(), DecodeError> {
    let lines = lines.try_resize(Plane::len(rows.width) * rows.channels)?;
    let mut models = vec![ResidualModel::default(); rows.channels];
    with_simd!(simd, simd => {
        let mut predictor = Predictor::new(simd, rows, lines);
        let mut decoder = RangeDecoder::new(coded);
        for pixels in rows.of_mut(data) {
            predictor.run_row(#[inline(always)] |x, channel, expected| {
                let sample = models[channel].code(&mut decoder, expected, 0);
                pixels[x * rows.channels + channel] = sample;
                sample
            });
        }
        Ok(decoder.finish()?)
    })
}

/// What is learnt about one byte of a pixel.
struct Channel<'a, S: Simd> {
    /// Which byte it is.
    index: usize,
    /// Whether it is predicted as a difference from green.
    follows_green: bool,
    plane: Plane<'a>,
    /// One for each direction of edge.
    filters: [Filter<S>; 3],
}

/// What the last two samples, which are usually other colours of the same pixel, hand on.
#[derive(Clone, Copy)]
struct Recent<S: Simd> {
    inputs: [i16x8<S>; 2],
    errors: [i32; 2],
}

struct Predictor<'a, S: Simd> {
    width: usize,
    /// In coding order: green first.
    channels: Vec<Channel<'a, S>>,
    recent: Recent<S>,
    pixels_seen: u32,
}

impl<'a, S: Simd> Predictor<'a, S> {
    fn new(simd: S, rows: Grid, lines: &'a mut [i16]) -> Self {
        let has_colours = rows.channels >= 3;
        let order = if has_colours { [1, 0, 2, 3] } else { [0, 1, 2, 3] };
        let planes = lines.chunks_exact_mut(Plane::len(rows.width));
        let channels = planes.zip(order).map(|(memory, index)| Channel {
            index,
            follows_green: has_colours && index % 2 == 0,
            plane: Plane::new(memory, rows.width),
            filters: [Filter::new(simd); _],
        });
        let recent = Recent { inputs: [i16x8::splat(simd, 0); 2], errors: [0; 2] };
        Self { width: rows.width, channels: channels.collect(), recent, pixels_seen: 0 }
    }

    /// Goes along the next row. `reveal` is told a column, a channel and what is expected there,
    /// and answers with the sample.
    #[inline(always)]
    fn run_row(&mut self, mut reveal: impl FnMut(usize, usize, Expectation) -> u8) {
        for channel in &mut self.channels {
            channel.plane.start_row();
        }
        for x in 0..self.width {
            let rate = filter::learning_rate(self.pixels_seen);
            self.pixels_seen += 1;
            let mut first = None;
            for channel in &mut self.channels {
                let green = first.filter(|_| channel.follows_green).map_or(0, i32::from);
                first = first.or(Some(channel.step(&mut self.recent, x, green, rate, &mut reveal)));
            }
        }
    }
}

impl<S: Simd> Channel<'_, S> {
    /// Predicts the sample at `x`, learns from it and returns it.
    #[inline(always)]
    fn step(
        &mut self,
        recent: &mut Recent<S>,
        x: usize,
        green: i32,
        rate: u32,
        reveal: &mut impl FnMut(usize, usize, Expectation) -> u8,
    ) -> u8 {
        let near = self.plane.around(recent.inputs[0].simd, x);
        let base = near.values.w + near.values.n;
        let inputs = Inputs::new(near.inputs, recent.inputs[0].combine(recent.inputs[1]));
        let filter = &mut self.filters[near.edge as usize];
        let mean = (base + 2 * green) << (FRACTION_BITS - 1);
        let prediction = (mean + filter.predict(inputs)).clamp(0, 255 << FRACTION_BITS);
        let roughness = i32::from(near.inputs.abs().reduce_sum());
        let spread = near.errors + ((recent.errors[0] + recent.errors[1]) >> 1) + (roughness >> 2);
        let sample =
            reveal(x, self.index, Expectation::new(prediction, spread, near.values, green));

        let error = (i32::from(sample) << FRACTION_BITS) - prediction;
        filter.learn(inputs, error, rate);
        let value = i32::from(sample) - green;
        let shared = near.inputs.split().0.shift_elements_right::<1>((2 * value - base) as i16);
        *recent =
            Recent { inputs: [shared, recent.inputs[0]], errors: [error.abs(), recent.errors[0]] };
        self.plane.set(x, value, error.abs());
        sample
    }
}
