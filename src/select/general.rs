//! What `auto` does with bytes that no transform suits, and with a transform's streams.
//!
//! It runs one general codec. A small sample of the block tells whether even that is a waste
//! of time, and whether one of the simple codecs might do better and is worth a try.

use super::algorithm::CodecId;
use super::codecs::codec;
use super::level::Level;
use super::row::{Block, Codec, Workspace};
use crate::bits::Histogram;
use crate::buffer::Buffer;
use crate::codec::{lz, rle};

/// The codec that `auto` uses when the data shows no reason for another.
pub fn general_codec(level: Level) -> &'static Codec {
    codec(level.config().general)
}

/// The most working memory that `auto` needs on top of its general codec's.
pub fn rival_memory(level: Level, block_len: usize) -> usize {
    if level.config().general == CodecId::LZ { 0 } else { lz::working_memory(block_len) }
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
        _ => {
            (codec(CodecId::LZ).encode)(block, workspace, payload);
            CodecId::LZ
        }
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

/// The top levels: bwt, or lz where that is smaller.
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
    (codec(CodecId::BWT).encode)(block, workspace, payload);
    if lz_beats_sorting(block, workspace, payload) { CodecId::LZ } else { CodecId::BWT }
}

/// Replaces bwt's `payload` with lz's, if that is shorter, as it can be for tables and hashes.
/// Each level of lz gets its turn only if the faster one before it came close.
fn lz_beats_sorting(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) -> bool {
    const ALWAYS_CHEAP: usize = 64 << 10;
    let mut wins = false;
    for (level, close_in_eighths) in [(Level::FAST, 10), (Level::DEFAULT, 9), (block.level, 8)] {
        let close = payload.len() * close_in_eighths / 8;
        match encode_if_smaller(codec(CodecId::LZ), Block { level, ..block }, workspace, payload) {
            Ok(()) => wins = true,
            Err(len) if len > close && !wins && block.data.len() > ALWAYS_CHEAP => break,
            Err(_) => {}
        }
    }
    wins
}

/// Replaces `payload` with `codec`'s if that is shorter, and else tells how long it was.
fn encode_if_smaller(
    codec: &Codec,
    block: Block<'_>,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> Result<(), usize> {
    let mut rival = std::mem::take(&mut workspace.codecs.spare);
    rival.clear();
    (codec.encode)(block, workspace, &mut rival);
    let outcome = if rival.len() < payload.len() { Ok(()) } else { Err(rival.len()) };
    if outcome.is_ok() {
        payload.resize(rival.len()).copy_from_slice(&rival);
    }
    workspace.codecs.spare = rival;
    outcome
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

    /// Whether there is enough to go by, and it has over 7.98 bits a byte, as compressed data does.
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
