//! Whether data has the kind of structure that suffers from being cut up or mixed with other data.

use super::algorithm::Algorithm;
use super::choice::encode_block;
use super::row::{Block, Codec, Layout, Workspace};
use crate::buffer::Buffer;

/// How much of a block is tried.
const SAMPLE_LEN: usize = 16 << 10;

/// Whether `algorithm` ever gives a block to a transform.
pub fn may_transform(algorithm: Algorithm) -> bool {
    Codec::of(algorithm).is_none_or(Codec::is_transform)
}

/// Whether the block is likely to get a transform, to judge by its middle. `coded` is working memory.
pub fn wants_transform(
    algorithm: Algorithm,
    block: Block<'_>,
    workspace: &mut Workspace,
    coded: &mut Buffer,
) -> bool {
    let start = block.data.len().saturating_sub(SAMPLE_LEN) / 2;
    let sample =
        Block::new(&block.data[start..block.data.len().min(start + SAMPLE_LEN)], block.level);
    may_transform(algorithm)
        && (block.layout != Layout::Unknown
            || encode_block(algorithm, sample, workspace, coded)
                .codec()
                .is_some_and(Codec::is_transform))
}
