//! `format/mh.md`.

use std::collections::HashMap;

use super::input::{Bits, Input};
use super::{Invalid, Result, require};

/// The codewords for 0 to 63 pixels, and then those for 64, 128 and so on.
const WHITE: &str = "\
    00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 001000 000011 110100 \
    110101 101010 101011 0100111 0001100 0001000 0010111 0000011 0000100 0101000 0101011 0010011 \
    0100100 0011000 00000010 00000011 00011010 00011011 00010010 00010011 00010100 00010101 \
    00010110 00010111 00101000 00101001 00101010 00101011 00101100 00101101 00000100 00000101 \
    00001010 00001011 01010010 01010011 01010100 01010101 00100100 00100101 01011000 01011001 \
    01011010 01011011 01001010 01001011 00110010 00110011 00110100 11011 10010 010111 0110111 \
    00110110 00110111 01100100 01100101 01101000 01100111 011001100 011001101 011010010 011010011 \
    011010100 011010101 011010110 011010111 011011000 011011001 011011010 011011011 010011000 \
    010011001 010011010 011000 010011011 00000001000 00000001100 00000001101 000000010010 \
    000000010011 000000010100 000000010101 000000010110 000000010111 000000011100 000000011101 \
    000000011110 000000011111";
const BLACK: &str = "\
    0000110111 010 11 10 011 0011 0010 00011 000101 000100 0000100 0000101 0000111 00000100 \
    00000111 000011000 0000010111 0000011000 0000001000 00001100111 00001101000 00001101100 \
    00000110111 00000101000 00000010111 00000011000 000011001010 000011001011 000011001100 \
    000011001101 000001101000 000001101001 000001101010 000001101011 000011010010 000011010011 \
    000011010100 000011010101 000011010110 000011010111 000001101100 000001101101 000011011010 \
    000011011011 000001010100 000001010101 000001010110 000001010111 000001100100 000001100101 \
    000001010010 000001010011 000000100100 000000110111 000000111000 000000100111 000000101000 \
    000001011000 000001011001 000000101011 000000101100 000001011010 000001100110 000001100111 \
    0000001111 000011001000 000011001001 000001011011 000000110011 000000110100 000000110101 \
    0000001101100 0000001101101 0000001001010 0000001001011 0000001001100 0000001001101 \
    0000001110010 0000001110011 0000001110100 0000001110101 0000001110110 0000001110111 \
    0000001010010 0000001010011 0000001010100 0000001010101 0000001011010 0000001011011 \
    0000001100100 0000001100101 00000001000 00000001100 00000001101 000000010010 000000010011 \
    000000010100 000000010101 000000010110 000000010111 000000011100 000000011101 000000011110 \
    000000011111";
const LONGEST_CODEWORD: usize = 13;

/// The pixels that each codeword of a colour stands for.
type Column = HashMap<&'static str, usize>;

/// Section 1.
pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let white = usize::from(input.byte()?);
    require(white <= 1, Invalid::Field)?;
    let stride = input.varint()?;
    let width = input.varint_in(1..=8 * stride)?;
    let (header_len, trailer_len) = (input.varint()?, input.varint()?);
    require(header_len + trailer_len <= len, Invalid::Length)?;
    let (header, trailer) = (input.bytes(header_len)?, input.bytes(trailer_len)?);

    let (columns, mut bits) = ([WHITE, BLACK].map(column), input.bits());
    let mut rows = vec![0; len - header_len - trailer_len];
    for row in rows.chunks_mut(stride) {
        let pixels = width.min(8 * row.len());
        let (mut at, mut colour) = (0, 0);
        while at < pixels {
            let length = run(&mut bits, &columns[colour], pixels - at)?;
            for pixel in at..at + length {
                row[pixel / 8] |= ((white ^ colour) as u8) << (7 - pixel % 8);
            }
            (at, colour) = (at + length, 1 - colour);
        }
    }
    Ok([header, &rows, trailer].concat())
}

fn column(codewords: &'static str) -> Column {
    codewords.split(' ').zip((0..64).chain((64..).step_by(64))).collect()
}

/// Section 2: the length of a run, in a row that has `left` pixels to go.
fn run(bits: &mut Bits, column: &Column, left: usize) -> Result<usize> {
    let mut length = 0;
    loop {
        let pixels = codeword(bits, column)?;
        length += pixels;
        require(length <= left, Invalid::Length)?;
        if pixels < 64 {
            return Ok(length);
        }
    }
}

fn codeword(bits: &mut Bits, column: &Column) -> Result<usize> {
    let mut codeword = String::new();
    while codeword.len() < LONGEST_CODEWORD {
        codeword.push(['0', '1'][bits.bit()?]);
        if let Some(&pixels) = column.get(codeword.as_str()) {
            return Ok(pixels);
        }
    }
    Err(Invalid::Codeword)
}
