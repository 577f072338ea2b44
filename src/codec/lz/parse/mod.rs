//! The parsers: each finds a block's sequences, with more care than the one before.

mod greedy;
mod lazy;
mod optimal;
mod prices;
mod rows;

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use super::sequence::{Batch, PART_LEN, Sequence};
use crate::bits::load_u64;
use crate::buffer::Buffer;
use crate::codec::copy::common_prefix;
use crate::simd::SimdLevel;
use crate::simd::with_simd;
pub use lazy::Lazy;
use rows::Rows;

/// No match starts this close to the block's end, so that searches can load whole words.
const END_MARGIN: usize = 16;
/// A table entry is 32 bits: a position in the part, which takes 23, above a *tag* of 9 more bits of
/// the hash. Tags rule out most false candidates without a visit to the data. An empty entry reads
/// as position 0, which does no harm: every candidate's bytes are compared before it is taken.
const TAG_BITS: u32 = u32::BITS - PART_LEN.ilog2();
const TAG_MASK: u32 = (1 << TAG_BITS) - 1;
/// After this many bytes without a match, a search that has been skipping looks closely again.
const SKIP_PERIOD: usize = 16 << 10;

/// How matches are found. A hash table has at most `1 << hash_bits` entries.
#[derive(Clone, Copy)]
pub enum Parser {
    /// Takes the first match, from a table of 7-byte strings. If it `prefers_near` ones, a far match
    /// gives way to a much nearer one a byte later.
    Greedy { hash_bits: u32, prefers_near: bool },
    /// Takes the first match, from a table of long strings and one of short ones. Data that has
    /// most byte values gets one more bit.
    DoubleHash { hash_bits: u32 },
    /// Weighs several candidates, and a later start.
    Lazy(Lazy),
    /// Finds the cheapest path through all candidates.
    Optimal { hash_bits: u32 },
}

impl Parser {
    /// A short block has few long matches, and takes little time to search with more care.
    fn for_len(self, len: usize) -> Self {
        match self {
            Self::Greedy { .. } | Self::DoubleHash { .. } if len <= 16 << 10 => {
                Self::Lazy(Lazy { hash_bits: 15, candidates: 3, lookahead: 1 })
            }
            Self::Greedy { .. } if len <= 128 << 10 => Self::DoubleHash { hash_bits: 16 },
            _ => self,
        }
    }
}

/// Hands the block's sequences to `emit`. Every batch but the last is full.
pub fn parse(
    data: &[u8],
    parser: Parser,
    simd: SimdLevel,
    table: &mut Buffer<u32>,
    emit: &mut dyn FnMut(&Batch),
) {
    assert!(data.len() <= PART_LEN, "positions must fit a table entry");
    let mut sink = Sink { batch: Batch::EMPTY, emit };
    match parser.for_len(data.len()) {
        Parser::Greedy { hash_bits, prefers_near } => {
            let table = cleared(table, hash_bits, data);
            with_simd!(simd, simd => greedy::parse(simd, data, prefers_near, table, &mut sink));
        }
        Parser::DoubleHash { hash_bits } => {
            // Text's literals are so cheap that a match of five seldom pays. Data with most byte
            // values has so many strings that a table beyond the nearer caches is worth its time.
            let values = byte_values_in_sample(data);
            let short_len = if values <= 96 && data.len() > 256 << 10 { 6 } else { 5 };
            let table = cleared(table, hash_bits + u32::from(values > 232), data);
            with_simd!(simd, simd => greedy::parse_two_tables(simd, data, short_len, table, &mut sink));
        }
        Parser::Lazy(effort) => {
            let rows = Rows::new(data, cleared(table, effort.hash_bits, data));
            with_simd!(simd, simd => lazy::parse(simd, rows, effort, &mut sink));
        }
        Parser::Optimal { hash_bits } => {
            let rows = Rows::new(data, cleared(table, hash_bits, data));
            with_simd!(simd, simd => optimal::parse(simd, rows, &mut sink));
        }
    }
    sink.flush();
}

/// How many different values about 1,024 bytes from all over `data` have.
fn byte_values_in_sample(data: &[u8]) -> usize {
    let mut is_seen = [false; 256];
    data.iter()
        .step_by((data.len() / 1024) | 1)
        .for_each(|&byte| is_seen[usize::from(byte)] = true);
    is_seen.iter().filter(|&&it| it).count()
}

