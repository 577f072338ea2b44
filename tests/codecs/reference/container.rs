//! `format.md`, sections 2, 3 and 6: frames, blocks and errors.

use super::input::{Input, crc32};
use super::{Codec, Invalid, Result, long, require};

const MAGIC: [u8; 4] = [0x89, 0x44, 0x43, 0x44];
const HAS_WINDOW: u8 = 2;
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
    let mut input = Input::new(file);
    let mut content = frame(&mut input, Error::NotDcd)?;
    while !input.left.is_empty() {
        content.extend(frame(&mut input, Error::TrailingBytes)?);
    }
    Ok(content)
}

fn frame(input: &mut Input, wrong_magic: Error) -> Result<Vec<u8>, Error> {
    require(input.left.iter().zip(&MAGIC).all(|(found, magic)| found == magic), wrong_magic)?;
    let start = input.left;
    input.bytes(MAGIC.len())?;
    let version = input.byte()?;
    require(version == 1, Error::NeedsNewer)?;
    let flags = input.byte()?;
    require(flags <= 3, Error::NeedsNewer)?;
    let window = if flags & HAS_WINDOW != 0 { Some(input.integer(4)?) } else { None };
    require(window.is_none_or(|window| (1..=1 << 31).contains(&window)), Invalid::Length)?;
    let header = &start[..start.len() - input.left.len()];

    let (mut content, mut checksums) = (Vec::new(), header.to_vec());
    for blocks_before in 0u64.. {
        let id = input.byte()?;
        let (original, checksum) = match id {
            END_MARK => break,
            long::ID => long_block(input, &content, window)?,
            _ => block(input, Codec::with_id(id).ok_or(Error::NeedsNewer)?)?,
        };
        let len = (original.len() as u32).to_le_bytes();
        let covered = [&header[..6], &blocks_before.to_le_bytes(), &[id], &len, &original];
        require(crc32(&covered.concat()) == checksum, Invalid::Checksum)?;
        checksums.extend(checksum);
        content.extend(original);
    }
    require(crc32(&checksums) == input.bytes(4)?, Invalid::Checksum)?;
    Ok(content)
}

/// Reads what follows the codec id, and returns the original bytes and the stated checksum.
fn block<'a>(input: &mut Input<'a>, codec: Codec) -> Result<(Vec<u8>, &'a [u8]), Error> {
    let len = input.varint_in(1..=codec.longest_block)?;
    let payload_len = codec.payload_len(input, len)?;
    let (checksum, payload) = (input.bytes(4)?, input.bytes(payload_len)?);
    Ok((codec.decode(payload, len).map_err(Error::Damaged)?, checksum))
}

/// The same for id 15, after the frame's `content` so far.
fn long_block<'a>(
    input: &mut Input<'a>,
    content: &[u8],
    window: Option<u64>,
) -> Result<(Vec<u8>, &'a [u8]), Error> {
    let len = input.varint_in(1..=16 << 20)?;
    let window = window.ok_or(Invalid::Length)?;
    let payload_len = input.varint_in(1..len)?;
    let (checksum, payload) = (input.bytes(4)?, input.bytes(payload_len)?);
    Ok((long::decode(payload, len, content, window).map_err(Error::Damaged)?, checksum))
}
