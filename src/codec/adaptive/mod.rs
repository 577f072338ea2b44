//! One-pass adaptive Huffman coding: both sides grow the same [`Tree`], so no table is stored.
//!
//! The format is in `docs/format/adaptive.md`.

mod counter;
mod gaps;
mod node;
mod routes;
#[cfg(test)]
mod tests;
mod tree;

pub use node::{Node, Position};
pub use tree::{Observer, Tree};

use self::counter::Counter;
use super::{CHECK_EVERY, DecodeError, Workspace};
use crate::bits::{BitReader, BitWriter};
use crate::buffer::Buffer;
use crate::simd::with_simd;

pub fn encode(data: &[u8], workspace: &mut Workspace, payload: &mut Buffer) {
    let mut tree = Tree::new(256);
    let len = with_simd!(workspace.simd, simd => {
        let mut counter = Counter::new(simd, &mut tree);
        let mut bits = BitWriter::new(payload, data.len() * tree::MAX_DEPTH);
        for &byte in data {
            let leaf = counter.tree().leaf(byte);
            let (code, len) = counter.tree().code(byte);
            bits.write(code.into(), len);
            counter.count(leaf);
        }
        bits.finish()
    });
    payload.advance(len);
}

pub fn decode(
    payload: &[u8],
    output: &mut [u8],
    workspace: &mut Workspace,
) -> Result<(), DecodeError> {
    let mut tree = Tree::new(256);
    with_simd!(workspace.simd, simd => {
        let mut counter = Counter::new(simd, &mut tree);
        let mut bits = BitReader::new(payload);
        let mut coming = bits.peek();
        for stretch in output.chunks_mut(CHECK_EVERY) {
            for byte in stretch {
                // Two codewords fit one peek, so this load need not wait for the next one's length.
                let ahead = bits.peek();
                let (symbol, len, leaf) = counter.tree().symbol(coming);
                bits.skip(len);
                (coming, *byte) = (ahead >> len, symbol);
                counter.count(leaf);
            }
            bits.check()?;
        }
        Ok(bits.finish_all()?)
    })
}
