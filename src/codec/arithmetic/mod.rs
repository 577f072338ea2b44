//! Adaptive arithmetic coding at order 0: each byte is eight decisions for the range coder.
//!
//! The format is in `docs/format/arithmetic.md`.

use super::{CHECK_EVERY, DecodeError, Workspace};
use crate::bits::{BitModel, Coder, CountingBit, RangeDecoder, RangeEncoder, code_tree};
use crate::buffer::Buffer;

/// The order-0 model. A [`Coder`] that records its calls sees the interval narrow.
pub struct ByteModel([CountingBit<256>; 256]);

impl Default for ByteModel {
    fn default() -> Self {
        Self([BitModel::NEW; 256])
    }
}

impl ByteModel {
    /// Codes one byte, highest bit first, and returns it.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, byte: u8) -> u8 {
        code_tree(coder, &mut self.0, byte.into()) as u8
    }
}

/// Appends the payload. It grows as it is written, so no bound is relied on. Bytes that always take
/// the less likely way come out up to 1% longer, plus what it costs to learn that.
pub fn encode(data: &[u8], _: &mut Workspace, payload: &mut Buffer) {
    let mut model = ByteModel::default();
    let mut encoder = RangeEncoder::new(payload);
    for &byte in data {
        model.code(&mut encoder, byte);
    }
    encoder.finish();
}

pub fn decode(payload: &[u8], output: &mut [u8], _: &mut Workspace) -> Result<(), DecodeError> {
    let mut model = ByteModel::default();
    let mut decoder = RangeDecoder::new(payload);
    for stretch in output.chunks_mut(CHECK_EVERY) {
        for byte in stretch {
            *byte = model.code(&mut decoder, 0);
        }
        decoder.check()?;
    }
    Ok(decoder.finish()?)
}
