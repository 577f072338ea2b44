//! Which codec a block gets.
//!
//! `auto` runs one general codec. A small sample of the block tells whether even that is a waste
//! of time, and whether one of the simple codecs might do better and is worth a try.

use super::huffman::Histogram;
use super::{Algorithm, Block, Codec, CodecId, Level, Workspace, image, lz, rle};
use crate::buffer::Buffer;

/// The codec that `auto` uses when the data shows no reason for another.
pub(super) fn general_codec(_level: Level) -> &'static Codec {
    codec(Algorithm::Lz)
}

fn codec(algorithm: Algorithm) -> &'static Codec {
    Codec::of(algorithm).expect("every algorithm but auto has a codec")
}

/// Replaces `payload` with the block's coded form and names the codec used.
/// For [`CodecId::STORED`] the payload means nothing.
pub fn encode_block(
    algorithm: Algorithm,
    block: Block<'_>,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> CodecId {
    payload.clear();
    match (Codec::of(algorithm), block.rows) {
        (None, Some(rows)) => image::encode_if_smallest(block, rows, workspace, payload),
        // Without rows to predict, `image` falls back to what `auto` does.
        (Some(codec), rows) if codec.id != image::ID || rows.is_some() => {
            (codec.encode)(block, workspace, payload);
            codec.id
        }
        _ => encode_general(block, workspace, payload),
    }
}

fn encode_general(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) -> CodecId {
    let sample = Sample::of(block.data);
    if sample.looks_random() && !lz::has_repeats(block.data, workspace.simd) {
        return CodecId::STORED;
    }
    let general = general_codec(block.level);
    (general.encode)(block, workspace, payload);
    let mut chosen = general.id;
    let rivals = [
        (Algorithm::Huffman, sample.huffman_len(block.data.len())),
        (Algorithm::Rle, rle::estimate(block.data, workspace.simd).1),
    ];
    for (algorithm, estimate) in rivals {
        // Estimates leave out headers and are rough, so near misses get their try too.
        let is_promising = estimate < payload.len() + payload.len() / 16 || payload.len() < 256;
        if is_promising && encode_if_smaller(codec(algorithm), block, workspace, payload) {
            chosen = codec(algorithm).id;
        }
    }
    chosen
}

/// Replaces `payload` with `codec`'s, if that is shorter.
fn encode_if_smaller(
    codec: &Codec,
    block: Block<'_>,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> bool {
    let best = payload.len();
    (codec.encode)(block, workspace, payload);
    let len = payload.len() - best;
    if len < best {
        payload.copy_within(best.., 0);
    }
    payload.truncate(len.min(best));
    len < best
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
        self.len >= Self::PIECES * Self::PIECE_LEN
            && self.counts.estimated_bits() > self.len as f32 * 8.005
    }

    fn huffman_len(&self, block_len: usize) -> usize {
        (self.counts.estimated_bits() / 8.0 / self.len as f32 * block_len as f32) as usize
    }
}
