//! The pivot layout, after Marcin Żukowski's "PivCo-Huffman" (arXiv:2606.05765).
//!
//! Ordinary decoding is serial, because each codeword starts where the last one ends. Here the same
//! bits are stored by tree node instead: one bit, left or right, for each symbol that passes through
//! the node. Encoding is then a vector partition at each node and decoding a vector merge. Symbols
//! of one code length form complete subtrees ("groups"), which are stored flat and cost one lookup.
//!
//! With the codewords a = 0, b = 10, c = 110 and d = 111, the segment `abacadba` is three nodes:
//!
//! ```text
//! node         its symbols       its bits          left   right
//! root         a b a c a d b a   0 1 0 1 0 1 1 0   a      the next node
//! inner        b c d b           0 1 1 0           b      the group
//! group c, d   c d               0 1               (each is an index into the group)
//! ```
//!
//! The decoder counts a node's ones to learn how many symbols each child has, and then works back
//! up: the group gives `c d`, merging that with `b`s by `0110` gives `b c d b`, and merging that with
//! `a`s gives the segment. The encoder first replaces each symbol by its *rank*, its place among the
//! leaves, so that going right is one comparison with the right child's first rank, the *pivot*.
//!
//! The code must be complete, so that every inner node has two children and any bits decode.

use super::kernels;
use super::lengths::MAX_CODE_LEN;
use super::steps::STEP;
use super::tree::{Node, PivotTree};
use crate::bits::ByteReader;
use crate::bits::Histogram;
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::SimdLevel;

/// Appends the nodes' bits for `symbols`, which take `total_bits` before padding.
pub fn encode(
    tree: &PivotTree,
    symbols: &[u8],
    counts: &Histogram,
    total_bits: usize,
    simd: SimdLevel,
    lists: &mut Buffer,
    output: &mut Buffer,
) {
    let (mut rank_of, mut symbols_before, mut total) = ([0; 256], [0; 256], 0);
    for (rank, (&symbol, before)) in tree.by_rank().iter().zip(&mut symbols_before).enumerate() {
        (rank_of[usize::from(symbol)], *before) = (rank as u8, total);
        total += counts.0[usize::from(symbol)];
    }
    let [ranks, spare] = two_lists(lists.resize(lists_len(symbols.len())));
    kernels::translate(simd, symbols, &rank_of, ranks);

    // Each node pads to a byte, and kernels write whole steps.
    let room = output.spare(total_bits / 8 + tree.node_count() + STEP);
    let mut encoder = NodeEncoder { tree, symbols_before: &symbols_before, simd, room, written: 0 };
    encoder.encode(tree.root(), symbols.len(), ranks, spare);
    let written = encoder.written;
    output.advance(written);
}

pub fn decode(
    tree: &PivotTree,
    input: &mut ByteReader<'_>,
    simd: SimdLevel,
    lists: &mut Buffer,
    output: &mut [u8],
) -> Result<(), DecodeError> {
    let [children, spare] = two_lists(lists.try_resize(lists_len(output.len()))?);
    let mut decoder = NodeDecoder { tree, input, simd };
    let plan = decoder.prepare(tree.root(), output.len(), children, spare)?;
    decoder.produce(plan, children, output);
    Ok(())
}

/// The room that a list of `len` symbols gets: aligned, and safe to overrun by a step.
fn padded(len: usize) -> usize {
    len.next_multiple_of(STEP) + STEP
}

/// Two lists take turns: a node's symbols are in one and its children's in the other, at the same
/// place. Each level down can add its padding.
fn lists_len(symbols: usize) -> usize {
    2 * (symbols + 2 * STEP * (MAX_CODE_LEN + 3)) + STEP
}

fn two_lists(room: &mut [u8]) -> [&mut [u8]; 2] {
    let misalignment = room.as_ptr().addr().wrapping_neg() % STEP;
    let room = &mut room[misalignment..];
    let (first, second) = room.split_at_mut(room.len() / 2 / STEP * STEP);
    [first, second]
}

struct NodeEncoder<'a> {
    tree: &'a PivotTree,
    /// How many of the segment's symbols have a lower rank than each.
    symbols_before: &'a [u32; 256],
    simd: SimdLevel,
    room: &'a mut [u8],
    written: usize,
}

