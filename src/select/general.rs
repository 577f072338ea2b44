//! What `auto` does with bytes that no transform suits, and with a transform's streams.
//!
//! It runs one general codec. A small sample of the block tells whether even that is a waste
//! of time, and whether one of the simple codecs might do better and is worth a try.

use super::algorithm::CodecId;
use super::codecs::codec;
use super::level::Level;
use super::parsers::encode_lz;
use super::row::{Block, Codec, Workspace};
use super::smaller::encode_if_smaller;
use super::strong::encode_strong;
use crate::bits::Histogram;
use crate::buffer::Buffer;
use crate::codec::{bwt, lz, lzrc, rle};

/// The codec that `auto` uses when the data shows no reason for another.
pub fn general_codec(level: Level) -> &'static Codec {
    codec(level.config().general)
}

/// The most working memory that `auto` needs on top of its general codec's.
pub fn rival_memory(level: Level, block_len: usize) -> usize {
    if level.config().general == CodecId::LZ {
        return lzrc::MODEL_MEMORY;
    }
    // lzrc's trees take the place of bwt's suffix array. lz adds a block for its literals.
    lzrc::working_memory(block_len) - 3 * block_len
}

/// The most working memory that [`encode_general`] needs at any level.
pub fn most_general_memory(block_len: usize) -> usize {
    bwt::working_memory(block_len) + rival_memory(Level::BEST, block_len)
}

/// Replaces `payload` with the block's coded form and names the codec used.
/// For [`CodecId::STORED`] the payload means nothing.
pub fn encode_general(
    block: Block<'_>,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> CodecId {
    payload.clear();
    let sample = Sample::of(block.data);
    if sample.looks_random() && !lz::may_repeat(block.data, workspace.codecs.simd) {
        return CodecId::STORED;
    }
    let mut chosen = match block.level.config().general {
        CodecId::BWT => encode_smallest(block, &sample, workspace, payload),
        _ => encode_quickly(block, workspace, payload),
    };
    let rivals = [
        (CodecId::HUFFMAN, sample.huffman_len(block.data.len())),
        (CodecId::RLE, rle::estimate(block.data, workspace.codecs.simd).1),
    ];
    for (id, estimate) in rivals {
        // Estimates leave out headers and are rough, so near misses get their try too.
        let is_promising = estimate < payload.len() + payload.len() / 16 || payload.len() < 256;
        if is_promising && encode_if_smaller(codec(id), block, workspace, payload).is_ok() {
            chosen = id;
        }
    }
    chosen
}

/// Below the top levels: lz, or lzrc for a block of few and long matches.
///
/// lz spends two or three whole bytes on a long length, however alike the lengths are. lzrc learns
/// them, and takes about 100 ns for each literal or match, which is little if there are so few.
fn encode_quickly(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) -> CodecId {
    const BYTES_PER_ITEM: usize = 128;
    const WORTH_A_MODEL: usize = 512;
    let items = encode_lz(block, workspace, payload);
    let is_promising = items < block.data.len() / BYTES_PER_ITEM && payload.len() >= WORTH_A_MODEL;
    if is_promising && encode_if_smaller(codec(CodecId::LZRC), block, workspace, payload).is_ok() {
        return CodecId::LZRC;
    }
    CodecId::LZ
}

/// The top levels: a strong codec, unless the block is compressed already.
fn encode_smallest(
    block: Block<'_>,
    sample: &Sample,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> CodecId {
    // Sorting an archive of compressed files would be slow and gain nothing.
    if sample.is_denser_than(7.95) {
        (codec(CodecId::LZ).encode)(Block { level: Level::DEFAULT, ..block }, workspace, payload);
        if payload.len() >= block.data.len() - block.data.len() / 64 {
            return CodecId::LZ;
        }
        payload.clear();
    }
    encode_strong(block, workspace, payload)
}

/// The byte counts of short pieces from all over a block.
struct Sample {
    counts: Histogram,
    len: usize,
}

impl Sample {
    const PIECE_LEN: usize = 64;
    const PIECES: usize = 512;

    fn of(data: &[u8]) -> Self {
        // An odd stride does not fall in step with records or sectors.
        let stride = ((data.len() / Self::PIECES) | 1).max(Self::PIECE_LEN);
        let mut sample = Self { counts: Histogram::default(), len: 0 };
        for stretch in data.chunks(stride) {
            let piece = &stretch[..stretch.len().min(Self::PIECE_LEN)];
            sample.counts.count(piece);
            sample.len += piece.len();
        }
        sample
    }

    /// Whether there is enough to go by, and it is as dense as compressed data.
    fn looks_random(&self) -> bool {
        self.is_denser_than(8.005)
    }

    fn is_denser_than(&self, bits_per_byte: f32) -> bool {
        self.len >= Self::PIECES * Self::PIECE_LEN
            && self.counts.estimated_bits() > self.len as f32 * bits_per_byte
    }

    fn huffman_len(&self, block_len: usize) -> usize {
        (self.counts.estimated_bits() / 8.0 / self.len as f32 * block_len as f32) as usize
    }
}

/// Replaces `best` and its codec with a general codec's, if that is shorter, and returns how long
/// that was either way.
pub fn try_general(
    block: Block<'_>,
    workspace: &mut Workspace,
    (best_codec, best): (&mut CodecId, &mut Buffer),
    rival: &mut Buffer,
) -> usize {
    let codec = encode_general(block, workspace, rival);
    if codec == CodecId::STORED {
        return block.data.len();
    }
    let len = rival.len();
    if len < best.len() {
        *best_codec = codec;
        std::mem::swap(best, rival);
    }
    len
}
