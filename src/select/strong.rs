//! Which of the strong codecs a block gets at the top levels.
//!
//! `bwt` always runs: it is the smallest on text. `lzrc` is the smallest on most binary data, but
//! takes ten times as long, so it runs only on evidence. There are two kinds: `lz` coming close to
//! `bwt`, which shows long repeats, and `lzrc` winning on a sample, which shows structure close by.

use super::algorithm::CodecId;
use super::codecs::codec;
use super::level::Level;
use super::row::{Block, Workspace};
use super::smaller::encode_if_smaller;
use crate::buffer::Buffer;

/// Up to this length, evidence would cost about as much as the answer.
const ALWAYS_TRIED: usize = 32 << 10;
/// Up to this length, the best level's larger model and its prices may not have learnt enough.
const TOO_SHORT_TO_LEARN: usize = 8 << 10;
const SAMPLE_PIECES: usize = 4;

/// Fills the empty `payload`, and names the codec used.
pub fn encode_strong(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) -> CodecId {
    (codec(CodecId::BWT).encode)(block, workspace, payload);
    let (mut chosen, sorted_len, mut copied_len) = (CodecId::BWT, payload.len(), 0);
    for level in [Level::FAST, Level::DEFAULT] {
        if copied_len <= 2 * sorted_len {
            let outcome =
                encode_if_smaller(codec(CodecId::LZ), Block { level, ..block }, workspace, payload);
            copied_len = outcome.err().unwrap_or(payload.len());
            chosen = if outcome.is_ok() { CodecId::LZ } else { chosen };
        }
    }
    let is_promising = block.data.len() <= ALWAYS_TRIED
        || chosen == CodecId::LZ
        || copied_len < sorted_len + sorted_len / 4
        || lzrc_wins_sample(block, margin(sorted_len, copied_len), workspace);
    if is_promising && encode_if_smaller(codec(CodecId::LZRC), block, workspace, payload).is_ok() {
        chosen = CodecId::LZRC;
    }
    if block.level > Level::FIRST_STRONG && block.data.len() <= TOO_SHORT_TO_LEARN {
        let block = Block { level: Level::FIRST_STRONG, ..block };
        for id in [CodecId::BWT, CodecId::LZRC] {
            if encode_if_smaller(codec(id), block, workspace, payload).is_ok() {
                chosen = id;
            }
        }
    }
    chosen
}

/// By what share lzrc must win a sample. Sorting gains more from a whole block than copying does,
/// and the more so the further it is ahead of lz there.
fn margin(sorted_len: usize, copied_len: usize) -> f64 {
    ((copied_len as f64 / sorted_len as f64 - 1.25) / 5.0).clamp(1.0 / 32.0, 1.0 / 6.0)
}

fn lzrc_wins_sample(block: Block<'_>, margin: f64, workspace: &mut Workspace) -> bool {
    let piece_len = (block.data.len() / 512).next_multiple_of(16).clamp(4 << 10, 16 << 10);
    let mut sample = Vec::new();
    for stretch in block.data.chunks_exact(block.data.len() / SAMPLE_PIECES / 16 * 16) {
        // Each piece keeps its alignment, which lzrc makes use of.
        sample.extend_from_slice(&stretch[(stretch.len() - piece_len) / 32 * 16..][..piece_len]);
    }
    let [sorted_len, lzrc_len] = [CodecId::BWT, CodecId::LZRC].map(|id| {
        let mut coded = Buffer::default();
        (codec(id).encode)(Block::new(&sample, block.level), workspace, &mut coded);
        coded.len()
    });
    (lzrc_len as f64) < sorted_len as f64 * (1.0 - margin)
}
