//! `format.md`, sections 2, 3 and 5: frames, blocks and errors.

use super::input::{Input, crc32};
use super::{Codec, Invalid, Result, require};

const MAGIC: [u8; 4] = [0x89, 0x44, 0x43, 0x44];
const END_MARK: u8 = 0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Error {
    NotDcd,
    TrailingBytes,
    Truncated,
    NeedsNewer,
    Damaged(Invalid),
}

/// For the container's own fields. A payload that ends early is damaged instead.
impl From<Invalid> for Error {
    fn from(invalid: Invalid) -> Self {
        if invalid == Invalid::EndsEarly { Self::Truncated } else { Self::Damaged(invalid) }
    }
}

pub fn decompress(file: &[u8]) -> Result<Vec<u8>, Error> {
    let mut input = Input(file);
    let mut content = frame(&mut input, Error::NotDcd)?;
    while !input.0.is_empty() {
        content.extend(frame(&mut input, Error::TrailingBytes)?);
    }
    Ok(content)
}

fn frame(input: &mut Input, wrong_magic: Error) -> Result<Vec<u8>, Error> {
    require(input.0.iter().zip(&MAGIC).all(|(found, magic)| found == magic), wrong_magic)?;
    let start = input.0;
    input.bytes(MAGIC.len())?;
    let version = input.byte()?;
    require(version == 1, Error::NeedsNewer)?;
    let flags = input.byte()?;
    require(flags <= 1, Error::NeedsNewer)?;
    let header = &start[..6];

    let (mut content, mut checksums) = (Vec::new(), header.to_vec());
    for blocks_before in 0u64.. {
        let id = input.byte()?;
        if id == END_MARK {
            break;
        }
        let (original, checksum) = block(input, Codec::with_id(id).ok_or(Error::NeedsNewer)?)?;
        let len = original.len() as u32;
        let covered = [header, &blocks_before.to_le_bytes(), &[id], &len.to_le_bytes(), &original];
        require(crc32(&covered.concat()) == checksum, Invalid::Checksum)?;
        checksums.extend(checksum);
        content.extend(original);
    }
    require(crc32(&checksums) == input.bytes(4)?, Invalid::Checksum)?;
    Ok(content)
}

/// Reads what follows the codec id, and returns the original bytes and the stated checksum.
fn block<'a>(input: &mut Input<'a>, codec: Codec) -> Result<(Vec<u8>, &'a [u8]), Error> {
    let len = input.varint()?;
    require((1..=codec.longest_block).contains(&len), Invalid::Length)?;
    let payload_len = codec.payload_len(input, len)?;
    let checksum = input.bytes(4)?;
    let payload = input.bytes(payload_len)?;
    Ok((codec.decode(payload, len).map_err(Error::Damaged)?, checksum))
}
