//! Short segments: canonical codewords, one after another.

use super::lengths::{CanonicalOrder, MAX_CODE_LEN};
use crate::bits::{BitReader, BitWriter, ByteReader, MAX_BITS};
use crate::buffer::Buffer;
use crate::error::Defect;

/// Codewords up to this long decode in one lookup. A larger table would outweigh the segment.
const LOOKUP_BITS: usize = 9;

/// Visits each symbol with its codeword, first bit lowest, and its length.
fn for_each_codeword(order: &CanonicalOrder, mut visit: impl FnMut(u8, u32, usize)) {
    let mut next = 0u32;
    for len in 1..=MAX_CODE_LEN {
        next <<= 1;
        for &symbol in order.of_length(len) {
            visit(symbol, next.reverse_bits() >> (32 - len), len);
            next += 1;
        }
    }
}

pub fn encode(symbols: &[u8], order: &CanonicalOrder, total_bits: usize, output: &mut Buffer) {
    let mut codewords = [(0, 0); 256];
    for_each_codeword(order, |symbol, word, len| {
        codewords[usize::from(symbol)] = (word, len as u32)
    });
    let mut bits = BitWriter::new(output, total_bits);
    for &symbol in symbols {
        let (word, len) = codewords[usize::from(symbol)];
        bits.write(word.into(), len);
    }
    let len = bits.finish();
    output.advance(len);
}

pub fn decode(
    order: &CanonicalOrder,
    input: &mut ByteReader<'_>,
    output: &mut [u8],
) -> Result<(), Defect> {
    let mut lookup = [(0, 0); 1 << LOOKUP_BITS];
    for_each_codeword(order, |symbol, word, len| {
        if len <= LOOKUP_BITS {
            let entries = lookup[word as usize..].iter_mut().step_by(1 << len);
            entries.for_each(|entry| *entry = (symbol, len as u8));
        }
    });
    let mut bits = BitReader::new(input.rest());
    // One load serves as many codewords as the lookup can find in it.
    for group in output.chunks_mut(MAX_BITS as usize / LOOKUP_BITS) {
        let mut coming = bits.peek();
        for byte in group {
            let (symbol, len) = lookup[coming as usize % lookup.len()];
            (*byte, coming) = (symbol, coming >> len);
            bits.skip(len.into());
            if len == 0 {
                let len;
                (*byte, len) = decode_long(order, bits.peek());
                bits.skip(len.into());
                coming = bits.peek();
            }
        }
    }
    input.take(bits.finish()?).map(drop)
}

fn decode_long(order: &CanonicalOrder, coming: u64) -> (u8, u8) {
    // The codeword's place among the nodes at its depth, where the leaves come first.
    let mut place = 0;
    for len in 1..=MAX_CODE_LEN {
        place = place << 1 | (coming >> (len - 1) & 1) as usize;
        let leaves = order.of_length(len);
        match leaves.get(place) {
            Some(&symbol) => return (symbol, len as u8),
            None => place -= leaves.len(),
        }
    }
    unreachable!("a complete code has a leaf on every path")
}
