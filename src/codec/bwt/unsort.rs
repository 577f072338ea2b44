//! The inverse transform.
//!
//! Each step of a walk is a cache miss that depends on the one before. It is fast because up to 64
//! walks take their steps in turn, so the misses overlap, and because the links are written
//! straight from the runs, with no pass to count or scatter the bytes.

use fearless_simd::{Simd, SimdBase, u32x16};

use super::model::Run;
use super::sort::{Chains, MAX_CHAINS};
use crate::buffer::{Buffer, OutOfMemory};
use crate::error::Defect;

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
    pub fn push<S: Simd>(&mut self, simd: S, Run { byte, len }: Run) -> Result<(), Defect> {
        let room = self.links.get_mut(self.filled..self.filled + len + BURST);
        let room = room.ok_or(Defect::Length)?;
        let count = &mut self.counts[usize::from(byte)];
        let mut burst =
            u32x16::from_fn(simd, |i| (i as u32) << 8) + (*count << 8 | u32::from(byte));
        for links in room[..len + BURST - 1].chunks_exact_mut(BURST) {
            burst.store_slice(links);
            burst += (BURST as u32) << 8;
        }
        *count += len as u32;
        self.filled += len;
        Ok(())
    }

    /// Restores the text, each piece from its end to its start.
    pub fn walk(&self, chains: &Chains, text: &mut [u8]) {
        let mut next_row = 1;
        let first_rows = self.counts.map(|count| {
            next_row += count;
            next_row - count
        });
        let (links, mark_row) = (&*self.links, chains.rows[0]);
        let step = |row: &mut u32| {
            let link = links[(*row - u32::from(*row >= mark_row)) as usize];
            *row = first_rows[link as usize & 0xff] + (link >> 8);
            link as u8
        };

        // A piece ends where the next one starts, and the last at the mark, in row 0.
        let mut rows = [0; MAX_CHAINS];
        let last = chains.rows.len() - 1;
        rows[..last].copy_from_slice(&chains.rows[1..]);
        let (tiles, rest) = text.as_chunks_mut::<TILE>();
        rest.iter_mut().rev().for_each(|byte| *byte = step(&mut rows[last]));

        let tiles_per_piece = chains.stride / TILE;
        let mut gathered = [[0; TILE]; MAX_CHAINS];
        for tile in (0..tiles_per_piece.min(tiles.len())).rev() {
            let walking = (tiles.len() - tile).div_ceil(tiles_per_piece);
            for offset in (0..TILE).rev() {
                for (row, bytes) in rows[..walking].iter_mut().zip(&mut gathered) {
                    bytes[offset] = step(row);
                }
            }
            for (target, bytes) in tiles[tile..].iter_mut().step_by(tiles_per_piece).zip(&gathered)
            {
                *target = *bytes;
            }
        }
    }
}
