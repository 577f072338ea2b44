//! Expands packets.
//!
//! Away from the ends of the buffers, a packet's fields are parsed from one word without branches,
//! and its literals and run are written as whole vectors that the next packet overwrites.

use fearless_simd::prelude::*;
use fearless_simd::{u8x64, u32x16};

use super::packet::{LITERALS_MAX, NEW_PIXEL, RUN_MAX, RUN_SHIFT, SHORTEST_RUN};
use super::{Packet, Width};
use crate::bits::{ByteReader, load_u32, load_u64};
use crate::codec::copy::repeat_from;
use crate::codec::simd::with_simd;
use crate::codec::{DecodeError, Workspace};
use crate::error::Defect;

const VECTOR: usize = 64;
/// The quick path takes literals up to this long.
const QUICK_LITERALS: usize = 2 * VECTOR;
const QUICK_INPUT: usize = 8 + QUICK_LITERALS + 8;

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
        while let Some(bytes) = rest.first_chunk::<QUICK_INPUT>() {
            let word = load_u64(bytes, 0);
            let (literal_field, run_field) =
                (word as usize & LITERALS_MAX, usize::from(word as u8 >> RUN_SHIFT));
            let has_more_literals = literal_field == LITERALS_MAX;
            let literal_len =
                literal_field + usize::from(has_more_literals) * usize::from((word >> 8) as u8);
            let extension = (word >> (8 + 8 * u32::from(has_more_literals))) as usize
                * usize::from(run_field == RUN_MAX);
            let is_long = extension >> 7 & 1;
            let second_byte = is_long * (extension >> 8 & 0xff);
            let run_len = run_field + SHORTEST_RUN - 1 + (extension & 0x7f | second_byte << 7);
            if run_field == 0
                || second_byte >= 0x80
                || literal_len > QUICK_LITERALS
                || room.len() < QUICK_LITERALS + run_len + 2 * VECTOR
            {
                break;
            }
            let literals_at =
                1 + usize::from(has_more_literals) + usize::from(run_field == RUN_MAX) + is_long;
            let is_new = word as u8 & NEW_PIXEL != 0;
            pixel = std::hint::select_unpredictable(
                is_new,
                load_u32(bytes, literals_at + literal_len),
                pixel,
            );

            room[..VECTOR].copy_from_slice(&bytes[literals_at..][..VECTOR]);
            if literal_len > VECTOR {
                room[VECTOR..][..VECTOR].copy_from_slice(&bytes[literals_at + VECTOR..][..VECTOR]);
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
            rest = &rest[literals_at + literal_len + usize::from(is_new) * width..];
        }
        (self.done, self.pixel, self.last_len) = (total - room.len(), pixel, last_len);
        input.len() - rest.len()
    }
}
