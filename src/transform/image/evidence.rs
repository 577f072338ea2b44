//! What a few scattered stretches of a block tell about all of it.

use super::colour::ColourSpace;
use super::{Grid, Image, median};
use crate::bits::Histogram;
use crate::simd::SimdLevel;

/// Up to this length, trying a general codec costs little more than gathering evidence.
pub const SMALL_BLOCK_LEN: usize = 64 << 10;
/// The most pixels in a stretch.
const STRETCH: usize = 61;

/// Where `count` stretches start that are spread over `rows`, and their length in bytes.
fn stretches(rows: Grid, count: usize) -> (impl Iterator<Item = usize> + Clone, usize) {
    let width = rows.width.min(STRETCH);
    let count = count.min(rows.area() / width);
    let starts = (0..count).map(move |index| {
        let (x, y) = (index * 7919 % (rows.width - width + 1), index * rows.count / count);
        rows.start + y * rows.stride() + x * rows.channels
    });
    (starts, width * rows.channels)
}

/// The transform that leaves the least to code.
pub fn best_transform(
    data: &[u8],
    rows: Grid,
    simd: SimdLevel,
    scratch: &mut Image,
) -> ColourSpace {
    if rows.channels < 3 {
        return ColourSpace::Plain;
    }
    // The stretches side by side make one row, and the pixels below them a second.
    let below = if rows.count > 1 { rows.stride() } else { 0 };
    let (starts, len) = stretches(Grid { count: (rows.count - 1).max(1), ..rows }, 48);
    let mut sample = Vec::new();
    for start in starts.clone().chain(starts.map(|start| start + below)) {
        sample.extend_from_slice(&data[start..][..len]);
    }
    let width = sample.len() / 2 / rows.channels;
    let rows = Grid { start: 0, count: 2, width, channels: rows.channels, padding: 0 };
    let mut residuals = vec![0; sample.len()];
    let bits = |&transform: &ColourSpace| {
        median::predict(&sample, rows, transform, simd, &mut scratch.lines, &mut residuals);
        let second_rows = residuals.chunks_exact(width).skip(1).step_by(2);
        second_rows.map(|row| Histogram::of(row).estimated_bits() as u32).sum::<u32>()
    };
    ColourSpace::ALL.into_iter().min_by_key(bits).expect("there are transforms")
}

/// Whether a plane is so smooth, or so much of it so flat, that Huffman's bit a sample is too much.
pub fn huffman_wastes_bits(residuals: &[u8], huffman_len: usize) -> bool {
    const RUN: usize = 32;
    const EVERY: usize = 7;
    let runs = residuals.as_chunks::<RUN>().0.iter().step_by(EVERY);
    let flat_samples = runs.filter(|&&run| run == [0; RUN]).count() * RUN * EVERY;
    let is_smooth = huffman_len * 8 < residuals.len() * 3 / 2;
    // A flat sample wastes one bit, so this is an eighth of the whole.
    huffman_len > RUN && (is_smooth || flat_samples > huffman_len)
}

/// Some pixels to try another codec on.
pub fn sample(data: &[u8], rows: Grid) -> Vec<u8> {
    let (starts, len) = stretches(rows, 256 / rows.channels);
    starts.map(|start| &data[start..][..len]).collect::<Vec<_>>().concat()
}

/// Whether a noticeable part of the image occurs twice, as in drawings, text and tiles.
/// Areas of one colour do not count: they cost the image codec little.
///
/// Only every 61st pixel is remembered, but a stretch is 61 pixels long, so if it is a copy, then
/// one of its pixels finds the original at any distance.
pub fn has_repeats(data: &[u8], rows: Grid) -> bool {
    const STRETCHES: usize = 96;
    let key = |at: usize| data[at..].first_chunk().map_or(0, |&bytes| u128::from_le_bytes(bytes));
    let slots = (rows.area() / STRETCH * 2).next_power_of_two().max(2);
    let slot = |key: u128| {
        let folded = key as u64 ^ ((key >> 64) as u64).rotate_left(29);
        (folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - slots.ilog2())) as usize
    };
    let mut remembered = vec![0u32; slots];
    for row_start in (rows.start..rows.end()).step_by(rows.stride()) {
        for at in (row_start..row_start + rows.row_len()).step_by(STRETCH * rows.channels) {
            remembered[slot(key(at))] = at as u32;
        }
    }
    let is_copy = |at: usize| {
        let other = remembered[slot(key(at))] as usize;
        other != at && key(other) == key(at) && key(at) != key(at + rows.channels)
    };
    let (starts, len) = stretches(rows, STRETCHES);
    let copies = starts.filter(|&start| (start..start + len).step_by(rows.channels).any(is_copy));
    copies.count() > STRETCHES / 12
}
