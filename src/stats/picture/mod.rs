//! What an image file's header says. No pixel is decoded.
//!
//! The `image` crate reads PNM's. For the other formats it tells only what pixels decode to, and
//! neither how they are stored nor the resolution, so those headers are read here.

mod facts;
mod jpeg;
mod png;

use image::ImageDecoder;
use image::codecs::pnm::PnmDecoder;

use self::facts::{Colour, INCHES_PER_METRE, PixelFormat, dpi};
pub use self::facts::{PictureFacts, PictureFormat};
use crate::transform::image::BmpHeader;

impl PictureFacts {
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

fn bmp(file: &[u8]) -> Option<PictureFacts> {
    let header = BmpHeader::parse(file)?;
    let colour = match header.bits_per_pixel {
        ..=8 => Colour::Palette,
        16 | 32 if header.has_alpha => Colour::Rgba,
        64 => Colour::Rgba,
        _ => Colour::Rgb,
    };
    Some(PictureFacts {
        format: PictureFormat::Bmp,
        width: header.width,
        height: header.height,
        dpi: dpi(header.pixels_per_metre.map(f64::from), INCHES_PER_METRE),
        pixel_format: PixelFormat { colour, bits: header.bits_per_pixel },
    })
}

fn gif(file: &[u8]) -> Option<PictureFacts> {
    let screen = file.get(6..13)?;
    let side = |at: usize| u16::from_le_bytes([screen[at], screen[at + 1]]).into();
    // Without a palette for the whole file, each frame brings its own, of up to 8 bits.
    let has_palette = screen[4] & 0x80 != 0;
    let bits = if has_palette { u32::from(screen[4] & 7) + 1 } else { 8 };
    Some(PictureFacts {
        format: PictureFormat::Gif,
        width: side(0),
        height: side(2),
        dpi: None,
        pixel_format: Colour::Palette.with_sample_bits(bits),
    })
}

fn pnm(file: &[u8]) -> Option<PictureFacts> {
    let decoder = PnmDecoder::new(file).ok()?;
    let (width, height) = decoder.dimensions();
    let colours = [Colour::Grey, Colour::GreyAlpha, Colour::Rgb, Colour::Rgba];
    let colour = colours[usize::from(decoder.color_type().channel_count()) - 1];
    Some(PictureFacts {
        format: PictureFormat::Pnm,
        width,
        height,
        dpi: None,
        pixel_format: colour
            .with_sample_bits(decoder.header().maximal_sample().checked_ilog2()? + 1),
    })
}
