//! LZ77 in front of the Huffman coder.
//!
//! A parser turns the block into sequences: some literal bytes, then a copy of earlier bytes. These
//! are stored in sections, each field in a byte stream of its own with its own Huffman codes.
//! Levels differ only in the parser.

mod decode;
mod parse;
mod repeats;
mod section;
mod sequence;
#[cfg(test)]
mod tests;

pub(super) use decode::decode;
pub(super) use repeats::has_repeats;
pub use sequence::Sequence;

use super::{Block, Level, Workspace};
use crate::buffer::Buffer;
use section::SectionWriter;

/// Offsets reach no further than this.
pub const MAX_BLOCK_LEN: usize = 8 << 20;

/// The memory that coding needs besides its input and output.
#[derive(Default)]
pub struct Scratch {
    parser: parse::Scratch,
    streams: Buffer,
}

/// Longer blocks give matches more to copy from; shorter ones stay in the cache.
pub(super) fn block_len(level: Level) -> usize {
    match level.get() {
        ..=2 => 2 << 20,
        3 | 4 => 4 << 20,
        _ => MAX_BLOCK_LEN,
    }
}

pub(super) fn encode(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) {
    let Workspace { simd, huffman, lz: Scratch { parser, streams }, .. } = workspace;
    let mut writer = SectionWriter::new(block.data, *simd, huffman, streams, payload);
    parse::parse(block, *simd, parser, &mut |sequences| writer.write(sequences));
    writer.finish();
}

/// The sequences that the encoder finds in a block of at most [`MAX_BLOCK_LEN`] bytes. Any bytes
/// after the last one are literals.
pub fn sequences(block: Block<'_>, workspace: &mut Workspace) -> Vec<Sequence> {
    let mut all = Vec::new();
    parse::parse(block, workspace.simd, &mut workspace.lz.parser, &mut |more| {
        all.extend_from_slice(more)
    });
    all
}
