//! The chunks of a PNG file that come before its pixels.

use super::facts::{Colour, INCHES_PER_METRE, PictureFacts, PictureFormat, big_endian, dpi};

pub const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

pub fn parse(file: &[u8]) -> Option<PictureFacts> {
    let mut chunks = chunks(file.strip_prefix(SIGNATURE)?);
    let header = chunks.next()?.strip_prefix(b"IHDR").filter(|header| header.len() == 13)?;
    let colour = match (header[9], header[8]) {
        (0, 1 | 2 | 4 | 8 | 16) => Colour::Grey,
        (2, 8 | 16) => Colour::Rgb,
        (3, 1 | 2 | 4 | 8) => Colour::Palette,
        (4, 8 | 16) => Colour::GreyAlpha,
        (6, 8 | 16) => Colour::Rgba,
        _ => return None,
    };
    let mut before_pixels = chunks.take_while(|chunk| !chunk.starts_with(b"IDAT"));
    Some(PictureFacts {
        format: PictureFormat::Png,
        width: big_endian(header, 0, 4)?,
        height: big_endian(header, 4, 4)?,
        dpi: before_pixels.find_map(|chunk| density(chunk.strip_prefix(b"pHYs")?)),
        pixel_format: colour.with_sample_bits(header[8].into()),
    })
}

/// The type and data of each chunk, up to the first that is cut off or fails its checksum.
fn chunks(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let len = big_endian(rest.split_off(..4)?, 0, 4)? as usize;
        let chunk = rest.split_off(..len.checked_add(4)?)?;
        (crc32fast::hash(chunk) == big_endian(rest.split_off(..4)?, 0, 4)?).then_some(chunk)
    })
}

fn density(data: &[u8]) -> Option<[u32; 2]> {
    const METRE: u8 = 1;
    let dots = [big_endian(data, 0, 4)?, big_endian(data, 4, 4)?];
    dpi(dots.map(f64::from), INCHES_PER_METRE).filter(|_| data.get(8) == Some(&METRE))
}
