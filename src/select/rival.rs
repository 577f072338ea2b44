//! Whether a general codec might beat a transform that has already coded a block.
//!
//! Running both would cost most of the transform's speed. So the general codec gets a short sample,
//! and a few probes tell how much of the block repeats from further back than that sample reaches.
//! Only if these come close does it get the whole block.

use std::mem;

use super::algorithm::CodecId;
use super::general::{encode_general, try_general};
use super::level::Level;
use super::row::{Block, Workspace};
use crate::bits::load_u64;
use crate::buffer::Buffer;
use crate::codec::copy::common_prefix;

/// Up to this length, a trial of the whole block is nearly as quick as a sample's.
const SMALL_BLOCK_LEN: usize = 48 << 10;
/// The sample is pieces of this length from all over the block.
const PIECE_LEN: usize = 6 << 10;

/// `payload` is the block in `transform`. Replaces it with a general codec's if that is shorter, and
/// names the one that it holds.
pub fn keep_smaller(
    block: Block<'_>,
    transform: CodecId,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> CodecId {
    let (mut chosen, mut rival) = (transform, mem::take(&mut workspace.rival));
    if !clearly_wins(block, transform, payload.len(), workspace, &mut rival) {
        try_general(block, workspace, (&mut chosen, payload), &mut rival);
    }
    workspace.rival = rival;
    chosen
}

fn clearly_wins(
    block: Block<'_>,
    transform: CodecId,
    coded_len: usize,
    workspace: &mut Workspace,
    coded: &mut Buffer,
) -> bool {
    let data = block.data;
    // Where next to nothing is left, a sample tells little, and the whole block is quickly tried.
    if data.len() <= SMALL_BLOCK_LEN || coded_len < data.len() / 256 {
        return false;
    }
    let sample_len = (data.len() / 32 / PIECE_LEN).max(3) * PIECE_LEN;
    let pieces = data
        .chunks_exact(data.len() / (sample_len / PIECE_LEN))
        .map(|it| &it[(it.len() - PIECE_LEN) / 2..][..PIECE_LEN]);
    let sample = &pieces.collect::<Vec<_>>().concat();
    let sample_coded = match encode_general(Block::new(sample, Level::FAST), workspace, coded) {
        CodecId::STORED => sample_len,
        _ => coded.len(),
    };
    let left = sample_coded as f64 / sample_len as f64;
    // A copy is worth a match once it stands for a few coded bytes.
    let far = far_repeat_share(data, ((24.0 / left) as usize).clamp(32, 256));
    let least =
        left * (1.0 - far) * share_kept(transform, left) * block.level.config().general_to_default;
    (coded_len as f64) < least * data.len() as f64
}

/// How much of a sample's size, `left` of its length, a whole block keeps at the least.
///
/// The better a sample shrinks, the more of what is left is the cost of starting from nothing, which
/// a block pays only once. Numbers gain less than words do from a longer history.
fn share_kept(transform: CodecId, left: f64) -> f64 {
    let of_text = 0.48 + 0.42 * left * left;
    if transform == CodecId::NUMBERS { of_text.max(0.8) } else { of_text }
}

/// About what share of `data` is copies of `len` bytes or more, from further back than a piece.
///
/// Only every `stride`-th place is remembered, but a probe tries `stride` places in a row.
fn far_repeat_share(data: &[u8], len: usize) -> f64 {
    const PROBES: usize = 32;
    const SLOT_BITS: u32 = 14;
    /// A multiple of the usual widths of numbers.
    const PERIOD: usize = 24;
    let stride = (data.len() >> (SLOT_BITS - 1)).clamp(32, 256);
    let offsets = [0, 1, 2, 3, 4, 5].map(|fifths| (len - 8) * fifths / 5);
    let slot = |at: usize| {
        let words = offsets.map(|offset| load_u64(data, at + offset));
        let folded = words.into_iter().fold(0u64, |all, word| all.rotate_left(11) ^ word);
        (folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SLOT_BITS)) as usize
    };
    let (mut latest, mut remembered, mut hits) = (vec![0u32; 1 << SLOT_BITS], 0, 0);
    for probe in 1..=PROBES {
        let start = (data.len() - len - stride) * probe / PROBES;
        while remembered < start {
            latest[slot(remembered)] = remembered as u32;
            remembered += stride;
        }
        // A run of one value is cheap in any form.
        if data[start..][..len] == data[start + PERIOD..][..len] {
            continue;
        }
        let mut sources = (start..start + stride).map(|at| (at, latest[slot(at)] as usize));
        let is_copy = |&(at, source): &(usize, usize)| {
            common_prefix(&data[source..], &data[at..at + len]) == len
        };
        hits +=
            usize::from(sources.find(is_copy).is_some_and(|(at, source)| at > source + PIECE_LEN));
    }
    hits as f64 / PROBES as f64
}
