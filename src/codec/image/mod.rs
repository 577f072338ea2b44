//! Lossless prediction for uncompressed images.
//!
//! Each sample is predicted from its neighbours, and only the error is coded. A payload states its
//! own geometry, so only the encoder knows about image files.

mod bmp;
mod colour;
mod decode;
mod encode;
mod evidence;
mod learning;
mod median;
mod parts;
mod pnm;
mod raster;
mod trace;

use std::ops::Range;

pub use bmp::BmpHeader;
pub(super) use decode::decode;
pub(super) use encode::{encode, encode_if_smallest};
pub use pnm::PnmHeader;
pub use raster::{Raster, Rows};
pub use trace::{PredictedPlane, predicted_planes};

use super::{CodecId, Level, Workspace};
use crate::buffer::Buffer;
use colour::Transform;

pub(super) const ID: CodecId = CodecId(9);
pub(super) const MAX_BLOCK_LEN: usize = 16 << 20;

/// About how long the blocks of a large image are.
pub(super) fn block_len(level: Level) -> usize {
    if Model::learns_at(level) { 4 << 20 } else { 1 << 20 }
}

/// Residuals and two ways to code them, beside what a general codec needs.
pub(super) fn working_memory(block_len: usize) -> usize {
    3 * block_len
}

/// How a payload's pixels are coded.
#[derive(Clone, Copy)]
enum Model {
    /// The median predictor, then a general codec for each plane.
    Median(Transform),
    /// A predictor that learns, and the range coder.
    Learning,
}

impl Model {
    fn learns_at(level: Level) -> bool {
        level.get() >= 8
    }

    fn to_byte(self) -> u8 {
        match self {
            Self::Median(transform) => transform as u8,
            Self::Learning => Transform::ALL.len() as u8,
        }
    }

    fn from_byte(byte: u8) -> Option<Self> {
        let mut all = Transform::ALL.map(Self::Median).into_iter().chain([Self::Learning]);
        all.find(|it| it.to_byte() == byte)
    }
}

/// The memory that coding needs besides its input and output.
#[derive(Default)]
pub(super) struct Scratch {
    /// The residuals of all planes, or the extra bytes.
    bytes: Buffer,
    lines: Buffer,
    wide_lines: Buffer<i16>,
    coded: Buffer,
    /// Another way to code the same bytes, which may turn out shorter.
    rival: Buffer,
}

/// Lends out the scratch memory beside the rest of the workspace, which general codecs need.
fn with_scratch<T>(
    workspace: &mut Workspace,
    work: impl FnOnce(&mut Scratch, &mut Workspace) -> T,
) -> T {
    let mut scratch = std::mem::take(&mut workspace.image);
    let result = work(&mut scratch, workspace);
    workspace.image = scratch;
    result
}

/// Where a block of `len` bytes has something other than pixels: header, padding and trailer.
fn extra_ranges(rows: Rows, len: usize) -> impl Iterator<Item = Range<usize>> {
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
