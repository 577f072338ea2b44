//! The codecs. Each turns one byte slice into another and back, and knows no files, threads,
//! checksums or levels.

pub mod adaptive;
pub mod arithmetic;
pub mod bwt;
pub mod copy;
pub mod huffman;
pub mod lz;
pub mod lzrc;
pub mod mh;
pub mod mult3;
pub mod rle;

use crate::buffer::{Buffer, OutOfMemory};
use crate::error::Defect;
use crate::simd::SimdLevel;

/// A decoder that reads bit by bit looks whether its payload has run out after this many bytes.
const CHECK_EVERY: usize = 4096;

/// One thread's memory, reused from block to block. No result depends on what it held before.
#[derive(Default)]
pub struct Workspace {
    /// The instructions that kernels may use.
    pub simd: SimdLevel,
    huffman: huffman::Scratch,
    /// Room for about a block: bwt's last column, and then the payloads of `auto`'s rivals.
    pub(crate) spare: Buffer,
    /// bwt's repeat table, suffix array or links, or lzrc's search trees.
    words: Buffer<u32>,
    /// The hash tables of lz or lzrc.
    table: Buffer<u32>,
    /// The streams of one of lz's sections.
    streams: Buffer,
    /// lzrc's model.
    weights: Buffer<i32>,
}

/// Why a payload did not decode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    /// The payload breaks the format.
    Damaged(Defect),
    /// The system refused working memory.
    OutOfMemory(OutOfMemory),
}

impl From<Defect> for DecodeError {
    fn from(defect: Defect) -> Self {
        Self::Damaged(defect)
    }
}

impl From<OutOfMemory> for DecodeError {
    fn from(refused: OutOfMemory) -> Self {
        Self::OutOfMemory(refused)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_stops_soon(
        encode: impl Fn(&[u8], &mut Workspace, &mut Buffer),
        decode: impl Fn(&[u8], &mut [u8], &mut Workspace) -> Result<(), DecodeError>,
    ) {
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

    #[test]
    fn decoding_stops_soon_after_the_payload_runs_out() {
        assert_stops_soon(adaptive::encode, adaptive::decode);
        assert_stops_soon(arithmetic::encode, arithmetic::decode);
    }
}
