//! Encodes pixels as a BMP, PNG or Netpbm file.

use anyhow::Result;
use clap::ValueEnum;
use image::codecs::bmp::BmpEncoder;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageFormat};

use super::pixels::Pixels;
use crate::cli::terminal::report;

/// The kinds of file that can be written. `pnm` is whichever of the last four fits the picture.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OutputFormat {
    Bmp,
    Png,
    Pnm,
    Pbm,
    Pgm,
    Ppm,
    Pam,
}

impl OutputFormat {
    /// The same format, if it can be written.
    pub fn like(format: ImageFormat) -> Self {
        match format {
            ImageFormat::Bmp => Self::Bmp,
            ImageFormat::Pnm => Self::Pnm,
            _ => Self::Png,
        }
    }

    pub fn format(self) -> ImageFormat {
        match self {
            Self::Bmp => ImageFormat::Bmp,
            Self::Png => ImageFormat::Png,
            _ => ImageFormat::Pnm,
        }
    }

    /// The most bits that it holds of a sample.
    pub fn depth(self) -> u8 {
        if self == Self::Bmp { 8 } else { 16 }
    }

    /// Gives `pixels` the channels that this kind of file has, unless that would lose something.
    pub fn fit(self, pixels: &mut Pixels) -> Result<()> {
        let refuse = |problem, hint| Err(report::hinted(problem, hint));
        match self {
            Self::Pbm | Self::Pgm | Self::Ppm if !pixels.is_opaque() => {
                return refuse("this format would lose the alpha", "write PAM, PNG or BMP");
            }
            Self::Pbm if !pixels.is_black_and_white() => {
                return refuse("PBM holds only black and white", "add --grey --quantize 1");
            }
            Self::Pgm if !pixels.is_grey() => return refuse("PGM holds no colour", "add --grey"),
            Self::Pbm | Self::Pgm => pixels.reshape(1, false),
            Self::Ppm => pixels.reshape(3, false),
            // BMP has alpha only beside three colours.
            Self::Bmp if pixels.has_alpha => pixels.reshape(3, true),
            Self::Bmp | Self::Png | Self::Pnm | Self::Pam => {}
        }
        Ok(())
    }

    /// The file, for pixels that [fit](Self::fit).
    pub fn encode(self, pixels: &Pixels) -> Result<Vec<u8>> {
        let mut file = Vec::new();
        match self {
            Self::Bmp => encode_with(BmpEncoder::new(&mut file), pixels)?,
            Self::Png => {
                let mut encoder = PngEncoder::new(&mut file);
                if let Some(profile) = fitting_profile(pixels) {
                    encoder.set_icc_profile(profile)?;
                }
                encode_with(encoder, pixels)?;
            }
            _ => file = netpbm(self, pixels),
        }
        Ok(file)
    }
}

fn encode_with(encoder: impl ImageEncoder, pixels: &Pixels) -> Result<()> {
    use ExtendedColorType::{L8, L16, La8, La16, Rgb8, Rgb16, Rgba8, Rgba16};
    let kinds = if pixels.depth == 8 { [L8, La8, Rgb8, Rgba8] } else { [L16, La16, Rgb16, Rgba16] };
    let samples = sample_bytes(pixels, u16::to_ne_bytes);
    Ok(encoder.write_image(&samples, pixels.width, pixels.height, kinds[pixels.channels() - 1])?)
}

fn sample_bytes(pixels: &Pixels, wide: fn(u16) -> [u8; 2]) -> Vec<u8> {
    match pixels.depth {
        8 => pixels.samples.iter().map(|&sample| sample as u8).collect(),
        _ => pixels.samples.iter().flat_map(|&sample| wide(sample)).collect(),
    }
}

/// The ICC profile, unless it is for other channels than the picture now has.
fn fitting_profile(pixels: &Pixels) -> Option<Vec<u8>> {
    let space = if pixels.colours == 1 { b"GRAY" } else { b"RGB " };
    pixels.profile.clone().filter(|profile| profile.get(16..20) == Some(space))
}

/// The `image` crate cannot write PPM with 16 bits a sample, and a header is all that there is to it.
fn netpbm(target: OutputFormat, pixels: &Pixels) -> Vec<u8> {
    let (Pixels { width, height, .. }, white) = (pixels, pixels.white());
    let header = if target == OutputFormat::Pam || pixels.has_alpha {
        let channels = pixels.channels();
        let kind = ["GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"][channels - 1];
        format!(
            "P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\nMAXVAL {white}\n\
             TUPLTYPE {kind}\nENDHDR\n"
        )
    } else if target == OutputFormat::Pbm || target == OutputFormat::Pnm && pixels.is_bilevel {
        let eights = pixels.samples.chunks(*width as usize).flat_map(|row| row.chunks(8));
        let black_bits = |eight: &[u16]| {
            (0..).zip(eight).map(|(at, &sample)| u8::from(sample == 0) << (7 - at)).sum::<u8>()
        };
        return format!("P4\n{width} {height}\n").bytes().chain(eights.map(black_bits)).collect();
    } else {
        format!("P{}\n{width} {height}\n{white}\n", if pixels.colours == 1 { 5 } else { 6 })
    };
    [header.into_bytes(), sample_bytes(pixels, u16::to_be_bytes)].concat()
}
