//! Finds the machine code in a block, from its bytes alone.
//!
//! A sample of each cell is checked for common opcodes, and neighbouring cells that have them join.
//! Each such region must then show that its targets repeat more often than its relative addresses
//! do. Data that only looks like code fails there, and so does code that has not been linked yet.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use super::references::{Machine, rewrite};
use crate::simd::{SimdLevel, with_simd};

const CELL: usize = 4096;
const SAMPLE: usize = 256;
/// Cells this many bytes apart still join: code has tables and rare instructions in it.
const MAX_GAP: usize = 4 * CELL;
/// Of a sample's bytes, noise has about 12 that are common in x86 and code has 40 to 80.
const X86_BYTES: u32 = 28;
/// Of its words, noise has about 4 that start as ARM64's common instructions do, and code 30.
const ARM64_WORDS: u32 = 18;
/// A region is tried on one slice of this length in every eight, and on two at least.
const SLICE: usize = 4096;

/// A stretch of code for one machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    pub machine: Machine,
    pub range: Range<usize>,
}

/// The regions of `data` that gain from the transform, in order and apart.
pub fn detect(data: &[u8], simd: SimdLevel) -> Vec<Region> {
    with_simd!(simd, simd => {
        let mut regions = Vec::new();
        for Region { machine, range } in candidates(simd, data) {
            let mut best = (machine, gain(simd, machine, data, range.clone()));
            if machine == Machine::X86 && best.1 > 0 {
                let wide = gain(simd, Machine::X64, data, range.clone());
                best = if wide > best.1 { (Machine::X64, wide) } else { best };
            }
            // One more repeat for each kilobyte tried saves about 0.3% of it.
            if best.1 >= (slices(&range) * SLICE / 1024) as isize {
                regions.push(Region { machine: best.0, range });
            }
        }
        regions
    })
}

#[inline(always)]
fn candidates<S: Simd>(simd: S, data: &[u8]) -> Vec<Region> {
    let mut regions: Vec<Region> = Vec::new();
    for (index, cell) in data.chunks(CELL).enumerate() {
        let Some(sample) = cell[cell.len().saturating_sub(SAMPLE) / 8 * 4..].first_chunk() else {
            break;
        };
        let Some((machine, phase)) = classify(simd, sample) else { continue };
        let range = index * CELL + phase..index * CELL + cell.len();
        match regions.last_mut() {
            Some(last)
                if last.machine == machine
                    && last.range.start % 4 == phase
                    && range.start <= last.range.end + MAX_GAP + phase =>
            {
                last.range.end = range.end;
            }
            _ => regions.push(Region { machine, range }),
        }
    }
    regions
}

/// The machine whose code `sample` resembles, and where its first instruction can start.
#[inline(always)]
fn classify<S: Simd>(simd: S, sample: &[u8; SAMPLE]) -> Option<(Machine, usize)> {
    let (mut x86, mut arm64) = (0, [0; 4]);
    for bytes in sample.as_chunks::<64>().0 {
        let bytes = u8x64::from_slice(simd, bytes);
        // Moves and arithmetic, the two-byte escape, calls, the 64-bit prefix and the stack pointer.
        let common = (bytes & 0xf1).simd_eq(0x81)
            | bytes.simd_eq(0x0f)
            | bytes.simd_eq(0xe8)
            | bytes.simd_eq(0x48)
            | bytes.simd_eq(0x24);
        x86 += common.to_bitmask().count_ones();
        // The top bytes of loads and stores, branches and calls, `add`, and two kinds of `mov`.
        let common = (bytes & 0xaf).simd_eq(0xa9)
            | (bytes & 0x9f).simd_eq(0x94)
            | bytes.simd_eq(0x97)
            | bytes.simd_eq(0x91)
            | bytes.simd_eq(0xaa)
            | bytes.simd_eq(0x52);
        for (phase, count) in arm64.iter_mut().enumerate() {
            *count +=
                (common.to_bitmask() & 0x1111_1111_1111_1111 << ((phase + 3) % 4)).count_ones();
        }
    }
    match (0..4).max_by_key(|&phase| arm64[phase]) {
        Some(phase) if arm64[phase] >= ARM64_WORDS => Some((Machine::Arm64, phase)),
        _ => (x86 >= X86_BYTES).then_some((Machine::X86, 0)),
    }
}

fn slices(range: &Range<usize>) -> usize {
    (range.len() / (8 * SLICE)).max(2).min(range.len().div_ceil(SLICE))
}

/// How many more of a region's targets than of its relative addresses come a second time.
#[inline(always)]
fn gain<S: Simd>(simd: S, machine: Machine, data: &[u8], range: Range<usize>) -> isize {
    let (mut fields, mut targets) = (Repeats::new(), Repeats::new());
    let mut copy = [0; SLICE];
    let stride = (range.len() / slices(&range) / 4 * 4).max(SLICE);
    for start in range.clone().step_by(stride).take(slices(&range)) {
        let slice = &data[start..range.end.min(start + SLICE)];
        let copy = &mut copy[..slice.len()];
        copy.copy_from_slice(slice);
        rewrite(simd, machine, copy, start, |reference| {
            fields.add(reference.field);
            targets.add(reference.target());
            reference.field
        });
    }
    targets.count - fields.count
}

/// Counts the numbers that are still in a small cache when they come again.
struct Repeats {
    cache: [i32; 1024],
    count: isize,
}

impl Repeats {
    fn new() -> Self {
        Self { cache: [i32::MIN; _], count: 0 }
    }

    #[inline(always)]
    fn add(&mut self, number: i32) {
        let slot = (number as u32).wrapping_mul(0x9e37_79b1) >> 22;
        self.count +=
            isize::from(std::mem::replace(&mut self.cache[slot as usize], number) == number);
    }
}
