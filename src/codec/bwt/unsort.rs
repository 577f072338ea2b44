//! The inverse transform.
//!
//! Each step of a walk is a cache miss that depends on the one before. It is fast because up to 64
//! walks take their steps in turn, each fetching its next link ahead, so the misses overlap, and
//! because the links are written straight from the runs, with no pass to count or scatter them.

use fearless_simd::{Simd, SimdBase, u32x16};

use super::sort::{Chains, MAX_CHAINS};
use crate::buffer::{Buffer, OutOfMemory};
use crate::error::Defect;
use crate::simd::prefetch;

/// Links are written this many at a time, past the end of a run if need be.
const BURST: usize = 16;
/// The pieces lie a power of two apart and would evict each other from the cache, so their bytes
/// are gathered this many at a time.
const TILE: usize = 128;

/// For each byte of the last column: how many equal bytes precede it, above the byte itself.
pub(super) struct Links<'a> {
    links: &'a mut [u32],
    filled: usize,
    counts: [u32; 256],
}

impl<'a> Links<'a> {
    pub fn new(words: &'a mut Buffer<u32>, text_len: usize) -> Result<Self, OutOfMemory> {
        words.clear();
        Ok(Self { links: words.try_resize(text_len + BURST)?, filled: 0, counts: [0; 256] })
    }

    #[inline(always)]
    pub fn is_complete(&self) -> bool {
        self.filled + BURST == self.links.len()
    }

    /// Appends a run to the last column.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, simd: S, byte: u8, len: usize) -> Result<(), Defect> {
        let room = self.links.get_mut(self.filled..self.filled + len + BURST);
        let room = room.ok_or(Defect::Length)?;
        let count = &mut self.counts[usize::from(byte)];
        let mut burst =
            u32x16::from_fn(simd, |i| (i as u32) << 8) + (*count << 8 | u32::from(byte));
        burst.store_slice(&mut room[..BURST]);
        if len > BURST {
            for links in room[BURST..].chunks_exact_mut(BURST) {
                burst += (BURST as u32) << 8;
                burst.store_slice(links);
            }
        }
        *count += len as u32;
        self.filled += len;
        Ok(())
    }

    /// Restores the text, each piece from its end to its start.
    #[inline(always)]
    pub fn walk(&self, simd: impl Simd, chains: &Chains, text: &mut [u8]) {
        let mut next_row = 1;
        let first_rows = self.counts.map(|count| {
            next_row += count;
            next_row - count
        });
        let (links, mark_row) = (&*self.links, chains.rows[0]);
        // The column lacks the mark, so the rows from the mark's on stand one place earlier.
        let link_of = |row: u32| &links[(row - u32::from(row >= mark_row)) as usize];
        let step = |link: &u32| {
            let next = link_of(first_rows[*link as usize & 0xff] + (link >> 8));
            prefetch(simd, next);
            (*link as u8, next)
        };

        // A piece ends where the next one starts, and the last at the mark, in row 0.
        let ends = chains.rows[1..].iter().chain(&[0]);
        let mut walks: Vec<_> = ends.map(|&row| link_of(row)).collect();
        let (tiles, rest) = text.as_chunks_mut::<TILE>();
        let last = &mut walks[chains.rows.len() - 1];
        rest.iter_mut().rev().for_each(|byte| (*byte, *last) = step(last));

        let tiles_per_piece = chains.stride / TILE;
        let mut gathered = [[0; TILE]; MAX_CHAINS];
        for tile in (0..tiles_per_piece.min(tiles.len())).rev() {
            let walking = (tiles.len() - tile).div_ceil(tiles_per_piece);
            for offset in (0..TILE).rev() {
                for (link, bytes) in walks[..walking].iter_mut().zip(&mut gathered) {
                    (bytes[offset], *link) = step(link);
                }
            }
            for (target, bytes) in tiles[tile..].iter_mut().step_by(tiles_per_piece).zip(&gathered)
            {
                *target = *bytes;
            }
        }
    }
}
