//! Reads a payload.

use super::raster::{MAX_CHANNELS, MAX_STRIDE};
use super::{Grid, Image, Model, extra_ranges, learning, median};
use crate::bits::ByteReader;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::transform::StreamCoder;

pub fn decode(
    payload: &[u8],
    output: &mut [u8],
    scratch: &mut Image,
    coder: &mut dyn StreamCoder,
) -> Result<(), DecodeError> {
    let mut input = ByteReader::new(payload);
    let model = Model::from_byte(input.byte()?).ok_or(Defect::Field)?;
    let rows = read_rows(&mut input, output.len())?;
    let samples = rows.area() * rows.channels;
    if samples < output.len() {
        let extras = scratch.bytes.try_resize(output.len() - samples)?;
        coder.read(&mut input, extras)?;
        let mut extras = ByteReader::new(extras);
        for range in extra_ranges(rows, output.len()) {
            output[range.clone()].copy_from_slice(extras.take(range.len())?);
        }
    }
    match model {
        Model::Median(transform) => {
            let residuals = scratch.bytes.try_resize(samples)?;
            for plane in residuals.chunks_exact_mut(rows.area()) {
                coder.read(&mut input, plane)?;
            }
            input.finish()?;
            let (simd, bands) = (coder.simd(), &mut scratch.lines);
            Ok(median::restore(residuals, rows, transform, simd, bands, output)?)
        }
        Model::Learning => {
            learning::decode(input.rest(), rows, coder.simd(), &mut scratch.wide_lines, output)
        }
    }
}

fn read_rows(input: &mut ByteReader<'_>, block_len: usize) -> Result<Grid, Defect> {
    let rows = Grid {
        channels: input.varint()?,
        width: input.varint()?,
        padding: input.varint()?,
        count: input.varint()?,
        start: input.varint()?,
    };
    let fits = (1..=MAX_CHANNELS).contains(&rows.channels)
        && rows.width > 0
        && rows.stride() <= MAX_STRIDE
        && (1..=block_len.saturating_sub(rows.start) / rows.stride()).contains(&rows.count);
    if fits { Ok(rows) } else { Err(Defect::Length) }
}
