//! Expands packets.
//!
//! Away from the ends of the buffers, a packet's fields are parsed from one word without branches,
//! and its literals and run are written as whole vectors that the next packet overwrites.

use fearless_simd::prelude::*;
use fearless_simd::{u8x64, u32x16};

use super::packet::{LITERALS_MAX, NEW_PIXEL, RUN_MAX, RUN_SHIFT, SHORTEST_RUN};
use super::{Packet, Width};
use crate::bits::{ByteReader, load_u32};
use crate::codec::copy::repeat_from;
use crate::codec::{DecodeError, Workspace};
use crate::error::Defect;
use crate::simd::{prefetch, with_simd};

const VECTOR: usize = 64;
const PREFETCH_DISTANCE: usize = 1024;

/// For each width, the byte of the pixel that each byte of a run holds.
static RUN_BYTES: [[u8; VECTOR]; 4] = {
    let mut table = [[0; VECTOR]; 4];
    let mut entry = 0;
    while entry < 4 * VECTOR {
        table[entry / VECTOR][entry % VECTOR] = (entry % VECTOR % (entry / VECTOR + 1)) as u8;
        entry += 1;
    }
    table
};

pub fn decode(
    payload: &[u8],
    output: &mut [u8],
    workspace: &mut Workspace,
) -> Result<(), DecodeError> {
    let mut input = ByteReader::new(payload);
    let width = Width::read(&mut input)?.bytes();
    let mut expander = Expander { output, done: 0, last_len: 0, pixel: 0, width };
    while expander.done < expander.output.len() {
        let rest = input.rest();
        input.take(with_simd!(workspace.simd, simd => expander.quick_packets(simd, rest)))?;
        expander.packet(Packet::read(&mut input, width)?)?;
    }
    Ok(input.finish()?)
}

struct Expander<'a> {
    output: &'a mut [u8],
    done: usize,
    /// How many bytes the last run packet gave.
    last_len: usize,
    pixel: u32,
    width: usize,
}

impl Expander<'_> {
    /// Expands any packet, exactly.
    fn packet(&mut self, packet: Packet<'_>) -> Result<(), Defect> {
        let room = self.output.len() - self.done;
        match packet {
            Packet::Repeat(_) if self.last_len == 0 => return Err(Defect::Field),
            Packet::Repeat(times) => {
                let len = self
                    .last_len
                    .checked_mul(times)
                    .filter(|&len| len <= room)
                    .ok_or(Defect::Length)?;
                repeat_from(self.output, self.done, self.last_len, len);
                self.done += len;
            }
            Packet::Run { literals, new_pixel, run_len } => {
                self.last_len = literals.len() + run_len;
                let target =
                    self.output[self.done..].get_mut(..self.last_len).ok_or(Defect::Length)?;
                let (literal_target, run) = target.split_at_mut(literals.len());
                literal_target.copy_from_slice(literals);
                let mut pixel = self.pixel.to_le_bytes();
                if let Some(bytes) = new_pixel {
                    pixel[..bytes.len()].copy_from_slice(bytes);
                }
                let first = self.width.min(run_len);
                run[..first].copy_from_slice(&pixel[..first]);
                repeat_from(run, first, first, run_len - first);
                self.pixel = u32::from_le_bytes(pixel);
                self.done += self.last_len;
            }
        }
        Ok(())
    }

    /// Expands common packets from the front of `input`, and returns the bytes that they took.
    /// It stops before the block's end.
    #[inline(always)]
    fn quick_packets<S: Simd>(&mut self, simd: S, input: &[u8]) -> usize {
        let (width, mut pixel, mut last_len) = (self.width.clamp(1, 4), self.pixel, self.last_len);
        let run_bytes = u8x64::from_slice(simd, &RUN_BYTES[width - 1]);
        let stride = VECTOR - VECTOR % width;
        let total = self.output.len();
        let (mut rest, mut room) = (input, &mut self.output[self.done..]);
        while let Some(&head) = rest.first_chunk() {
            let word = u64::from_le_bytes(head);
            let (literal_field, run_field) =
                (word as usize & LITERALS_MAX, usize::from(word as u8 >> RUN_SHIFT));
            let has_more = literal_field == LITERALS_MAX;
            let (mut more_literals, mut first_len) =
                (usize::from(has_more) * usize::from(head[1]), usize::from(has_more));
            if more_literals >= 0x80 {
                std::hint::cold_path();
                (more_literals, first_len) = short_varint(word >> 8, true);
            }
            let (more_run, second_len) =
                short_varint(word >> (8 + 8 * first_len), run_field == RUN_MAX);
            let (literal_len, run_len) =
                (literal_field + more_literals, run_field + more_run + SHORTEST_RUN - 1);
            let literals = &rest[1 + first_len + second_len..];
            let is_quick = run_field > 0 && (more_literals | more_run) < 1 << 14;
            if !is_quick
                || literals.len() < literal_len + VECTOR
                || room.len() < literal_len + run_len + 2 * VECTOR
            {
                break;
            }
            let is_new = word as u8 & NEW_PIXEL != 0;
            pixel = std::hint::select_unpredictable(is_new, load_u32(literals, literal_len), pixel);

            room[..VECTOR].copy_from_slice(&literals[..VECTOR]);
            if literal_len > VECTOR {
                prefetch(simd, literals.as_ptr().wrapping_add(PREFETCH_DISTANCE));
                // From here on, no store straddles two cache lines.
                let mut copied = VECTOR - room.as_ptr().addr() % VECTOR;
                while copied < literal_len {
                    u8x64::from_slice(simd, &literals[copied..][..VECTOR])
                        .store_slice(&mut room[copied..][..VECTOR]);
                    prefetch(simd, literals.as_ptr().wrapping_add(copied + PREFETCH_DISTANCE));
                    copied += VECTOR;
                }
            }
            let pattern =
                u32x16::splat(simd, pixel.to_le()).to_bytes().swizzle_dyn_within_blocks(run_bytes);
            let mut filled = 0;
            while filled < run_len {
                let pair = &mut room[literal_len + filled..][..2 * VECTOR];
                pattern.store_slice(&mut pair[..VECTOR]);
                pattern.store_slice(&mut pair[stride..][..VECTOR]);
                filled += 2 * stride;
            }
            last_len = literal_len + run_len;
            room = &mut room[last_len..];
            rest = &literals[literal_len + usize::from(is_new) * width..];
        }
        (self.done, self.pixel, self.last_len) = (total - room.len(), pixel, last_len);
        input.len() - rest.len()
    }
}

/// The value and length of a varint at the bottom of `word`, or zeros if it is not `present`.
/// One of more than two bytes gives a wrong value that is at least 2^14.
#[inline(always)]
fn short_varint(word: u64, present: bool) -> (usize, usize) {
    let bytes = word as usize * usize::from(present);
    let is_long = bytes >> 7 & 1;
    (bytes & 0x7f | (is_long * (bytes >> 8 & 0xff)) << 7, usize::from(present) + is_long)
}
