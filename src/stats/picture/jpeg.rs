//! The segments of a JPEG file that come before its pixels.

use super::facts::{Colour, INCHES_PER_METRE, PictureFacts, PictureFormat, big_endian, dpi};

const INCHES_PER_CENTIMETRE: f64 = INCHES_PER_METRE / 100.0;

const START_OF_SCAN: u8 = 0xda;
const JFIF: u8 = 0xe0;
const EXIF: u8 = 0xe1;
const ADOBE: u8 = 0xee;

pub fn parse(file: &[u8]) -> Option<PictureFacts> {
    let application = |wanted: u8, name: &[u8]| {
        segments(file).filter(|it| it.0 == wanted).find_map(|(_, data)| data.strip_prefix(name))
    };
    let (_, frame) = segments(file).find(|&(marker, _)| starts_frame(marker))?;
    let untransformed = application(ADOBE, b"Adobe").and_then(|data| data.get(6)) == Some(&0);
    let colour = match frame.get(5)? {
        1 => Colour::Grey,
        3 if untransformed => Colour::Rgb,
        3 => Colour::YCbCr,
        4 => Colour::Cmyk,
        _ => return None,
    };
    let jfif_dpi = application(JFIF, b"JFIF\0").and_then(jfif_density);
    Some(PictureFacts {
        format: PictureFormat::Jpeg,
        width: big_endian(frame, 3, 2)?,
        height: big_endian(frame, 1, 2)?,
        dpi: jfif_dpi.or_else(|| Tiff(application(EXIF, b"Exif\0\0")?).density()),
        pixel_format: colour.with_sample_bits(frame[0].into()),
    })
}

fn starts_frame(marker: u8) -> bool {
    matches!(marker, 0xc0..=0xcf) && !matches!(marker, 0xc4 | 0xc8 | 0xcc)
}

/// The marker and data of each segment before the first scan.
fn segments(file: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    let mut rest = &file[2..];
    std::iter::from_fn(move || {
        let marker_at = rest.iter().position(|&byte| byte != 0xff).filter(|&at| at > 0)?;
        let marker = rest.split_off(..=marker_at)?[marker_at];
        let segment = rest.split_off(..big_endian(rest, 0, 2)? as usize)?;
        (marker != START_OF_SCAN).then_some((marker, segment.get(2..)?))
    })
}

fn jfif_density(data: &[u8]) -> Option<[u32; 2]> {
    let dots = [big_endian(data, 3, 2)?, big_endian(data, 5, 2)?].map(f64::from);
    match data[2] {
        1 => dpi(dots, 1.0),
        2 => dpi(dots, INCHES_PER_CENTIMETRE),
        _ => None,
    }
}

/// Exif data, which is laid out like a TIFF file, in either byte order.
struct Tiff<'a>(&'a [u8]);

impl Tiff<'_> {
    const X_RESOLUTION: u32 = 0x11a;
    const Y_RESOLUTION: u32 = 0x11b;
    const RESOLUTION_UNIT: u32 = 0x128;
    const ENTRY_LEN: usize = 12;

    fn density(&self) -> Option<[u32; 2]> {
        let dots = [self.fraction(Self::X_RESOLUTION)?, self.fraction(Self::Y_RESOLUTION)?];
        match self.value_at(Self::RESOLUTION_UNIT).and_then(|at| self.number(at, 2)) {
            None | Some(2) => dpi(dots, 1.0),
            Some(3) => dpi(dots, INCHES_PER_CENTIMETRE),
            Some(_) => None,
        }
    }

    fn fraction(&self, tag: u32) -> Option<f64> {
        let at = self.number(self.value_at(tag)?, 4)? as usize;
        let (above, below) = (self.number(at, 4)?, self.number(at + 4, 4)?);
        (below > 0).then(|| f64::from(above) / f64::from(below))
    }

    /// Where the first directory's entry for `tag` holds its value.
    fn value_at(&self, tag: u32) -> Option<usize> {
        let directory = self.number(4, 4)? as usize;
        let count = self.number(directory, 2)? as usize;
        let mut entries = (directory + 2..).step_by(Self::ENTRY_LEN).take(count);
        entries.find(|&at| self.number(at, 2) == Some(tag)).map(|at| at + 8)
    }

    fn number(&self, at: usize, len: usize) -> Option<u32> {
        let value = big_endian(self.0, at, len)?;
        Some(if self.0.starts_with(b"II") { value.swap_bytes() >> (32 - 8 * len) } else { value })
    }
}
