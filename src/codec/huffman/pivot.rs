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

use std::ops::Range;

use super::kernels::{self, Child};
use super::lengths::{CanonicalOrder, MAX_CODE_LEN};
use super::steps::{MAX_GROUP_BITS, STEP, window};
use crate::bits::ByteReader;
use crate::bits::Histogram;
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::SimdLevel;

/// A complete subtree: `1 << bits` symbols of one code length.
#[derive(Clone, Copy, Default)]
struct Group {
    /// Where its share of the code space starts, out of `1 << MAX_CODE_LEN`.
    code_start: u32,
    first_rank: u8,
    bits: u8,
}

/// A code's tree. Its leaves are groups, the shallowest on the left.
pub struct PivotTree {
    groups: [Group; 256],
    group_count: usize,
    /// The symbols from left to right, with room to load a whole vector from any rank.
    by_rank: [u8; 256 + STEP],
}

/// A subtree: a run of groups.
#[derive(Clone, Copy)]
struct Node {
    first: usize,
    end: usize,
    depth: usize,
}

impl PivotTree {
    pub fn new(order: &CanonicalOrder) -> Self {
        let mut tree = Self { groups: [Group::default(); 256], group_count: 0, by_rank: [0; _] };
        // For each length, the first of its symbols that is in no group yet.
        let mut ungrouped = order.starts;
        let (mut rank, mut code_start) = (0, 0);
        for depth in 0..=order.longest {
            let lens = depth..=order.longest.min(depth + MAX_GROUP_BITS);
            for (next, len) in ungrouped[depth..].iter_mut().zip(lens) {
                let (bits, members) = ((len - depth) as u8, 1 << (len - depth));
                while *next + members <= order.starts[len + 1] {
                    let symbols = window(&order.symbols, usize::from(*next));
                    tree.by_rank[rank..][..STEP].copy_from_slice(symbols);
                    tree.groups[tree.group_count] =
                        Group { code_start, first_rank: rank as u8, bits };
                    tree.group_count += 1;
                    *next += members;
                    rank += usize::from(members);
                    code_start += 1 << (MAX_CODE_LEN - depth);
                }
            }
        }
        debug_assert_eq!(code_start, 1 << MAX_CODE_LEN, "the code is complete");
        tree
    }

    fn root(&self) -> Node {
        Node { first: 0, end: self.group_count, depth: 0 }
    }

    fn as_group(&self, node: Node) -> Option<Group> {
        (node.end - node.first == 1).then(|| self.groups[node.first])
    }

    fn as_symbol(&self, node: Node) -> Option<u8> {
        let group = self.as_group(node).filter(|group| group.bits == 0)?;
        Some(self.by_rank[usize::from(group.first_rank)])
    }

    fn children(&self, node: Node) -> (Node, Node) {
        let depth = node.depth + 1;
        let groups = &self.groups[node.first..node.end];
        let middle = groups[0].code_start + (1 << (MAX_CODE_LEN - depth));
        let split = node.first + groups.partition_point(|group| group.code_start < middle);
        debug_assert!(node.first < split && split < node.end);
        (Node { end: split, depth, ..node }, Node { first: split, depth, ..node })
    }

    fn ranks(&self, group: Group) -> Range<usize> {
        group.first_rank.into()..usize::from(group.first_rank) + (1 << group.bits)
    }

    /// Appends the nodes' bits for `symbols`, which take `total_bits` before padding.
    pub fn encode(
        &self,
        symbols: &[u8],
        counts: &Histogram,
        total_bits: usize,
        simd: SimdLevel,
        lists: &mut Buffer,
        output: &mut Buffer,
    ) {
        let (mut rank_of, mut symbols_before) = ([0; 256], [0; 257]);
        for (index, &group) in self.groups[..self.group_count].iter().enumerate() {
            let mut total = symbols_before[index];
            for rank in self.ranks(group) {
                let symbol = usize::from(self.by_rank[rank]);
                rank_of[symbol] = rank as u8;
                total += counts.0[symbol];
            }
            symbols_before[index + 1] = total;
        }
        let [ranks, spare] = two_lists(lists.resize(lists_len(symbols.len())));
        kernels::translate(simd, symbols, &rank_of, ranks);

        // There are fewer nodes than twice the groups, each pads to a byte, and kernels write steps.
        let room = output.spare(total_bits / 8 + 2 * self.group_count + STEP);
        let mut encoder = NodeEncoder { tree: self, symbols_before, simd, room, written: 0 };
        encoder.encode(self.root(), ranks, spare);
        let written = encoder.written;
        output.advance(written);
    }

