//! Which codec a block gets.

use super::{Algorithm, Block, Codec, CodecId, Level, Workspace};
use crate::buffer::Buffer;

/// The codec that `auto` uses when the data shows no reason for another.
pub(super) fn general_codec(_level: Level) -> &'static Codec {
    Codec::of(Algorithm::Huffman).expect("a codec")
}

/// Replaces `payload` with the block's coded form and names the codec used.
/// For [`CodecId::STORED`] the payload means nothing.
pub fn encode_block(
    algorithm: Algorithm,
    block: Block<'_>,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> CodecId {
    let codec = Codec::of(algorithm).unwrap_or(general_codec(block.level));
    payload.clear();
    (codec.encode)(block, workspace, payload);
    codec.id
}
