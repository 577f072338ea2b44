//! Which rows `mh` takes a block to have.

use crate::codec::mh::Page;
use crate::transform::image::{BmpHeader, PnmHeader};

/// A whole number of fax rows, and enough for an A3 sheet at 600 dots an inch.
pub const BLOCK_LEN: usize = 40_960 * Page::FAX_STRIDE;

/// The rows of the PBM or 1-bit BMP file that `data` starts with, or else those of a fax.
pub fn page_of(data: &[u8]) -> Page {
    let mut page = of_pbm(data).or_else(|| of_bmp(data)).unwrap_or_else(|| {
        let (stride, white) = (Page::FAX_STRIDE, commoner_bit(data));
        Page { rows: 0..data.len(), stride, width: 8 * stride, white }
    });
    if !page.has_clear_padding(data) {
        page.width = 8 * page.stride;
    }
    page
}

fn of_pbm(data: &[u8]) -> Option<Page> {
    let PnmHeader { width, pixels_at, .. } =
        PnmHeader::parse(data).filter(|_| data.starts_with(b"P4"))?;
    // More pictures may follow the first, so all the rest is taken as rows.
    picture(data, pixels_at, width, width.div_ceil(8), u32::MAX)
}

fn of_bmp(data: &[u8]) -> Option<Page> {
    let header = BmpHeader::parse(data).filter(|it| it.bits_per_pixel == 1 && it.has_plain_rows)?;
    let stride = 4 * header.width.div_ceil(32);
    let page = picture(data, header.pixels_at as usize, header.width, stride, header.height)?;
    // The palette may have any two colours, and the code expects more white than black.
    Some(Page { white: commoner_bit(&data[page.rows.clone()]), ..page })
}

/// A picture with 0 for white, if `data` has at least one of its rows.
fn picture(data: &[u8], start: usize, width: u32, stride: u32, height: u32) -> Option<Page> {
    let (stride, room) = (stride as usize, data.len().checked_sub(start)?);
    let len = stride.saturating_mul(height as usize).min(room);
    (stride <= room).then_some(Page {
        rows: start..start + len,
        stride,
        width: width as usize,
        white: false,
    })
}

fn commoner_bit(bytes: &[u8]) -> bool {
    bytes.iter().map(|byte| byte.count_ones() as usize).sum::<usize>() > 4 * bytes.len()
}
