//! Which codec or transform a block gets.

use super::algorithm::{Algorithm, CodecId};
use super::general::encode_general;
use super::level::Level;
use super::rival::keep_smaller;
use super::row::{Block, Codec, Layout, Workspace};
use super::{fields, image, numbers, program};
use crate::buffer::Buffer;
use crate::transform;

/// A shorter block cannot repay a transform's headers.
const SHORTEST_STRUCTURED: usize = 1024;

/// Fills the empty payload and says so, if the block is of the transform's kind.
type EncodeIfSuited = fn(Block<'_>, &mut Workspace, &mut Buffer) -> bool;

const DETECTORS: [(CodecId, EncodeIfSuited); 2] =
    [(CodecId::FIELDS, fields::encode_if_suited), (CodecId::NUMBERS, numbers::encode_if_suited)];

/// Replaces `payload` with the block's coded form and names the codec used.
/// For [`CodecId::STORED`] the payload means nothing.
pub fn encode_block(
    algorithm: Algorithm,
    block: Block<'_>,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> CodecId {
    payload.clear();
    match (Codec::of(algorithm), block.layout) {
        (None, Layout::Pixels(grid)) => image::encode_if_smallest(block, grid, workspace, payload),
        (Some(codec), _) if let Some(encode_if_suited) = only_if_suited(codec.id) => {
            let is_suited = encode_if_suited(block, workspace, payload);
            if is_suited { codec.id } else { encode_general(block, workspace, payload) }
        }
        // Without rows to predict, `image` falls back to what `auto` does.
        (Some(codec), layout) if codec.id != CodecId::IMAGE || layout != Layout::Unknown => {
            (codec.encode)(block, workspace, payload);
            codec.id
        }
        (Some(_), _) => encode_general(block, workspace, payload),
        (None, Layout::Unknown) => encode_by_content(block, workspace, payload),
    }
}

/// The transforms that would only add a header to a block that is not of their kind.
fn only_if_suited(id: CodecId) -> Option<EncodeIfSuited> {
    match id {
        CodecId::NUMBERS => Some(numbers::encode_if_suited),
        CodecId::PROGRAM => Some(program::encode_if_suited),
        _ => None,
    }
}

/// The most working memory that `auto` needs for the transforms that it finds by content.
pub fn structure_memory(level: Level, block_len: usize) -> usize {
    let most = transform::fields::working_memory(block_len)
        .max(transform::numbers::working_memory(block_len));
    if level.config().detects_structure { most } else { 0 }
}

/// Tries the first transform that recognises the block, and else a general codec.
fn encode_by_content(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) -> CodecId {
    if block.level.config().detects_structure && block.data.len() >= SHORTEST_STRUCTURED {
        // Its detection has shown a gain already.
        if program::encode_if_suited(block, workspace, payload) {
            return CodecId::PROGRAM;
        }
        for (id, encode_if_suited) in DETECTORS {
            if encode_if_suited(block, workspace, payload) {
                return keep_smaller(block, id, workspace, payload);
            }
        }
    }
    encode_general(block, workspace, payload)
}
