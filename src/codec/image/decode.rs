//! Reads a payload.

use super::raster::{MAX_CHANNELS, MAX_STRIDE};
use super::{Model, Rows, extra_ranges, learning, median, parts, with_scratch};
use crate::bits::ByteReader;
use crate::codec::{DecodeError, Workspace};
use crate::error::Defect;

pub fn decode(
    payload: &[u8],
    output: &mut [u8],
    workspace: &mut Workspace,
) -> Result<(), DecodeError> {
    let mut input = ByteReader::new(payload);
    let model = Model::from_byte(input.byte()?).ok_or(Defect::Field)?;
    let rows = read_rows(&mut input, output.len())?;
    let samples = rows.area() * rows.channels;
    with_scratch(workspace, |scratch, workspace| {
        if samples < output.len() {
            let extras = scratch.bytes.try_resize(output.len() - samples)?;
            parts::read(&mut input, workspace, extras)?;
            let mut extras = ByteReader::new(extras);
            for range in extra_ranges(rows, output.len()) {
                output[range.clone()].copy_from_slice(extras.take(range.len())?);
            }
        }
        match model {
            Model::Median(transform) => {
                let residuals = scratch.bytes.try_resize(samples)?;
                for plane in residuals.chunks_exact_mut(rows.area()) {
                    parts::read(&mut input, workspace, plane)?;
                }
                input.finish()?;
                let (simd, bands) = (workspace.simd, &mut scratch.lines);
                Ok(median::restore(residuals, rows, transform, simd, bands, output)?)
            }
            Model::Learning => learning::decode(
                input.rest(),
                rows,
                workspace.simd,
                &mut scratch.wide_lines,
                output,
            ),
        }
    })
}

fn read_rows(input: &mut ByteReader<'_>, block_len: usize) -> Result<Rows, Defect> {
    let rows = Rows {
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
