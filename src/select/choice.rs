//! Which codec or transform a block gets.

use super::algorithm::{Algorithm, CodecId};
use super::general::encode_general;
use super::image;
use super::row::{Block, Codec, Layout, Workspace};
use crate::buffer::Buffer;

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
        // Without rows to predict, `image` falls back to what `auto` does.
        (Some(codec), layout) if codec.id != CodecId::IMAGE || layout != Layout::Unknown => {
            (codec.encode)(block, workspace, payload);
            codec.id
        }
        _ => encode_general(block, workspace, payload),
    }
}
