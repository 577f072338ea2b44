//! Where a block's rows of 1-bit pixels lie, and the runs in them.

use std::ops::Range;

use super::code::Colour;

/// Rows of pixels, each byte's highest bit first, between a header and a trailer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page {
    /// The bytes that are rows. The last row may be short.
    pub rows: Range<usize>,
    /// Bytes a row.
    pub stride: usize,
    /// Pixels a row. The bits after them must be zeros.
    pub width: usize,
    /// Whether a set bit is white.
    pub white: bool,
}

impl Page {
    /// The bytes in a row of a fax: 1,728 pixels across an A4 sheet.
    pub const FAX_STRIDE: usize = 216;

    /// How many pixels `row` has.
    pub fn width_of(&self, row: &[u8]) -> usize {
        self.width.min(8 * row.len())
    }

    /// Whether the rows of `data` have nothing but zeros after their pixels.
    pub fn has_clear_padding(&self, data: &[u8]) -> bool {
        let mut rows = data[self.rows.clone()].chunks(self.stride);
        rows.all(|row| next_change(row, self.width_of(row), false) >= 8 * row.len())
    }

    /// Hands `visit` the colour and length of each run in `row`.
    #[inline(always)]
    pub fn for_each_run(&self, row: &[u8], mut visit: impl FnMut(Colour, usize)) {
        let (width, mut at, mut colour) = (self.width_of(row), 0, Colour::White);
        while at < width {
            let end = next_change(row, at, self.bit_of(colour)).min(width);
            visit(colour, end - at);
            (at, colour) = (end, colour.other());
        }
    }

    pub(super) fn bit_of(&self, colour: Colour) -> bool {
        self.white == (colour == Colour::White)
    }
}

/// The first pixel from `at` on that is not `bit`, or one at or past the row's end.
#[inline(always)]
fn next_change(row: &[u8], mut at: usize, bit: bool) -> usize {
    while at < 8 * row.len() {
        let rest = &row[at / 8..];
        let word = match rest.first_chunk() {
            Some(&word) => u64::from_be_bytes(word),
            None => rest.iter().rfold(0, |word, &byte| word >> 8 | u64::from(byte) << 56),
        };
        let changes = (if bit { !word } else { word }) << (at % 8);
        if changes != 0 {
            return at + changes.leading_zeros() as usize;
        }
        at += 64 - at % 8;
    }
    at
}

/// Sets these pixels of `row`.
#[inline(always)]
pub(super) fn set_bits(row: &mut [u8], pixels: Range<usize>) {
    if pixels.is_empty() {
        return;
    }
    let (head, tail) = (0xff >> (pixels.start % 8), 0xff << (7 - (pixels.end - 1) % 8));
    match &mut row[pixels.start / 8..pixels.end.div_ceil(8)] {
        [first, middle @ .., last] => {
            (*first, *last) = (*first | head, *last | tail);
            middle.fill(0xff);
        }
        only => only[0] |= head & tail,
    }
}
