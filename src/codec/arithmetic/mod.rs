//! Adaptive arithmetic coding at order 0: each byte is eight decisions for the range coder.
//!
//! The format is in `docs/format/arithmetic.md`.

use super::{DecodeError, Workspace};
use crate::bits::{BitModel, Coder, CountingBit, RangeDecoder, RangeEncoder, code_tree};
use crate::buffer::Buffer;

/// The decoder looks whether its payload has run out after this many bytes.
const CHECK_EVERY: usize = 4096;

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Defect;

    #[test]
    fn decoding_stops_soon_after_the_payload_runs_out() {
        let (mut workspace, mut payload) = (Workspace::default(), Buffer::default());
        let data = b"abracadabra".repeat(1000);
        encode(&data, &mut workspace, &mut payload);
        for (payload, held) in [(&payload[..], data.len()), (&[], 0)] {
            let mut output = vec![b'?'; 1 << 20];
            let result = decode(payload, &mut output, &mut workspace);
            assert_eq!(result, Err(Defect::PayloadShort.into()));
            assert_eq!(output[..held], data[..held]);
            assert!(output[held + 2 * CHECK_EVERY..].iter().all(|&byte| byte == b'?'));
        }
    }
}
