//! `format/lz.md`.

use super::input::Input;
use super::{Invalid, Result, copy_earlier, huffman, require};

pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let (mut output, mut recent) = (Vec::new(), [1, 2, 4]);
    while output.len() < len {
        let streams = streams(input, len - output.len())?;
        sequences(&streams, input, &mut recent, &mut output, len)?;
    }
    Ok(output)
}

/// A token's `L`, `S` and `M`.
fn fields(token: u8) -> (usize, usize, usize) {
    let token = usize::from(token);
    (token & 3, token >> 2 & 3, token >> 4)
}

/// Section 1, up to the long lengths. The block has `left` bytes to go.
fn streams(input: &mut Input, left: usize) -> Result<[Vec<u8>; 8]> {
    let (sequence_count, literal_count) = (input.varint()?, input.varint()?);
    require(sequence_count <= 65_536 && sequence_count + literal_count > 0, Invalid::Length)?;
    require(literal_count <= left, Invalid::Length)?;
    let count = |bytes: &[u8], test: fn(u8) -> bool| bytes.iter().filter(|&&it| test(it)).count();
    let tokens = huffman::read(input, sequence_count)?;
    let literal_extras = huffman::read(input, count(&tokens, |token| fields(token).0 == 3))?;
    let match_extras = huffman::read(input, count(&tokens, |token| fields(token).2 == 15))?;
    let leads = huffman::read(input, count(&tokens, |token| fields(token).1 == 3))?;
    let near_lows = huffman::read(input, count(&leads, |lead| lead < 128))?;
    let far_middles = huffman::read(input, count(&leads, |lead| lead >= 128))?;
    let far_lows = huffman::read(input, count(&leads, |lead| lead >= 128))?;
    let literals = huffman::read(input, literal_count)?;
    Ok([tokens, literal_extras, match_extras, leads, near_lows, far_middles, far_lows, literals])
}

/// Section 2.
fn sequences(
    streams: &[Vec<u8>; 8],
    long_lengths: &mut Input,
    recent: &mut [usize; 3],
    output: &mut Vec<u8>,
    len: usize,
) -> Result<()> {
    let [tokens, literal_extras, match_extras, offset_streams @ .., literals] =
        &mut streams.each_ref().map(|stream| Input::new(stream));
    for &token in tokens.rest() {
        let (mut l, s, mut m) = fields(token);
        if l == 3 {
            l += extra(literal_extras, long_lengths)?;
        }
        if m == 15 {
            m += extra(match_extras, long_lengths)?;
        }
        if s == 3 {
            *recent = [new_offset(offset_streams)?, recent[0], recent[1]];
        } else {
            recent[..=s].rotate_right(1);
        }
        output.extend(literals.bytes(l)?);
        require(output.len() + m + 3 <= len, Invalid::Length)?;
        copy_earlier(output, recent[0], m + 3)?;
    }
    output.extend(literals.rest());
    require(output.len() <= len, Invalid::Length)
}

fn extra(extras: &mut Input, long_lengths: &mut Input) -> Result<usize> {
    let extra = usize::from(extras.byte()?);
    Ok(if extra == 255 { extra + long_lengths.varint()? } else { extra })
}

fn new_offset([leads, near_lows, far_middles, far_lows]: &mut [Input; 4]) -> Result<usize> {
    let next = |stream: &mut Input| stream.byte().map(usize::from);
    let lead = next(leads)?;
    if lead < 128 {
        Ok(1 + 256 * lead + next(near_lows)?)
    } else {
        Ok(32_769 + 65_536 * (lead - 128) + 256 * next(far_middles)? + next(far_lows)?)
    }
}
