//! A sequence, and the bytes that its fields are stored as.

use std::hint::select_unpredictable as select;

use fearless_simd::prelude::*;
use fearless_simd::{mask8x64, u8x64};

pub const MIN_MATCH: usize = 3;
/// Offsets reach no further than this, so a longer block is parsed in parts.
pub const PART_LEN: usize = 8 << 20;
/// The most sequences in a section, which keeps its streams in the cache.
pub const MAX_SEQUENCES: usize = 1 << 16;

/// A token holds the literal count in bits 0 and 1, the offset's source in bits 2 and 3, and the
/// match length in bits 4 to 7. A count or length at its maximum continues in an extra byte.
pub const LITERALS_MAX: u8 = 3;
pub const SOURCE_SHIFT: u32 = 2;
pub const MATCH_SHIFT: u32 = 4;
pub const MATCH_MAX: u8 = 15;
/// The shortest match that has an extra byte.
pub const LONG_MATCH: u32 = MATCH_MAX as u32 + MIN_MATCH as u32;
/// An extra byte at its maximum continues in a varint.
pub const EXTRA_MAX: u8 = 255;
/// Sources 0 to 2 are the recent offsets; this one is the offset streams.
pub const NEW_OFFSET: u8 = 3;

/// An offset less one is stored as a lead byte and one more byte if the lead is below this, else
/// as a lead byte and two more.
pub const FAR_LEAD: u8 = 128;
/// The first offset less one that is far.
pub const FAR_FROM: u32 = (FAR_LEAD as u32) << 8;

/// Some literal bytes, then a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sequence {
    /// How many bytes are stored as they are.
    pub literal_len: u32,
    /// How many bytes are then copied.
    pub match_len: u32,
    /// How far back the copy starts.
    pub offset: u32,
}

/// The sequences that a parser hands over at once, field by field, for vector instructions to read.
pub struct Batch {
    pub literal_lens: [u32; Self::CAPACITY],
    pub match_lens: [u32; Self::CAPACITY],
    pub offsets: [u32; Self::CAPACITY],
    pub len: usize,
}

impl Batch {
    /// Few enough for their bytes to be in the nearest cache still.
    pub const CAPACITY: usize = 256;
    pub const EMPTY: Self =
        Self { literal_lens: [0; _], match_lens: [0; _], offsets: [0; _], len: 0 };

    #[inline(always)]
    pub fn push(&mut self, sequence: Sequence) {
        let at = self.len % Self::CAPACITY;
        Sequence {
            literal_len: self.literal_lens[at],
            match_len: self.match_lens[at],
            offset: self.offsets[at],
        } = sequence;
        self.len += 1;
    }

    #[inline(always)]
    pub fn sequences(&self) -> impl Iterator<Item = Sequence> {
        (0..self.len.min(Self::CAPACITY)).map(|at| Sequence {
            literal_len: self.literal_lens[at],
            match_len: self.match_lens[at],
            offset: self.offsets[at],
        })
    }
}

/// The last three offsets used, the latest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RecentOffsets(pub [u32; 3]);

impl RecentOffsets {
    /// What every block starts with.
    pub const START: Self = Self([1, 2, 4]);

    /// The source that a token names for `offset`.
    #[inline(always)]
    fn source_of(self, offset: u32) -> u8 {
        let [first, second, third] = self.0;
        let older = select(offset == second, 1, select(offset == third, 2, NEW_OFFSET));
        select(offset == first, 0, older)
    }

    /// The offset that `source` stands for, which becomes the latest.
    #[inline(always)]
    pub fn take(&mut self, source: u8, new_offset: u32) -> u32 {
        let [first, second, third] = self.0;
        let (young, old) =
            (select(source == 0, first, second), select(source == 2, third, new_offset));
        let offset = select(source < 2, young, old);
        self.promote(source, offset);
        offset
    }

    /// Makes `offset` the latest, and returns its source.
    #[inline(always)]
    pub fn add(&mut self, offset: u32) -> u8 {
        let source = self.source_of(offset);
        self.promote(source, offset);
        source
    }

    #[inline(always)]
    fn promote(&mut self, source: u8, offset: u32) {
        let [first, second, third] = self.0;
        self.0 = [offset, select(source == 0, second, first), select(source < 2, third, second)];
    }
}

#[inline(always)]
pub fn token(literal_len: u32, source: u8, match_len: u32) -> u8 {
    let match_field = match_len.wrapping_sub(MIN_MATCH as u32).min(MATCH_MAX.into()) as u8;
    literal_len.min(LITERALS_MAX.into()) as u8 | source << SOURCE_SHIFT | match_field << MATCH_SHIFT
}

/// The tokens or leads that have all bits of `mask` set.
#[inline(always)]
pub fn has_bits<S: Simd>(bytes: u8x64<S>, mask: u8) -> mask8x64<S> {
    (bytes & mask).simd_eq(mask)
}

/// The lead, middle and low byte of a new offset. The middle one is stored only if it is far.
#[inline(always)]
pub fn offset_bytes(offset: u32) -> [u8; 3] {
    let near = offset.wrapping_sub(1);
    let far = near.wrapping_sub(FAR_FROM);
    let lead = select(near < FAR_FROM, near >> 8, far >> 16 | u32::from(FAR_LEAD));
    [lead as u8, (far >> 8) as u8, near as u8]
}
