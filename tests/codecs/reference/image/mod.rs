//! `format/image.md`, sections 1 to 3.

mod learning;

use super::codecs::stream;
use super::input::Input;
use super::{Invalid, Result, require};

#[derive(Clone, Copy)]
struct Size {
    channels: usize,
    width: usize,
    rows: usize,
}

/// Section 1.
pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let model = input.byte()?;
    require(model <= 4, Invalid::Field)?;
    let (channels, width, padding) = (input.varint()?, input.varint()?, input.varint()?);
    let (rows, start) = (input.varint()?, input.varint()?);
    require((1..=4).contains(&channels) && width >= 1 && rows >= 1, Invalid::Length)?;
    let stride = width * channels + padding;
    require(stride <= 1 << 18 && start + rows.saturating_mul(stride) <= len, Invalid::Length)?;

    let others = stream(input, len - rows * width * channels)?;
    let size = Size { channels, width, rows };
    let pixels = match model {
        4 => learning::pixels(input.rest(), size)?,
        _ => median_pixels(input, model, size)?,
    };

    let mut others = Input::new(&others);
    let mut output = others.bytes(start)?.to_vec();
    for row in pixels.chunks(width * channels) {
        output.extend(row);
        output.extend(others.bytes(padding)?);
    }
    output.extend(others.rest());
    Ok(output)
}

fn median(a: i64, b: i64, c: i64) -> i64 {
    c.clamp(a.min(b), a.max(b))
}

/// Section 3.
fn median_pixels(input: &mut Input, model: u8, size: Size) -> Result<Vec<u8>> {
    let mut planes = Vec::new();
    for _ in 0..size.channels {
        planes.push(plane(&stream(input, size.width * size.rows)?, size.width));
    }
    let mut pixels = Vec::new();
    for at in 0..size.width * size.rows {
        let mut pixel: Vec<u8> = planes.iter().map(|plane| plane[at]).collect();
        if let [a, g, c, ..] = &mut pixel[..] {
            (*a, *c) = colours(model, *a, *g, *c);
        }
        pixels.extend(pixel);
    }
    Ok(pixels)
}

fn plane(residuals: &[u8], width: usize) -> Vec<u8> {
    let mut samples: Vec<u8> = Vec::new();
    for (at, &residual) in residuals.iter().enumerate() {
        let (x, y) = (at % width, at / width);
        let sample = |left: usize, back: usize| {
            if left > x || back > y { 0 } else { i64::from(samples[at - back * width - left]) }
        };
        let (w, n, nw) = (sample(1, 0), sample(0, 1), sample(1, 1));
        samples.push(residual.wrapping_add(median(w, n, w + n - nw) as u8));
    }
    samples
}

/// The bytes `A` and `C`.
fn colours(model: u8, a: u8, g: u8, c: u8) -> (u8, u8) {
    let plus = |sample: u8, other: u8| sample.wrapping_add(128).wrapping_add(other);
    let mean = |x: u8, y: u8| ((u16::from(x) + u16::from(y) + 1) >> 1) as u8;
    match model {
        0 => (a, c),
        1 => (plus(a, g), plus(c, g)),
        2 => (plus(a, g), plus(c, mean(plus(a, g), g))),
        _ => (plus(a, mean(plus(c, g), g)), plus(c, g)),
    }
}