impl NodeEncoder<'_> {
    /// Writes the subtree for the `len` ranks at the front of `ranks`. Both lists are used up.
    fn encode(&mut self, node: Node, len: usize, ranks: &mut [u8], spare: &mut [u8]) {
        let room = &mut self.room[self.written..];
        let steps = &ranks[..len.next_multiple_of(STEP)];
        let Some((left, right)) = self.tree.children(node) else {
            if node.bits > 0 {
                kernels::pack(self.simd, steps, node.first_rank, node.bits.into(), room);
                self.keep_bits(len * usize::from(node.bits));
            }
            return;
        };
        let before = |node: Node| self.symbols_before[usize::from(node.first_rank)] as usize;
        let left_len = before(right) - before(left);
        // The left list is needed first, so it goes last, where its subtree has room to spread.
        let left_at = padded(len - left_len);
        let (right_list, left_list) = spare.split_at_mut(left_at);
        let left_list = self.tree.as_symbol(left).is_none().then_some(left_list);
        kernels::partition(self.simd, steps, right.first_rank, room, left_list, right_list);
        self.keep_bits(len);
        self.encode(left, left_len, &mut spare[left_at..], &mut ranks[left_at..]);
        self.encode(right, len - left_len, spare, ranks);
    }

    /// Kernels write whole steps; this keeps the first `count` bits and pads them with zeros.
    fn keep_bits(&mut self, count: usize) {
        self.room[self.written + count / 8] &= (1 << (count % 8)) - 1;
        self.written += count.div_ceil(8);
    }
}

struct NodeDecoder<'a, 'b> {
    tree: &'a PivotTree,
    input: &'a mut ByteReader<'b>,
    simd: SimdLevel,
}

/// The last step for a node. Its bits are followed by the rest of the input, which kernels may
/// read to fill a vector.
enum LastStep<'b> {
    Unpack { group: Node, bits: &'b [u8] },
    Merge { bitmap: &'b [u8], left: Option<u8>, right_at: usize },
}

impl<'b> NodeDecoder<'_, 'b> {
    /// Reads the subtree of a node with `len` symbols, and decodes its children into `children`.
    #[inline(always)]
    fn prepare(
        &mut self,
        node: Node,
        len: usize,
        children: &mut [u8],
        spare: &mut [u8],
    ) -> Result<LastStep<'b>, Defect> {
        let bits = self.input.rest();
        let Some((left, right)) = self.tree.children(node) else {
            self.input.take((len * usize::from(node.bits)).div_ceil(8))?;
            return Ok(LastStep::Unpack { group: node, bits });
        };
        self.input.take(len.div_ceil(8))?;
        let right_len = kernels::count_ones(self.simd, bits, len);
        let left_len = len - right_len;
        let left_symbol = self.tree.as_symbol(left);
        let mut right_at = 0;
        if left_symbol.is_none() {
            self.decode(left, left_len, children, spare)?;
            right_at = left_len.next_multiple_of(STEP);
        }
        self.decode(right, right_len, &mut children[right_at..], &mut spare[right_at..])?;
        Ok(LastStep::Merge { bitmap: bits, left: left_symbol, right_at })
    }

    /// Decodes a node to the front of `list`, in whole steps.
    fn decode(
        &mut self,
        node: Node,
        len: usize,
        list: &mut [u8],
        spare: &mut [u8],
    ) -> Result<(), Defect> {
        let step = self.prepare(node, len, spare, list)?;
        self.produce(step, spare, &mut list[..len.next_multiple_of(STEP)]);
        Ok(())
    }

    #[inline(always)]
    fn produce(&self, step: LastStep<'_>, children: &[u8], output: &mut [u8]) {
        match step {
            LastStep::Unpack { group, bits } => {
                let symbols = self.tree.symbols_of(group);
                match group.bits {
                    0 => output.fill(symbols[0]),
                    width => kernels::unpack(self.simd, bits, width.into(), symbols, output),
                }
            }
            LastStep::Merge { bitmap, left: Some(left), .. } => {
                kernels::merge_symbol(self.simd, bitmap, left, children, output);
            }
            LastStep::Merge { bitmap, left: None, right_at } => {
                kernels::merge(self.simd, bitmap, children, right_at, output);
            }
        }
    }
}
