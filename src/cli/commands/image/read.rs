//! Decodes a picture file, and refuses what cannot become one still picture.

use std::io::{Cursor, Read};

use anyhow::{Result, anyhow, bail, ensure};
use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::{
    AnimationDecoder, DynamicImage, ExtendedColorType, ImageDecoder, ImageError, ImageFormat,
    ImageReader, Limits,
};

use super::pixels::Pixels;
use crate::cli::terminal::text;

/// No picture takes more once it is decoded.
const MAX_PIXEL_BYTES: u64 = 512 << 20;
/// Netpbm's plain formats spend four bytes on a sample.
const MAX_FILE_LEN: u64 = 4 * MAX_PIXEL_BYTES;
const SIGNATURE_LEN: u64 = 16;
const READABLE: &str = "BMP, PNM, PNG, GIF or JPEG";

/// A whole picture file, not yet decoded.
pub struct PictureFile {
    pub bytes: Vec<u8>,
    pub format: ImageFormat,
}

/// `BMP`, `JPEG` and so on.
pub fn format_name(format: ImageFormat) -> String {
    format!("{format:?}").to_uppercase()
}

impl PictureFile {
    /// Reads on only if the start is a picture's.
    pub fn read(mut input: impl Read) -> Result<Self> {
        let mut bytes = Vec::new();
        input.by_ref().take(SIGNATURE_LEN).read_to_end(&mut bytes)?;
        let format = match image::guess_format(&bytes) {
            Ok(format) if format.reading_enabled() => format,
            Ok(other) => bail!("is {}, and not {READABLE}", format_name(other)),
            Err(_) if bytes.is_empty() => bail!("is empty"),
            Err(_) => bail!("is not a {READABLE} picture"),
        };
        input.take(MAX_FILE_LEN).read_to_end(&mut bytes)?;
        let limit = text::size(MAX_FILE_LEN);
        ensure!(bytes.len() as u64 <= MAX_FILE_LEN, "over {limit} is too long for a picture");
        Ok(Self { bytes, format })
    }

    /// The pixels, turned upright.
    pub fn decode(&self) -> Result<Pixels> {
        let damaged = |error| self.describe(error);
        let mut rest = Cursor::new(&self.bytes[..]);
        let mut decoder =
            ImageReader::with_format(&mut rest, self.format).into_decoder().map_err(damaged)?;
        let (width, height) = decoder.dimensions();
        ensure!(width > 0 && height > 0, "has no pixels: it declares {width} x {height}");
        ensure!(
            decoder.total_bytes() <= MAX_PIXEL_BYTES,
            "declares {width} x {height} pixels, which is over the limit of {} once decoded",
            text::size(MAX_PIXEL_BYTES)
        );
        if self.is_animation().map_err(damaged)? {
            bail!("is an animation; only still pictures can be changed");
        }
        ensure!(self.format != ImageFormat::Jpeg || jpeg_is_whole(&self.bytes), self.cut_off());

        let orientation = decoder.orientation().map_err(damaged)?;
        let profile = decoder.icc_profile().map_err(damaged)?;
        let is_bilevel = decoder.original_color_type() == ExtendedColorType::L1;
        let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
        image.apply_orientation(orientation);
        if self.format == ImageFormat::Pnm
            && let [b'P', b'1'..=b'7', ..] = self.bytes[rest.position() as usize..].trim_ascii()
        {
            bail!("holds several pictures, like an animation; only one can be changed");
        }

        let mut pixels = Pixels { profile, is_bilevel, ..unpacked(&image) };
        // Palettes are decoded as colour, and a GIF's with alpha, whatever they hold.
        if matches!(self.format, ImageFormat::Bmp | ImageFormat::Gif) {
            let keeps_alpha = self.format == ImageFormat::Bmp || !pixels.is_opaque();
            pixels.reshape(if pixels.is_grey() { 1 } else { 3 }, keeps_alpha);
        }
        Ok(pixels)
    }

    fn is_animation(&self) -> Result<bool, ImageError> {
        let file = Cursor::new(&self.bytes);
        match self.format {
            ImageFormat::Png => PngDecoder::with_limits(file, Limits::default())?.is_apng(),
            ImageFormat::Gif => {
                let mut decoder = GifDecoder::new(file)?;
                // Frames are drawn on a canvas, and copied from it.
                let mut limits = Limits::default();
                limits.max_alloc = Some(3 * MAX_PIXEL_BYTES);
                decoder.set_limits(limits)?;
                Ok(decoder.into_frames().take(2).take_while(Result::is_ok).count() > 1)
            }
            _ => Ok(false),
        }
    }

    fn cut_off(&self) -> anyhow::Error {
        anyhow!("truncated: the {} picture ends before its last pixel", format_name(self.format))
    }

    fn describe(&self, error: ImageError) -> anyhow::Error {
        let format = format_name(self.format);
        match error {
            // The file is in memory, so reading fails only at its end.
            ImageError::IoError(_) => self.cut_off(),
            ImageError::Limits(_) => anyhow!(
                "declares a size that is over the limit of {} once decoded",
                text::size(MAX_PIXEL_BYTES)
            ),
            // A decoder may quote the file.
            _ => {
                let cause = std::error::Error::source(&error).unwrap_or(&error).to_string();
                anyhow!("cannot be read as {format}: {}", text::printable(cause.trim().as_bytes()))
            }
        }
    }
}

fn unpacked(image: &DynamicImage) -> Pixels {
    let colour = image.color();
    let (depth, samples) = match image.as_flat_samples_u16() {
        Some(wide) => (16, wide.samples.to_vec()),
        None => (8, image.as_bytes().iter().copied().map(u16::from).collect()),
    };
    Pixels {
        width: image.width(),
        height: image.height(),
        colours: if colour.has_color() { 3 } else { 1 },
        has_alpha: colour.has_alpha(),
        depth,
        is_bilevel: false,
        samples,
        profile: None,
    }
}

/// Whether the end marker follows the first scan. The decoder would paint what is missing grey.
fn jpeg_is_whole(file: &[u8]) -> bool {
    const START_OF_SCAN: u8 = 0xda;
    const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
    // Segments are skipped whole, because a thumbnail in one has an end marker of its own.
    let mut rest = &file[2..];
    loop {
        rest = match *rest {
            [0xff, START_OF_SCAN, ..] => return rest.array_windows().any(|it| *it == END_OF_IMAGE),
            [0xff, 0xc0..=0xfe, high, low, ..] => {
                rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default()
            }
            [_, ..] => &rest[1..],
            [] => return false,
        }
    }
}
