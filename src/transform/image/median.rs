//! The median predictor of LOCO-I (Weinberger, Seroussi and Sapiro), on each plane.
//!
//! Encoding knows every neighbour, so it is plain vector code. Decoding needs the sample to the
//! left first, which would allow one sample a step. So it takes 16 rows at once, each one sample
//! behind the row above: transposed, that diagonal is a vector that depends only on the last two.

use fearless_simd::{Simd, SimdBase, u8x16};

use super::colour::{self, ColourSpace};
use super::{Grid, with_channels};
use crate::buffer::{Buffer, OutOfMemory};
use crate::simd::SimdLevel;
use crate::simd::with_simd;

const LANES: usize = 16;

/// Follows an edge where the corner suggests one, and otherwise continues the slope.
#[inline(always)]
fn median(left: u8, above: u8, corner: u8) -> u8 {
    let (low, high) = (left.min(above), left.max(above));
    low.wrapping_add(high).wrapping_sub(corner.max(low).min(high))
}

/// Fills `residuals`, plane after plane, with how far each sample is from its prediction.
pub fn predict(
    data: &[u8],
    rows: Grid,
    transform: ColourSpace,
    simd: SimdLevel,
    lines: &mut Buffer,
    residuals: &mut [u8],
) {
    // Each line starts with the zero that lies outside the image.
    let line_len = rows.width + 1;
    let lines = lines.resize(2 * rows.channels * line_len);
    lines.fill(0);
    let (mut above, mut current) = lines.split_at_mut(rows.channels * line_len);
    for (y, pixels) in rows.of(data).enumerate() {
        with_channels!(rows.channels, N => {
            let mut lines = current.chunks_exact_mut(line_len);
            let planes = [(); N].map(|()| &mut lines.next().expect("a line a channel")[1..]);
            with_simd!(simd, _ => colour::split(transform, pixels, planes));
        });
        let lines = above.chunks_exact(line_len).zip(current.chunks_exact(line_len));
        for ((above, current), plane) in lines.zip(residuals.chunks_exact_mut(rows.area())) {
            let residuals = &mut plane[y * rows.width..][..rows.width];
            with_simd!(simd, _ => predict_line(above, current, residuals));
        }
        std::mem::swap(&mut above, &mut current);
    }
}

#[inline(always)]
fn predict_line(above: &[u8], current: &[u8], residuals: &mut [u8]) {
    let (above, current) = (&above[..=residuals.len()], &current[..=residuals.len()]);
    for (x, residual) in residuals.iter_mut().enumerate() {
        *residual = current[x + 1].wrapping_sub(median(current[x], above[x + 1], above[x]));
    }
}

/// The inverse of [`predict`]: fills the pixels in `data`.
pub fn restore(
    residuals: &[u8],
    rows: Grid,
    transform: ColourSpace,
    simd: SimdLevel,
    bands: &mut Buffer,
    data: &mut [u8],
) -> Result<(), OutOfMemory> {
    // A band is the row above and 16 new ones, with margins for the ends of the diagonals.
    let line_len = rows.width.next_multiple_of(LANES) + 2 * LANES;
    let band_len = (LANES + 1) * line_len;
    let bands = bands.try_resize(rows.channels * band_len)?;
    bands.fill(0);
    for (y, pixels) in rows.of_mut(data).enumerate() {
        if y % LANES == 0 {
            let planes = residuals.chunks_exact(rows.area());
            for (band, plane) in bands.chunks_exact_mut(band_len).zip(planes) {
                band.copy_within(LANES * line_len.., 0);
                let lines = band.chunks_exact_mut(line_len).skip(1);
                for (line, row) in lines.zip(plane[y * rows.width..].chunks_exact(rows.width)) {
                    line[LANES..][..rows.width].copy_from_slice(row);
                }
                with_simd!(simd, simd => restore_band(simd, band, line_len));
            }
        }
        let line = |channel| &bands[channel * band_len + (y % LANES + 1) * line_len + LANES..];
        with_channels!(rows.channels, N => {
            let planes: [_; N] = std::array::from_fn(line);
            with_simd!(simd, _ => colour::join(transform, planes, pixels));
        });
    }
    Ok(())
}

/// Turns a band's residuals into samples. Its left margin is zero and stays so; what is in the
/// right margin never reaches a sample.
#[inline(always)]
fn restore_band<S: Simd>(simd: S, band: &mut [u8], line_len: usize) {
    let (top, band) = band.split_at_mut(line_len);
    let zero = u8x16::splat(simd, 0);
    let (mut left, mut corner) = (zero, zero);
    for (tile, top) in top.as_chunks::<LANES>().0.iter().enumerate().skip(1) {
        let start = |lane: usize| tile * LANES + lane * (line_len - 1);
        let mut vectors = [zero; LANES];
        for (lane, vector) in vectors.iter_mut().enumerate() {
            *vector = u8x16::from_slice(simd, &band[start(lane)..][..LANES]);
        }
        vectors = transposed(vectors);
        for (diagonal, &top) in vectors.iter_mut().zip(top) {
            let above = u8x16::splat(simd, top).slide::<{ LANES - 1 }>(left);
            let (low, high) = (left.min(above), left.max(above));
            left = *diagonal + low + high - corner.max(low).min(high);
            (*diagonal, corner) = (left, above);
        }
        for (lane, vector) in transposed(vectors).iter().enumerate() {
            vector.store_slice(&mut band[start(lane)..][..LANES]);
        }
    }
}

#[inline(always)]
fn transposed<S: Simd>(vectors: [u8x16<S>; LANES]) -> [u8x16<S>; LANES] {
    riffled(riffled(riffled(riffled(vectors))))
}

#[inline(always)]
fn riffled<S: Simd>(vectors: [u8x16<S>; LANES]) -> [u8x16<S>; LANES] {
    let mut mixed = vectors;
    for at in 0..LANES / 2 {
        (mixed[2 * at], mixed[2 * at + 1]) = vectors[at].interleave(vectors[at + LANES / 2]);
    }
    mixed
}
