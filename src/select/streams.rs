//! Codes the streams of every transform, as "Streams" in `docs/format.md` defines them.

use std::mem;

use super::algorithm::CodecId;
use super::codecs::{codec, find_codec};
use super::general::{encode_general, try_general};
use super::level::Level;
use super::row::{Block, Workspace};
use crate::bits::{ByteReader, varint};
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::SimdLevel;
use crate::transform::{Coding, Scratch, StreamCoder};

/// What the streams of a block may cost together. Nested sequences could otherwise send hundreds of
/// times the block through the slowest codecs.
fn allowance(block_len: usize) -> usize {
    32 * block_len + (64 << 10)
}

/// What a stream of `len` bytes takes from the [`allowance`].
fn cost(id: CodecId, len: usize) -> usize {
    match id {
        CodecId::STORED | CodecId::RLE | CodecId::HUFFMAN | CodecId::LZ => 0,
        // Their models take long to set up.
        CodecId::BWT | CodecId::LZRC => len + 1024,
        _ => len,
    }
}

/// Lends out the transforms' memory, beside a coder for one block that has the rest of the workspace.
pub fn with_streams<T>(
    level: Level,
    block_len: usize,
    workspace: &mut Workspace,
    work: impl FnOnce(&mut Scratch, &mut dyn StreamCoder) -> T,
) -> T {
    let mut scratch = mem::take(&mut workspace.transforms);
    let [coded, rival] = mem::take(&mut workspace.streams);
    let mut coder = Streams { level, workspace, coded, rival, allowance: allowance(block_len) };
    let result = work(&mut scratch, &mut coder);
    workspace.streams = [coder.coded, coder.rival];
    workspace.transforms = scratch;
    result
}

struct Streams<'a> {
    level: Level,
    workspace: &'a mut Workspace,
    coded: Buffer,
    rival: Buffer,
    /// What is left of it. An encoder also pays for trials that it drops, so it errs on the safe side.
    allowance: usize,
}

impl StreamCoder for Streams<'_> {
    fn simd(&self) -> SimdLevel {
        self.workspace.codecs.simd
    }

    fn write(&mut self, stream: &[u8], coding: Coding, payload: &mut Buffer) {
        let Self { level, workspace, coded, rival, allowance } = self;
        if stream.is_empty() {
            return;
        }
        let mut id = match coding {
            Coding::General => encode_general(Block::new(stream, *level), workspace, coded),
            Coding::Symbols { may_repeat } => {
                let (block, mut id) = (Block::new(stream, level.quick()), CodecId::HUFFMAN);
                coded.clear();
                (codec(id).encode)(block, workspace, coded);
                let repeats = may_repeat(stream, coded.len());
                let is_strong = level.config().general != CodecId::LZ
                    && stream.len() >= 32
                    && 64 * coded.len() < 63 * stream.len();
                let rivals = [
                    (CodecId::LZ, repeats),
                    (CodecId::ARITHMETIC, is_strong),
                    (CodecId::BWT, is_strong),
                ];
                for (other, _) in rivals.into_iter().filter(|it| it.1) {
                    rival.clear();
                    (codec(other).encode)(Block::new(stream, *level), workspace, rival);
                    if rival.len() < coded.len() {
                        mem::swap(coded, rival);
                        id = other;
                    }
                }
                id
            }
            Coding::Huffman { may_repeat } => {
                let (block, mut id) = (Block::new(stream, level.with_lz()), CodecId::HUFFMAN);
                coded.clear();
                (codec(id).encode)(block, workspace, coded);
                if may_repeat(stream, coded.len()) {
                    try_general(block, workspace, (&mut id, coded), rival);
                }
                id
            }
        };
        if cost(id, stream.len()) > *allowance {
            id = CodecId::HUFFMAN;
            coded.clear();
            (codec(id).encode)(Block::new(stream, *level), workspace, coded);
        }
        if id == CodecId::STORED || varint(coded.len()).len() + coded.len() >= stream.len() {
            payload.push(CodecId::STORED.to_byte());
            payload.extend_from_slice(stream);
        } else {
            *allowance -= cost(id, stream.len());
            payload.push(id.to_byte());
            payload.extend_from_slice(&varint(coded.len()));
            payload.extend_from_slice(coded);
        }
    }

    fn read(&mut self, input: &mut ByteReader<'_>, stream: &mut [u8]) -> Result<(), DecodeError> {
        if stream.is_empty() {
            return Ok(());
        }
        let id = CodecId(input.byte()?);
        if id == CodecId::STORED {
            stream.copy_from_slice(input.take(stream.len())?);
            return Ok(());
        }
        let codec = find_codec(id).ok_or(Defect::Field)?;
        let len = input.varint()?;
        if len >= stream.len() || stream.len() > codec.max_block_len {
            return Err(Defect::Length.into());
        }
        self.allowance =
            self.allowance.checked_sub(cost(id, stream.len())).ok_or(Defect::Length)?;
        (codec.decode)(input.take(len)?, stream, self.workspace)
    }
}
