//! `format/long.md`.

use super::codecs::STORED;
use super::input::Input;
use super::{Codec, Invalid, Result, require};

pub const ID: u8 = 15;

/// Sections 1 and 2. `content` is that of the frame's earlier blocks.
pub fn decode(payload: &[u8], len: usize, content: &[u8], window: u64) -> Result<Vec<u8>> {
    let mut input = Input::new(payload);
    let position = input.integer(8)?;
    require(position == content.len() as u64, Invalid::Offset)?;

    let (mut repeats, mut end, mut rest_len) = (Vec::new(), 0, len);
    for _ in 0..input.varint()? {
        let (gap, length, distance) = (input.varint()?, input.varint_in(1..)?, input.integer(4)?);
        end += gap + length;
        require(end <= len, Invalid::Length)?;
        require((length as u64..=position.min(window)).contains(&distance), Invalid::Offset)?;
        repeats.push((gap, &content[(position - distance) as usize..][..length]));
        rest_len -= length;
    }
    let rest = rest(&mut input, rest_len)?;
    input.require_used_up()?;

    let (mut rest, mut output) = (Input::new(&rest), Vec::new());
    for (gap, original) in repeats {
        output.extend(rest.bytes(gap)?);
        output.extend(original);
    }
    output.extend(rest.rest());
    Ok(output)
}

fn rest(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    if len == 0 {
        return Ok(Vec::new());
    }
    let (id, payload) = (input.byte()?, input.rest());
    let codec = Codec::with_id(id).ok_or(Invalid::Field)?;
    require(id == STORED || (payload.len() < len && len <= codec.longest_block), Invalid::Length)?;
    codec.decode(payload, len)
}
