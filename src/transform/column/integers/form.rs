//! The byte that says how a sequence is stored, and the arithmetic that both directions share.

use crate::bits::{ByteReader, bit_len};
use crate::buffer::Buffer;
use crate::error::Defect;

/// The most steps above a leaf.
pub const MAX_DEPTH: usize = 15;
/// All sequences inside one hold at most this many times its integers, which bounds a decoder's
/// time. Each of the encoder's three rounds of steps holds less than seven times.
pub const MAX_NESTED: usize = 32;
/// A Golomb code has at most this many bits after its first one bit.
pub const MAX_GOLOMB_BITS: u32 = 55;
/// Linear prediction has a filter for each this many numbers.
pub const FRAME_LEN: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Each number in this many bits.
    Packed { width: u32 },
    /// An exponential Golomb code, which needs no table.
    Golomb { low_bits: u32 },
    /// A stream of each number's magnitude and leading bits, and its other bits as they are.
    Bins { precision: u32 },
    /// A stream for each byte of the numbers.
    Planes { count: u32 },
    /// One number, which all equal.
    Constant,
    /// The first number, and the differences.
    Delta,
    /// Multiples of a step above a base.
    Offset,
    /// Multiples of a step on either side of a centre.
    Fold,
    /// A sequence, then other numbers for some of its places, and the gaps between those.
    Patch,
    /// What linear prediction leaves.
    Linear,
    /// Low bits as they are, as many as each group of numbers calls for, and the high parts.
    Split,
}

impl Form {
    pub fn to_byte(self) -> u8 {
        (match self {
            Self::Packed { width } => width,
            Self::Golomb { low_bits } => 72 + low_bits,
            Self::Bins { precision } => 128 + precision,
            Self::Planes { count } => 135 + count,
            Self::Constant => 144,
            Self::Delta => 145,
            Self::Offset => 146,
            Self::Fold => 147,
            Self::Patch => 148,
            Self::Linear => 149,
            Self::Split => 150,
        }) as u8
    }

    pub fn from_byte(byte: u8) -> Result<Self, Defect> {
        Ok(match u32::from(byte) {
            width @ 0..=64 => Self::Packed { width },
            it @ 72..=127 => Self::Golomb { low_bits: it - 72 },
            it @ 128..=135 => Self::Bins { precision: it - 128 },
            it @ 136..=143 => Self::Planes { count: it - 135 },
            144 => Self::Constant,
            145 => Self::Delta,
            146 => Self::Offset,
            147 => Self::Fold,
            148 => Self::Patch,
            149 => Self::Linear,
            150 => Self::Split,
            _ => return Err(Defect::Field),
        })
    }
}

/// 0, -1, 1, -2 and so on become 0, 1, 2, 3.
#[inline(always)]
pub fn zigzag(value: u64) -> u64 {
    value << 1 ^ (value as i64 >> 63) as u64
}

#[inline(always)]
pub fn unzigzag(value: u64) -> u64 {
    value >> 1 ^ (value & 1).wrapping_neg()
}

/// The bin of `value`, and how many of its low bits the bin leaves open.
#[inline(always)]
pub fn bin_of(value: u64, precision: u32) -> (u8, u32) {
    let open = bit_len(value >> 1 >> precision);
    (((open << precision) + (value >> open) as u32) as u8, open)
}

/// The least number in `bin`, and how many low bits are open; `None` if it is over 64 bits.
#[inline(always)]
pub fn bin_start(bin: u8, precision: u32) -> Option<(u64, u32)> {
    let open = (u32::from(bin) >> precision).saturating_sub(1);
    let leading = u64::from(u32::from(bin) - (open << precision));
    (open + precision < u64::BITS).then(|| (leading << open, open))
}

/// The finest precision at which numbers of `width` bits have at most 256 bins.
#[inline(always)]
pub fn finest_precision(width: u32) -> u32 {
    match width {
        ..=8 => 7,
        9 => 6,
        10..=12 => 5,
        13..=19 => 4,
        20..=34 => 3,
        _ => 2,
    }
}

/// Appends any number: zigzagged, and then as a varint of up to ten bytes.
pub fn write_wide(value: u64, output: &mut Buffer) {
    let mut rest = zigzag(value);
    while rest >= 0x80 {
        output.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    output.push(rest as u8);
}

pub fn read_wide(input: &mut ByteReader<'_>) -> Result<u64, Defect> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = input.byte()?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(unzigzag(value));
        }
    }
    Err(Defect::Length)
}
