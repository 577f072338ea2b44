//! The facts that all kinds of image header give.

use std::fmt;

pub const INCHES_PER_METRE: f64 = 1.0 / 0.0254;

/// The facts in an image's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PictureFacts {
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
    pub(super) colour: Colour,
    pub(super) bits: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Palette,
    Grey,
    GreyAlpha,
    Rgb,
    Rgba,
    YCbCr,
    Cmyk,
}

impl Colour {
    pub fn with_sample_bits(self, bits: u32) -> PixelFormat {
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
pub fn dpi(dots_per_unit: [f64; 2], inches_per_unit: f64) -> Option<[u32; 2]> {
    let dpi = dots_per_unit.map(|dots| (dots / inches_per_unit).round() as u32);
    (!dpi.contains(&0)).then_some(dpi)
}

/// The big-endian number in the `len` bytes at `at`.
pub fn big_endian(bytes: &[u8], at: usize, len: usize) -> Option<u32> {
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
