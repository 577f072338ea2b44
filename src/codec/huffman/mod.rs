//! Static Huffman coding: a run of segments, each with its own optimal code.
//!
//! Long segments use the pivot layout, which vector instructions code 64 symbols at a time; short
//! ones use ordinary codewords, which need no padding.
//!
//! The format is in `docs/format/huffman.md`.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod codewords;
mod counter;
mod kernels;
mod lanes;
mod lengths;
mod merge;
mod optimal;
mod pivot;
mod segments;
mod shuffle;
mod steps;
mod table;
#[cfg(test)]
mod tests;
mod tree;

pub use merge::merge_lightest;

use super::{DecodeError, Workspace};
use crate::bits::{ByteReader, Varint, varint};
use crate::buffer::Buffer;
use crate::error::Defect;
use crate::simd::SimdLevel;
use tree::PivotTree;

/// The most symbols that one code covers.
const MAX_SEGMENT_LEN: usize = 128 << 10;
/// Below this, the pivot layout's padding would cost about 1% or more.
const PIVOT_FROM: usize = 2048;

/// The memory that coding needs besides its input and output.
#[derive(Default)]
pub struct Scratch {
    counter: counter::Counter,
    lists: Buffer,
}

/// How a segment is stored: the two low bits of its header.
#[derive(Clone, Copy)]
enum Layout {
    Raw = 0,
    Constant = 1,
    Codewords = 2,
    Pivot = 3,
}

impl Layout {
    /// A length of 0 stands for all that the stream has left.
    fn header(self, len: usize) -> Varint {
        varint(len << 2 | self as usize)
    }
}

pub fn encode(data: &[u8], workspace: &mut Workspace, payload: &mut Buffer) {
    encode_stream(data, workspace.simd, &mut workspace.huffman, payload);
}

pub fn decode(
    payload: &[u8],
    output: &mut [u8],
    workspace: &mut Workspace,
) -> Result<(), DecodeError> {
    let mut input = ByteReader::new(payload);
    decode_stream(&mut input, workspace.simd, &mut workspace.huffman, output)?;
    Ok(input.finish()?)
}

/// Appends the coded form of `symbols` to `output`. Their number is not stored; none take no bytes.
///
/// A segment is stored raw unless its table and bits are shorter, so at worst it grows by its header
/// and the padding of its nodes: under 515 bytes, and every segment but the last has 16 KiB or more.
pub fn encode_stream(symbols: &[u8], simd: SimdLevel, scratch: &mut Scratch, output: &mut Buffer) {
    encode_segments(symbols, false, simd, scratch, output);
}

/// Like [`encode_stream`], but a segment that is mostly long runs becomes a constant segment for
/// each. That is how a stream gets below the bit a symbol that any codeword costs.
pub fn encode_stream_or_runs(
    symbols: &[u8],
    simd: SimdLevel,
    scratch: &mut Scratch,
    output: &mut Buffer,
) {
    encode_segments(symbols, true, simd, scratch, output);
}

fn encode_segments(
    symbols: &[u8],
    tries_runs: bool,
    simd: SimdLevel,
    scratch: &mut Scratch,
    output: &mut Buffer,
) {
    let Scratch { counter, lists } = scratch;
    let mut left = symbols.len();
    segments::split(symbols, simd, counter, |segment, counts| {
        left -= segment.len();
        let stated_len = if left == 0 { 0 } else { segment.len() };
        let Some(code) = optimal::code(counts, simd) else {
            output.extend_from_slice(&Layout::Constant.header(stated_len));
            return output.push(segment[0]);
        };
        let (start, bits) = (output.len(), code.total_bits(counts));
        if tries_runs && segments::runs_take_less(segment, bits / 8, simd) {
            for run in segment.chunk_by(|a, b| a == b) {
                output.extend_from_slice(&Layout::Constant.header(run.len()));
                output.push(run[0]);
            }
            return;
        }
        let layout = if segment.len() < PIVOT_FROM { Layout::Codewords } else { Layout::Pivot };
        output.extend_from_slice(&layout.header(stated_len));
        table::write(&code, output);
        if output.len() - start + bits / 8 >= segment.len() {
            output.truncate(start);
            output.extend_from_slice(&Layout::Raw.header(stated_len));
            output.extend_from_slice(segment);
        } else if let Layout::Codewords = layout {
            codewords::encode(segment, &code.canonical_order(simd), bits, output);
        } else {
            let tree = PivotTree::new(&code.canonical_order(simd));
            pivot::encode(&tree, segment, counts, bits, simd, lists, output);
        }
    });
}

/// Fills `output` from the coded stream at the front of `input`.
pub fn decode_stream(
    input: &mut ByteReader<'_>,
    simd: SimdLevel,
    scratch: &mut Scratch,
    mut output: &mut [u8],
) -> Result<(), DecodeError> {
    while !output.is_empty() {
        let header = input.varint()?;
        let layout = [Layout::Raw, Layout::Constant, Layout::Codewords, Layout::Pivot][header & 3];
        let len = if header >> 2 == 0 { output.len() } else { header >> 2 };
        let segment = output.split_off_mut(..len).ok_or(Defect::Length)?;
        match layout {
            Layout::Raw => segment.copy_from_slice(input.take(len)?),
            Layout::Constant => segment.fill(input.byte()?),
            _ if len > MAX_SEGMENT_LEN => return Err(Defect::Length.into()),
            Layout::Codewords => {
                codewords::decode(&table::read(input)?.canonical_order(simd), input, segment)?
            }
            Layout::Pivot => {
                let tree = PivotTree::new(&table::read(input)?.canonical_order(simd));
                pivot::decode(&tree, input, simd, &mut scratch.lists, segment)?;
            }
        }
    }
    Ok(())
}
