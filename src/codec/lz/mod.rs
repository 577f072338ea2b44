//! LZ77 in front of the Huffman coder.
//!
//! A parser turns the block into sequences: some literal bytes, then a copy of earlier bytes. These
//! are stored in sections, each field in a byte stream of its own with its own Huffman codes.
//! Levels differ only in the parser.
//!
//! The format is in `docs/format/lz.md`.

mod attempts;
mod decode;
mod parse;
mod repeats;
mod section;
mod sequence;
#[cfg(test)]
mod tests;

pub use attempts::Attempt;
pub use decode::decode;
pub use parse::{Lazy, Parser};
pub use repeats::may_repeat;
pub use sequence::Sequence;

use super::Workspace;
use crate::buffer::Buffer;
use crate::simd::SimdLevel;
use attempts::Written;
use sequence::PART_LEN;

/// As long as `bwt`'s, so that `auto` can give any block to either.
pub const MAX_BLOCK_LEN: usize = 16 << 20;

/// The hash table, and the streams of a section with every byte a literal.
pub fn working_memory(block_len: usize) -> usize {
    (8 * block_len).min(16 << 20) + block_len + (2 << 20)
}

/// Appends the payload, and returns how many sequences and literals it has.
///
/// Before Huffman coding, a sequence takes at most four bytes for every three
/// that it covers: a token and a far offset for the shortest match.
pub fn encode(
    data: &[u8],
    parser: Parser,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> usize {
    attempts::write(data, parser, Written::NOTHING, workspace, payload).items
}

/// Like [`encode`], with the best of `attempts`, which are sorted by their parts' length.
pub fn encode_shortest(
    data: &[u8],
    attempts: &[Attempt],
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> usize {
    attempts::write_shortest(data, attempts, Written::NOTHING, workspace, payload).items
}

/// The sequences that the encoder finds in a block of at most 8 MiB. Any bytes after the last one
/// are literals.
pub fn sequences(data: &[u8], parser: Parser, workspace: &mut Workspace) -> Vec<Sequence> {
    let mut all = Vec::new();
    parse::parse(data, parser, workspace.simd, &mut workspace.table, &mut |batch| {
        all.extend(batch.sequences())
    });
    all
}

/// Hands `found` each sequence of a block of any length, with the position of its match.
pub(super) fn find_matches(
    data: &[u8],
    parser: Parser,
    simd: SimdLevel,
    table: &mut Buffer<u32>,
    mut found: impl FnMut(usize, Sequence),
) {
    for (index, part) in data.chunks(PART_LEN).enumerate() {
        let mut at = index * PART_LEN;
        parse::parse(part, parser, simd, table, &mut |batch| {
            for sequence in batch.sequences() {
                at += sequence.literal_len as usize;
                found(at, sequence);
                at += sequence.match_len as usize;
            }
        });
    }
}
