//! `format/program.md`.

use std::ops::Range;

use super::codecs::stream;
use super::input::Input;
use super::{Invalid, Result, require};

const X86_64: u8 = 1;
const ARM64: u8 = 2;

/// Section 1.
pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let (mut regions, mut end) = (Vec::new(), 0);
    for _ in 0..input.varint_in(..=4096)? {
        let machine = input.byte()?;
        require(machine <= ARM64, Invalid::Field)?;
        let start = end + input.varint()?;
        end = start + input.varint()?;
        require(end <= len, Invalid::Length)?;
        regions.push((machine, start..end));
    }
    let mut block = stream(input, len)?;
    for (machine, region) in regions {
        match machine {
            ARM64 => arm64(&mut block, region),
            _ => x86(&mut block, region, machine),
        }
    }
    Ok(block)
}

/// Section 2.
fn x86(block: &mut [u8], region: Range<usize>, machine: u8) {
    let mut i = region.start;
    while i < region.end {
        let f = match block[i..region.end] {
            [0xe8, _, _, _, _, ..] => i + 1,
            [0x89 | 0x8b | 0x8d | 0x8f, next, _, _, _, _, ..]
                if machine == X86_64 && next & 0xc7 == 5 =>
            {
                i + 2
            }
            _ => {
                i += 1;
                continue;
            }
        };
        change_word(block, f, |word| {
            let v = word as i32;
            if !(-(1 << 24)..1 << 24).contains(&v) {
                return word;
            }
            ((v - (f as i32 + 4) + (1 << 24)).rem_euclid(1 << 25) - (1 << 24)) as u32
        });
        i = f + 4;
    }
}

/// Section 3.
fn arm64(block: &mut [u8], region: Range<usize>) {
    for i in region.clone().step_by(4).filter(|i| i + 4 <= region.end) {
        change_word(block, i, |word| {
            if bits(word, 31, 26) == 0b10_0101 {
                with_bits(word, 25, 0, bits(word, 25, 0).wrapping_sub(i as u32 >> 2))
            } else if bits(word, 31, 31) == 1 && bits(word, 28, 24) == 0b1_0000 {
                let number = 4 * bits(word, 23, 5) + bits(word, 30, 29);
                let number = number.wrapping_sub(i as u32 >> 12);
                with_bits(with_bits(word, 30, 29, number), 23, 5, number >> 2)
            } else {
                word
            }
        });
    }
}

fn change_word(block: &mut [u8], at: usize, change: impl Fn(u32) -> u32) {
    let word = u32::from_le_bytes([0, 1, 2, 3].map(|byte| block[at + byte]));
    block[at..at + 4].copy_from_slice(&change(word).to_le_bytes());
}

fn bits(word: u32, high: u32, low: u32) -> u32 {
    (word >> low) % (2 << (high - low))
}

/// The word with as many of the number's lowest bits as fit from `high` to `low`.
fn with_bits(word: u32, high: u32, low: u32, number: u32) -> u32 {
    word - (bits(word, high, low) << low) + (bits(number, high - low, 0) << low)
}
