//! The model of levels 8 and 9: a linear predictor that learns as it goes, and range coding in the
//! context of the neighbours. It is written once for both directions, in integers only.

mod filter;
mod neighbours;
mod residual;

use super::Rows;
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::codec::SimdLevel;
use crate::codec::arithmetic::{Coder, RangeDecoder, RangeEncoder};
use crate::codec::simd::with_simd;
use filter::{FRACTION_BITS, Filter, INPUTS};
use neighbours::{OWN_INPUTS, Plane};
use residual::{Expectation, ResidualModel};

/// How many inputs a sample hands on to each of the next two.
const SHARED_INPUTS: usize = (INPUTS - OWN_INPUTS) / 2;

/// Appends the coded pixels of `data` to `payload`.
pub fn encode(
    data: &[u8],
    rows: Rows,
    simd: SimdLevel,
    lines: &mut Buffer<i16>,
    payload: &mut Buffer,
) {
    let mut model = PixelModel::new(rows, lines.resize(Plane::len(rows.width) * rows.channels));
    let mut row = vec![0; rows.row_len()];
    with_simd!(simd, _ => {
        let mut encoder = RangeEncoder::new(payload);
        for pixels in rows.of(data) {
            row.copy_from_slice(pixels);
            model.code_row(&mut encoder, &mut row);
        }
        encoder.finish();
    });
}

/// Fills the pixels in `data` from all of `coded`.
pub fn decode(
    coded: &[u8],
    rows: Rows,
    simd: SimdLevel,
    lines: &mut Buffer<i16>,
    data: &mut [u8],
) -> Result<(), DecodeError> {
    let lines = lines.try_resize(Plane::len(rows.width) * rows.channels)?;
    let mut model = PixelModel::new(rows, lines);
    with_simd!(simd, _ => {
        let mut decoder = RangeDecoder::new(coded);
        for pixels in rows.of_mut(data) {
            model.code_row(&mut decoder, pixels);
        }
        Ok(decoder.finish()?)
    })
}

/// What is learnt about one byte of a pixel.
struct Channel<'a> {
    /// Which byte it is.
    index: usize,
    /// Whether it is predicted as a difference from green.
    follows_green: bool,
    plane: Plane<'a>,
    /// One for each direction of edge.
    filters: [Filter; 3],
    residuals: ResidualModel,
}

/// What the last two samples, which are usually other colours of the same pixel, hand on.
#[derive(Default)]
struct Recent {
    inputs: [[i32; SHARED_INPUTS]; 2],
    errors: [i32; 2],
}

struct PixelModel<'a> {
    /// In coding order: green first.
    channels: Vec<Channel<'a>>,
    recent: Recent,
    pixels_seen: u32,
}

impl<'a> PixelModel<'a> {
    fn new(rows: Rows, lines: &'a mut [i16]) -> Self {
        let has_colours = rows.channels >= 3;
        let order = if has_colours { [1, 0, 2, 3] } else { [0, 1, 2, 3] };
        let planes = lines.chunks_exact_mut(Plane::len(rows.width)).map(Plane::new);
        let channels = planes.zip(order).map(|(plane, index)| Channel {
            index,
            follows_green: has_colours && index % 2 == 0,
            plane,
            filters: Default::default(),
            residuals: ResidualModel::default(),
        });
        Self { channels: channels.collect(), recent: Recent::default(), pixels_seen: 0 }
    }

    /// Codes one row; a decoder fills it.
    #[inline(always)]
    fn code_row(&mut self, coder: &mut impl Coder, pixels: &mut [u8]) {
        self.channels.iter_mut().for_each(|channel| channel.plane.start_row());
        for (x, pixel) in pixels.chunks_exact_mut(self.channels.len()).enumerate() {
            let rate = filter::learning_rate(self.pixels_seen);
            self.pixels_seen += 1;
            for channel in &mut self.channels {
                let green = if channel.follows_green { i32::from(pixel[1]) } else { 0 };
                let sample = &mut pixel[channel.index];
                *sample = channel.code(coder, &mut self.recent, x, green, rate, *sample);
            }
        }
    }
}

impl Channel<'_> {
    /// Codes the sample at `x`, learns from it and returns it.
    #[inline(always)]
    fn code(
        &mut self,
        coder: &mut impl Coder,
        recent: &mut Recent,
        x: usize,
        green: i32,
        rate: i32,
        sample: u8,
    ) -> u8 {
        let near = self.plane.around(x);
        let own = near.inputs();
        let mut inputs = [0; INPUTS];
        inputs[..OWN_INPUTS].copy_from_slice(&own);
        inputs[OWN_INPUTS..].copy_from_slice(recent.inputs.as_flattened());

        let filter = &mut self.filters[near.edge() as usize];
        let mean = (near.base() + 2 * green) << (FRACTION_BITS - 1);
        let prediction = (mean + filter.predict(&inputs)).clamp(0, 255 << FRACTION_BITS);
        let roughness: i32 = own.iter().map(|input| input.abs()).sum();
        let spread = near.errors() + (recent.errors[0] + recent.errors[1]) / 2 + roughness / 4;
        let expected = Expectation::new(prediction, spread, &near, green);
        let sample = self.residuals.code(coder, expected, sample);

        let error = (i32::from(sample) << FRACTION_BITS) - prediction;
        filter.learn(&inputs, error, rate);
        let value = i32::from(sample) - green;
        let mut shared = [2 * value - near.base(); SHARED_INPUTS];
        shared[1..].copy_from_slice(&own[..SHARED_INPUTS - 1]);
        *recent =
            Recent { inputs: [shared, recent.inputs[0]], errors: [error.abs(), recent.errors[0]] };
        self.plane.set(x, value, error.abs());
        sample
    }
}