    pub fn decode(
        &self,
        input: &mut ByteReader<'_>,
        simd: SimdLevel,
        lists: &mut Buffer,
        output: &mut [u8],
    ) -> Result<(), DecodeError> {
        let [children, spare] = two_lists(lists.try_resize(lists_len(output.len()))?);
        let mut decoder = NodeDecoder { tree: self, input, simd };
        let plan = decoder.prepare(self.root(), output.len(), children, spare)?;
        decoder.produce(plan, children, output);
        Ok(())
    }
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
    /// How many of the segment's symbols are in the groups before each group.
    symbols_before: [u32; 257],
    simd: SimdLevel,
    room: &'a mut [u8],
    written: usize,
}

impl NodeEncoder<'_> {
    fn len(&self, node: Node) -> usize {
        (self.symbols_before[node.end] - self.symbols_before[node.first]) as usize
    }

    /// Writes the subtree for the ranks at the front of `ranks`. Both lists are used up.
    fn encode(&mut self, node: Node, ranks: &mut [u8], spare: &mut [u8]) {
        let len = self.len(node);
        if let Some(Group { first_rank, bits, .. }) = self.tree.as_group(node) {
            if bits > 0 {
                kernels::pack(
                    self.simd,
                    ranks,
                    len,
                    first_rank,
                    bits.into(),
                    &mut self.room[self.written..],
                );
                self.keep_bits(len * usize::from(bits));
            }
            return;
        }
        let (left, right) = self.tree.children(node);
        let pivot = self.tree.groups[right.first].first_rank;
        // The left list is needed first, so it goes last, where its subtree has room to spread.
        let left_at = padded(self.len(right));
        let (right_list, left_list) = spare.split_at_mut(left_at);
        let left_list = self.tree.as_symbol(left).is_none().then_some(left_list);
        let bitmap = &mut self.room[self.written..];
        kernels::partition(
            self.simd,
            &ranks[..len.next_multiple_of(STEP)],
            pivot,
            bitmap,
            left_list,
            right_list,
        );
        self.keep_bits(len);
        self.encode(left, &mut spare[left_at..], &mut ranks[left_at..]);
        self.encode(right, spare, ranks);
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
    Unpack { group: Group, bits: &'b [u8] },
    Merge { bitmap: &'b [u8], left: Option<u8>, right_at: usize },
}

impl<'b> NodeDecoder<'_, 'b> {
    /// Reads the subtree of a node with `len` symbols, and decodes its children into `children`.
    fn prepare(
        &mut self,
        node: Node,
        len: usize,
        children: &mut [u8],
        spare: &mut [u8],
    ) -> Result<LastStep<'b>, Defect> {
        let bits = self.input.rest();
        if let Some(group) = self.tree.as_group(node) {
            self.input.take((len * usize::from(group.bits)).div_ceil(8))?;
            return Ok(LastStep::Unpack { group, bits });
        }
        let right_len = kernels::count_ones(self.simd, self.input.take(len.div_ceil(8))?, len);
        let left_len = len - right_len;
        let (left, right) = self.tree.children(node);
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

    fn produce(&self, step: LastStep<'_>, children: &[u8], output: &mut [u8]) {
        match step {
            LastStep::Unpack { group, bits } => {
                let symbols = window(&self.tree.by_rank, group.first_rank.into());
                match group.bits {
                    0 => output.fill(symbols[0]),
                    width => kernels::unpack(self.simd, bits, width.into(), symbols, output),
                }
            }
            LastStep::Merge { bitmap, left, right_at } => {
                let left = left.map_or(Child::List(children), Child::Symbol);
                kernels::merge(self.simd, bitmap, left, &children[right_at..], output);
            }
        }
    }
}
