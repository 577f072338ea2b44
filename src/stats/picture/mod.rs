//! What an image file's header says. No pixel is decoded.

mod jpeg;
mod png;

use std::fmt;

use crate::transform::image::{BmpHeader, PnmHeader};

const INCHES_PER_METRE: f64 = 1.0 / 0.0254;

/// The facts in an image's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Picture {
    /// The kind of file.
    pub format: PictureFormat,
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Whole dots an inch, across and down, where the file stores them.
    pub dpi: Option<[u32; 2]>,
    /// How a pixel is stored.
    pub pixel_format: PixelFormat,
}

/// The kinds of image file that are recognised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PictureFormat {
    /// A Windows or OS/2 bitmap.
    Bmp,
    /// GIF87a or GIF89a.
    Gif,
    /// JPEG, with or without JFIF and Exif data.
    Jpeg,
    /// PNG.
    Png,
    /// Netpbm's PBM, PGM, PPM or PAM.
    Pnm,
}

/// What a pixel holds, and in how many bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelFormat {
    colour: Colour,
    bits: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Colour {
    Palette,
    Grey,
    GreyAlpha,
    Rgb,
    Rgba,
    YCbCr,
    Cmyk,
}

impl Picture {
    /// Profiles and thumbnails can lie before the facts; this much of a file is searched for them.
    pub(super) const MAX_HEADER_LEN: usize = 16 << 20;

    /// The facts about a file that starts with `start`, unless its header is broken or unknown.
    pub(super) fn parse(start: &[u8]) -> Option<Self> {
        let picture = match PictureFormat::suggested_by(start)? {
            PictureFormat::Bmp => bmp(start),
            PictureFormat::Gif => gif(start),
            PictureFormat::Jpeg => jpeg::parse(start),
            PictureFormat::Png => png::parse(start),
            PictureFormat::Pnm => pnm(start),
        };
        picture.filter(|it| it.width > 0 && it.height > 0)
    }
}

impl PictureFormat {
    /// The format whose signature `start` has.
    pub(super) fn suggested_by(start: &[u8]) -> Option<Self> {
        match start {
            [b'B', b'M', ..] => Some(Self::Bmp),
            [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => Some(Self::Gif),
            [0xff, 0xd8, 0xff, ..] => Some(Self::Jpeg),
            [b'P', b'1'..=b'7', ..] => Some(Self::Pnm),
            _ => start.starts_with(png::SIGNATURE).then_some(Self::Png),
        }
    }
}

impl Colour {
    fn with_sample_bits(self, bits: u32) -> PixelFormat {
        let samples = match self {
            Self::Palette | Self::Grey => 1,
            Self::GreyAlpha => 2,
            Self::Rgb | Self::YCbCr => 3,
            Self::Rgba | Self::Cmyk => 4,
        };
        PixelFormat { colour: self, bits: samples * bits }
    }
}

/// Whole dots an inch, unless a density is zero.
fn dpi(dots_per_unit: [f64; 2], inches_per_unit: f64) -> Option<[u32; 2]> {
    let dpi = dots_per_unit.map(|dots| (dots / inches_per_unit).round() as u32);
    (!dpi.contains(&0)).then_some(dpi)
}

fn bmp(file: &[u8]) -> Option<Picture> {
    let header = BmpHeader::parse(file)?;
    let colour = match header.bits_per_pixel {
        ..=8 => Colour::Palette,
        16 | 32 if header.has_alpha => Colour::Rgba,
        64 => Colour::Rgba,
        _ => Colour::Rgb,
    };
    Some(Picture {
        format: PictureFormat::Bmp,
        width: header.width,
        height: header.height,
        dpi: dpi(header.pixels_per_metre.map(f64::from), INCHES_PER_METRE),
        pixel_format: PixelFormat { colour, bits: header.bits_per_pixel },
    })
}

fn gif(file: &[u8]) -> Option<Picture> {
    let screen = file.get(6..13)?;
    let side = |at: usize| u16::from_le_bytes([screen[at], screen[at + 1]]).into();
    // Without a palette for the whole file, each frame brings its own, of up to 8 bits.
    let has_palette = screen[4] & 0x80 != 0;
    let bits = if has_palette { u32::from(screen[4] & 7) + 1 } else { 8 };
    Some(Picture {
        format: PictureFormat::Gif,
        width: side(0),
        height: side(2),
        dpi: None,
        pixel_format: Colour::Palette.with_sample_bits(bits),
    })
}

fn pnm(file: &[u8]) -> Option<Picture> {
    let header = PnmHeader::parse(file)?;
    let colours = [Colour::Grey, Colour::GreyAlpha, Colour::Rgb, Colour::Rgba];
    let colour = colours[header.channels as usize - 1];
    Some(Picture {
        format: PictureFormat::Pnm,
        width: header.width,
        height: header.height,
        dpi: None,
        pixel_format: colour.with_sample_bits(header.max_value.ilog2() + 1),
    })
}

/// The big-endian number in the `len` bytes at `at`.
fn big_endian(bytes: &[u8], at: usize, len: usize) -> Option<u32> {
    Some(bytes.get(at..)?.get(..len)?.iter().fold(0, |value, &byte| value << 8 | u32::from(byte)))
}

impl fmt::Display for PictureFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bmp => "BMP",
            Self::Gif => "GIF",
            Self::Jpeg => "JPEG",
            Self::Png => "PNG",
            Self::Pnm => "PNM",
        })
    }
}

impl fmt::Display for PixelFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colour = match self.colour {
            Colour::Palette => "palette",
            Colour::Grey => "grey",
            Colour::GreyAlpha => "grey and alpha",
            Colour::Rgb => "RGB",
            Colour::Rgba => "RGBA",
            Colour::YCbCr => "YCbCr",
            Colour::Cmyk => "CMYK",
        };
        write!(f, "{}-bit {colour}", self.bits)
    }
}
