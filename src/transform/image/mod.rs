//! Lossless prediction for uncompressed images.
//!
//! Each sample is predicted from its neighbours, and only the error is coded. A payload states its
//! own geometry, so only the encoder knows about image files.
//! The format is in `docs/format/image.md`.

mod bmp;
mod colour;
mod decode;
mod encode;
mod evidence;
mod learning;
mod median;
mod pnm;
mod raster;
mod trace;

use std::ops::Range;

pub use bmp::BmpHeader;
pub use evidence::{SMALL_BLOCK_LEN, has_repeats, sample};
pub use pnm::PnmHeader;
pub use raster::{Grid, Raster};
pub use trace::{PredictedPlane, predicted_planes};

use super::{StreamCoder, Transform};
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use colour::ColourSpace;

/// Residuals and two ways to code them, beside what a general codec needs.
pub fn working_memory(block_len: usize) -> usize {
    3 * block_len
}

/// How a payload's pixels are coded.
#[derive(Clone, Copy)]
enum Model {
    /// The median predictor, then a general codec for each plane.
    Median(ColourSpace),
    /// A predictor that learns, and the range coder.
    Learning,
}

impl Model {
    fn to_byte(self) -> u8 {
        match self {
            Self::Median(transform) => transform as u8,
            Self::Learning => ColourSpace::ALL.len() as u8,
        }
    }

    fn from_byte(byte: u8) -> Option<Self> {
        let mut all = ColourSpace::ALL.map(Self::Median).into_iter().chain([Self::Learning]);
        all.find(|it| it.to_byte() == byte)
    }
}

/// Where the pixels are, and how to predict them.
#[derive(Clone, Copy)]
pub struct Layout {
    pub rows: Grid,
    pub predictor: Predictor,
}

/// What predicts a sample.
#[derive(Clone, Copy)]
pub enum Predictor {
    /// The median of three neighbours' guesses: fast.
    Median,
    /// A filter that learns from the image: small.
    Learning,
}

/// The transform, and its working memory.
#[derive(Default)]
pub struct Image {
    /// The residuals of all planes, or the extra bytes.
    bytes: Buffer,
    lines: Buffer,
    wide_lines: Buffer<i16>,
}

impl Transform for Image {
    type Layout = Layout;
    type Outcome = ();

    fn encode(
        &mut self,
        data: &[u8],
        layout: &Layout,
        coder: &mut dyn StreamCoder,
        payload: &mut Buffer,
    ) {
        encode::encode(data, *layout, self, coder, payload);
    }

    fn decode(
        &mut self,
        payload: &[u8],
        output: &mut [u8],
        coder: &mut dyn StreamCoder,
    ) -> Result<(), DecodeError> {
        decode::decode(payload, output, self, coder)
    }
}

/// Where a block of `len` bytes has something other than pixels: header, padding and trailer.
fn extra_ranges(rows: Grid, len: usize) -> impl Iterator<Item = Range<usize>> {
    let padded_rows = if rows.padding == 0 { 0 } else { rows.count };
    let ends = (1..=padded_rows).map(move |row| rows.start + row * rows.stride());
    let padding = ends.map(move |end| end - rows.padding..end);
    std::iter::once(0..rows.start).chain(padding).chain(std::iter::once(rows.end()..len))
}

/// Expands `$body` for each number of channels, with `$n` as a constant.
macro_rules! with_channels {
    ($channels:expr, $n:ident => $body:expr) => {
        with_channels!(@arms $channels, $n, $body, 1 2 3 4)
    };
    (@arms $channels:expr, $n:ident, $body:expr, $($count:literal)*) => {
        match $channels {
            $($count => {
                const $n: usize = $count;
                $body
            })*
            _ => unreachable!("a pixel has one to four channels"),
        }
    };
}
use with_channels;