/// An empty table of `1 << max_bits` entries, or fewer if `data` is short.
fn cleared<'a>(table: &'a mut Buffer<u32>, max_bits: u32, data: &[u8]) -> &'a mut [u32] {
    let len = (2 * data.len()).next_power_of_two().clamp(1 << 8, 1 << max_bits);
    let table = table.resize(len);
    table.fill(0);
    table
}

/// How many positions to pass over, `literals` bytes after the last match: one more for every
/// `1 << shift` of them, which makes incompressible data quick.
///
/// The count starts over each period. A search that only ever sped up would add too few strings to
/// its table to find a match again, and one of constant stride would miss most offsets.
#[inline(always)]
fn skipped(literals: usize, shift: u32) -> usize {
    (literals % SKIP_PERIOD) >> shift
}

/// Collects sequences until a batch is full.
struct Sink<'a> {
    batch: Batch,
    emit: &'a mut dyn FnMut(&Batch),
}

impl Sink<'_> {
    #[inline(always)]
    fn push(&mut self, literal_len: usize, match_len: usize, offset: usize) {
        self.batch.push(Sequence {
            literal_len: literal_len as u32,
            match_len: match_len as u32,
            offset: offset as u32,
        });
        if self.batch.len == Batch::CAPACITY {
            self.flush();
        }
    }

    #[cold]
    fn flush(&mut self) {
        (self.emit)(&self.batch);
        self.batch.len = 0;
    }
}

/// Where a hash table keeps the strings that start with some bytes.
#[derive(Clone, Copy)]
struct Hash(u32);

impl Hash {
    /// The hash of the first `len` bytes of `word`, for a table of `slots`, a power of two.
    #[inline(always)]
    fn of(word: u64, len: usize, slots: usize) -> Self {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let bits = slots.trailing_zeros() + TAG_BITS;
        Self(word.wrapping_mul(ODD << (64 - 8 * len)).wrapping_shr(bits.wrapping_neg()) as u32)
    }

    #[inline(always)]
    fn slot(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    #[inline(always)]
    fn entry(self, position: usize) -> u32 {
        (position as u32) << TAG_BITS | self.0 & TAG_MASK
    }

    #[inline(always)]
    fn has_tag_of(self, entry: u32) -> bool {
        (self.0 ^ entry) & TAG_MASK == 0
    }
}

#[inline(always)]
fn position_of(entry: u32) -> usize {
    (entry >> TAG_BITS) as usize
}

/// How many bytes from `at` on equal those from `earlier` on.
#[inline(always)]
fn common_len<S: Simd>(simd: S, data: &[u8], earlier: usize, at: usize) -> usize {
    common_len_up_to(simd, data, earlier, at, usize::MAX)
}

/// Like [`common_len`], but it may stop counting at `enough`.
#[inline(always)]
fn common_len_up_to<S: Simd>(
    simd: S,
    data: &[u8],
    earlier: usize,
    at: usize,
    enough: usize,
) -> usize {
    // Positions fit 32 bits; saying so spares the checks for overflow.
    let (mut earlier, mut later) = (earlier as u32 as usize, at as u32 as usize);
    let mut len = 0;
    while let Some(bytes) = data.get(later..later + 32) {
        let first = u8x32::from_slice(simd, &data[earlier..earlier + 32]);
        let different = !(first.simd_eq(u8x32::from_slice(simd, bytes)).to_bitmask() as u32);
        if different != 0 {
            return len + different.trailing_zeros() as usize;
        }
        len += 32;
        if len >= enough {
            return len;
        }
        (earlier, later) = ((earlier + 32) as u32 as usize, (later + 32) as u32 as usize);
    }
    std::hint::cold_path();
    len + common_prefix(&data[earlier..], &data[later..])
}

/// How many bytes before `at`, up to `limit`, equal those before `earlier`.
#[inline(always)]
fn common_len_before(data: &[u8], earlier: usize, at: usize, limit: usize) -> usize {
    let mut len = 0;
    if earlier >= 8 {
        len = (load_u64(data, earlier - 8) ^ load_u64(data, at - 8)).leading_zeros() as usize / 8;
        if len < 8 {
            return len.min(limit);
        }
    }
    while len < limit.min(earlier) && data[earlier - len - 1] == data[at - len - 1] {
        len += 1;
    }
    len.min(limit)
}
