//! A hash table that keeps the last 16 strings for each hash in one cache line.
//!
//! Unlike a hash chain, a row gives all its candidates after a single cache miss, and one vector
//! comparison of their tags drops those that cannot match.

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::{END_MARGIN, Hash, TAG_MASK, position_of};
use crate::bits::load_u64;
use crate::simd::prefetch;

const ROW_LEN: usize = 16;
const HASHED_LEN: usize = 5;
/// How many positions ahead a row is fetched.
const LOOKAHEAD: usize = 8;
/// Of a stretch that a match has skipped, only this much at each end is worth adding.
const EDGE: usize = 48;

pub struct Rows<'a> {
    pub data: &'a [u8],
    /// Each has its latest entry first.
    rows: &'a mut [[u32; ROW_LEN]],
    /// The first position that has not been added.
    next: usize,
}

impl<'a> Rows<'a> {
    pub fn new(data: &'a [u8], table: &'a mut [u32]) -> Self {
        Self { data, rows: table.as_chunks_mut().0, next: 0 }
    }

    /// Searches must start before this position.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.data.len().saturating_sub(END_MARGIN)
    }

    /// Leaves the positions before `at` out of the table.
    #[inline(always)]
    pub fn skip_to(&mut self, at: usize) {
        self.next = at;
    }

    /// Adds the positions up to and including `at`, and returns the earlier positions that probably
    /// start with the same bytes, nearest first. Each call must be further on than the last.
    #[inline(always)]
    pub fn candidates<S: Simd>(&mut self, simd: S, at: usize) -> Candidates {
        if at - self.next > 2 * EDGE {
            for position in self.next..self.next + EDGE {
                self.add(simd, position);
            }
            self.next = at - EDGE;
        }
        for position in self.next..at {
            self.add(simd, position);
        }
        self.next = at + 1;
        let (row, hash) = self.add(simd, at);
        let hits = (row & TAG_MASK).simd_eq(hash.0 & TAG_MASK).to_bitmask() as u32;
        Candidates { row: row.to_array(), hits }
    }

    /// Returns the row as it was.
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, at: usize) -> (u32x16<S>, Hash) {
        let bytes = &self.data[at..at + LOOKAHEAD + 8];
        let ahead = Hash::of(load_u64(bytes, LOOKAHEAD), HASHED_LEN, self.rows.len());
        prefetch(simd, self.rows.as_ptr().wrapping_add(ahead.slot()));
        let hash = Hash::of(load_u64(bytes, 0), HASHED_LEN, self.rows.len());
        let slot = &mut self.rows[hash.slot()];
        let row = u32x16::from_slice(simd, slot);
        row.shift_elements_right::<1>(hash.entry(at)).store_slice(slot);
        (row, hash)
    }
}

pub struct Candidates {
    row: [u32; ROW_LEN],
    hits: u32,
}

impl Iterator for Candidates {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let entry = *self.row.get(self.hits.trailing_zeros() as usize)?;
        self.hits &= self.hits - 1;
        Some(position_of(entry))
    }
}
