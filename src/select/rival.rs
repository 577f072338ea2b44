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
    let sample_coded = match encode_general(Block::new(sample, Level::DEFAULT), workspace, coded) {
        CodecId::STORED => sample_len,
        _ => coded.len(),
    };
    // The better a sample shrinks, the more of what is left is the cost of starting from nothing,
    // which the whole block pays only once.
    let left = sample_coded as f64 / sample_len as f64;
    let margin =
        (0.48 + 0.42 * left * left).max(if transform == CodecId::NUMBERS { 0.8 } else { 0.0 });
    let slower_gain = if block.level.quick() == block.level {
        1.0 - 0.03 * f64::from(block.level.get().saturating_sub(3))
    } else {
        0.55
    };
    let least = left * margin * slower_gain * (1.0 - far_repeat_share(data, PIECE_LEN));
    (coded_len as f64) < least * data.len() as f64
}

/// About what share of `data` is long copies from more than `distance` back.
///
/// Only every `stride`-th place is remembered, but a probe tries `stride` places in a row.
fn far_repeat_share(data: &[u8], distance: usize) -> f64 {
    const PROBES: usize = 32;
    const LONG: usize = 256;
    const SLOT_BITS: u32 = 14;
    let stride = (data.len() >> (SLOT_BITS - 1)).clamp(64, 256);
    let slot = |at: usize| {
        let words = [0, 40, 88, 144, 200, LONG - 8].map(|offset| load_u64(data, at + offset));
        let folded = words.into_iter().fold(0u64, |all, word| all.rotate_left(11) ^ word);
        (folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SLOT_BITS)) as usize
    };
    let (mut latest, mut remembered, mut hits) = (vec![0u32; 1 << SLOT_BITS], 0, 0);
    for probe in 1..=PROBES {
        let start = (data.len() - LONG - stride) * probe / PROBES;
        while remembered < start {
            latest[slot(remembered)] = remembered as u32;
            remembered += stride;
        }
        // A run of one value is cheap in any form.
        if data[start..][..LONG] == data[start + 24..][..LONG] {
            continue;
        }
        let mut sources = (start..start + stride).map(|at| (at, latest[slot(at)] as usize));
        let is_copy = |&(at, source): &(usize, usize)| {
            common_prefix(&data[source..], &data[at..at + LONG]) == LONG
        };
        hits +=
            usize::from(sources.find(is_copy).is_some_and(|(at, source)| at > source + distance));
    }
    hits as f64 / PROBES as f64
}
