//! Byte strings inside an image's payload, each coded with a general codec.

use crate::bits::{ByteReader, varint};
use crate::buffer::Buffer;
use crate::codec::{CodecId, DecodeError, Workspace};
use crate::error::Defect;

/// Appends `original` in its `coded` form, or as it is if that is no longer.
pub fn write(original: &[u8], codec: CodecId, coded: &[u8], payload: &mut Buffer) {
    if codec == CodecId::STORED || varint(coded.len()).len() + coded.len() >= original.len() {
        payload.push(CodecId::STORED.to_byte());
        payload.extend_from_slice(original);
    } else {
        payload.push(codec.to_byte());
        payload.extend_from_slice(&varint(coded.len()));
        payload.extend_from_slice(coded);
    }
}

/// Fills `output` from the part at the front of `input`.
pub fn read(
    input: &mut ByteReader<'_>,
    workspace: &mut Workspace,
    output: &mut [u8],
) -> Result<(), DecodeError> {
    match CodecId::from_byte(input.byte()?).ok_or(Defect::Field)?.codec() {
        None => output.copy_from_slice(input.take(output.len())?),
        Some(codec) if codec.id == super::ID => return Err(Defect::Field.into()),
        Some(codec) => {
            let len = input.varint()?;
            if len >= output.len() || output.len() > codec.max_block_len {
                return Err(Defect::Length.into());
            }
            (codec.decode)(input.take(len)?, output, workspace)?;
        }
    }
    Ok(())
}
