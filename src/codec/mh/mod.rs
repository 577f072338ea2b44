//! Modified Huffman, the fax code: each row of 1-bit pixels as its runs of white and black in turn,
//! with a fixed Huffman code for each colour's run lengths.
//!
//! The format is in `docs/format/mh.md`.

mod code;
mod page;
#[cfg(test)]
mod tests;

pub use code::{Code, Codeword, Colour};
pub use page::Page;

use super::DecodeError;
use crate::bits::{BitReader, BitWriter, ByteReader, varint};
use crate::buffer::Buffer;
use crate::error::Defect;
use code::MAKE_UP_STEP;
use page::set_bits;

/// The longest block that the format allows.
pub const MAX_BLOCK_LEN: usize = 16 << 20;

/// Appends the payload, with room reserved from an exact count. The worst case is pixels that
/// alternate, at 9 bits for every two, and 8 bits more for each row that starts black.
pub fn encode(data: &[u8], page: &Page, payload: &mut Buffer) {
    assert!(page.has_clear_padding(data), "padding is not stored");
    let (header, trailer) = (&data[..page.rows.start], &data[page.rows.end..]);
    payload.push(page.white.into());
    for field in [page.stride, page.width, header.len(), trailer.len()] {
        payload.extend_from_slice(&varint(field));
    }
    payload.extend_from_slice(header);
    payload.extend_from_slice(trailer);

    let mut total_bits = 0;
    for_each_codeword(data, page, |codeword| total_bits += usize::from(codeword.len));
    let mut bits = BitWriter::new(payload, total_bits);
    for_each_codeword(data, page, |codeword| bits.write(codeword.bits.into(), codeword.len.into()));
    let len = bits.finish();
    payload.advance(len);
}

#[inline(always)]
fn for_each_codeword(data: &[u8], page: &Page, mut visit: impl FnMut(Codeword)) {
    let codes = [Colour::White, Colour::Black].map(Code::of);
    for row in data[page.rows.clone()].chunks(page.stride) {
        page.for_each_run(row, |colour, len| codes[colour as usize].spell(len, &mut visit));
    }
}

pub fn decode(payload: &[u8], output: &mut [u8]) -> Result<(), DecodeError> {
    let mut input = ByteReader::new(payload);
    let page = read_page(&mut input, output.len())?;
    let (front, trailer) = output.split_at_mut(page.rows.end);
    let (header, rows) = front.split_at_mut(page.rows.start);
    header.copy_from_slice(input.take(header.len())?);
    trailer.copy_from_slice(input.take(trailer.len())?);

    let (mut bits, codes) =
        (BitReader::new(input.rest()), [Colour::White, Colour::Black].map(Code::of));
    for row in rows.chunks_mut(page.stride) {
        row.fill(0);
        let (width, mut at, mut colour) = (page.width_of(row), 0, Colour::White);
        while at < width {
            let end = at + read_run(&mut bits, codes[colour as usize], width - at)?;
            if page.bit_of(colour) {
                set_bits(row, at..end);
            }
            (at, colour) = (end, colour.other());
        }
    }
    Ok(bits.finish_all()?)
}

fn read_page(input: &mut ByteReader<'_>, block_len: usize) -> Result<Page, Defect> {
    let white = match input.byte()? {
        bit @ (0 | 1) => bit == 1,
        _ => return Err(Defect::Field),
    };
    let (stride, width) = (input.varint()?, input.varint()?);
    let (header_len, trailer_len) = (input.varint()?, input.varint()?);
    if !(1..=8 * stride).contains(&width) || header_len + trailer_len > block_len {
        return Err(Defect::Length);
    }
    Ok(Page { rows: header_len..block_len - trailer_len, stride, width, white })
}

/// Zeros start no codeword, so reading stops at the payload's end.
#[inline(always)]
fn read_run(bits: &mut BitReader<'_>, code: &Code, longest: usize) -> Result<usize, Defect> {
    let mut len = 0;
    loop {
        let codeword = code.read(bits.peek()).ok_or(Defect::Field)?;
        bits.skip(codeword.len.into());
        len += usize::from(codeword.pixels);
        if len > longest {
            return Err(Defect::Length);
        }
        if usize::from(codeword.pixels) < MAKE_UP_STEP {
            return Ok(len);
        }
    }
}
