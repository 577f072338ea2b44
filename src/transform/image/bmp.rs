//! The header of a Windows or OS/2 bitmap.

use crate::bits::load_u32;

const FILE_HEADER_LEN: usize = 14;
/// The oldest info header, whose dimensions have 16 bits.
const CORE_LEN: usize = 12;
/// Where the alpha mask lies, in the headers that are long enough to have one.
const ALPHA_MASK_AT: usize = 52;

/// What a BMP file says about its pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BmpHeader {
    pub width: u32,
    pub height: u32,
    pub bits_per_pixel: u32,
    pub has_alpha: bool,
    /// Whether the pixels lie in plain rows, neither run-length coded nor otherwise compressed.
    pub has_plain_rows: bool,
    /// Across and down; 0 where not stored.
    pub pixels_per_metre: [u32; 2],
    /// Where the first row starts in the file.
    pub pixels_at: u32,
}

impl BmpHeader {
    /// The header at the start of `file`, if it is whole and makes sense.
    pub fn parse(file: &[u8]) -> Option<Self> {
        let info = file.strip_prefix(b"BM").and(file.get(FILE_HEADER_LEN..))?;
        let info = info.get(..u32::from_le_bytes(*info.first_chunk()?) as usize)?;
        // Fields past the end of a shorter header count as zero.
        let field = |at: usize| if at + 4 <= info.len() { load_u32(info, at) } else { 0 };
        let (width, height, planes_and_bits) = match info.len() {
            CORE_LEN => (field(4) & 0xffff, field(4) >> 16, field(8)),
            // A negative height means that the top row comes first.
            16 | 40 | 52 | 56 | 64 | 108 | 124 => {
                (field(4), field(8).cast_signed().unsigned_abs(), field(12))
            }
            _ => return None,
        };
        let header = Self {
            width,
            height,
            bits_per_pixel: planes_and_bits >> 16,
            has_alpha: match field(16) {
                0 | 3 => info.len() != 64 && field(ALPHA_MASK_AT) != 0,
                compression => compression == 6,
            },
            has_plain_rows: matches!(field(16), 0 | 3 | 6),
            pixels_per_metre: [24, 28].map(|at| field(at).cast_signed().max(0).cast_unsigned()),
            pixels_at: load_u32(file, 10),
        };
        let sound = planes_and_bits & 0xffff == 1
            && [width, height].iter().all(|side| side.cast_signed() > 0)
            && matches!(header.bits_per_pixel, 1 | 2 | 4 | 8 | 16 | 24 | 32 | 64)
            && header.pixels_at as usize >= FILE_HEADER_LEN + info.len();
        sound.then_some(header)
    }
}
