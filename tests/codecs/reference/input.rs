//! `format.md`, section 1: bytes, varints, bits and CRC-32.

use std::ops::RangeBounds;

use super::{Invalid, Result, require};

/// The bytes that are still to be read.
pub struct Input<'a> {
    pub left: &'a [u8],
    /// What the streams among them may still cost (section 5).
    pub allowance: usize,
}

impl<'a> Input<'a> {
    pub fn new(left: &'a [u8]) -> Self {
        Self { left, allowance: 0 }
    }

    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        self.left.split_off(..count).ok_or(Invalid::EndsEarly)
    }

    pub fn rest(&mut self) -> &'a [u8] {
        std::mem::take(&mut self.left)
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.bytes(1)?[0])
    }

    /// A little-endian integer of `size` bytes.
    pub fn integer(&mut self, size: usize) -> Result<u64> {
        Ok(self.bytes(size)?.iter().rfold(0, |value, &byte| 256 * value + u64::from(byte)))
    }

    pub fn varint(&mut self) -> Result<usize> {
        let mut value = 0;
        for group in 0..4 {
            let byte = usize::from(self.byte()?);
            value += (byte % 128) << (7 * group);
            if byte < 128 {
                return Ok(value);
            }
        }
        Err(Invalid::Varint)
    }

    pub fn varint_in(&mut self, range: impl RangeBounds<usize>) -> Result<usize> {
        let value = self.varint()?;
        require(range.contains(&value), Invalid::Length)?;
        Ok(value)
    }

    /// Starts a bit string. A byte is taken with its first bit, so padding needs no skipping.
    pub fn bits(&mut self) -> Bits<'_, 'a> {
        Bits { input: self, byte: 0, used: 8 }
    }

    pub fn require_used_up(&self) -> Result<()> {
        require(self.left.is_empty(), Invalid::LeftOver)
    }
}

pub struct Bits<'i, 'a> {
    input: &'i mut Input<'a>,
    byte: u8,
    used: u8,
}

impl Bits<'_, '_> {
    pub fn bit(&mut self) -> Result<usize> {
        if self.used == 8 {
            (self.byte, self.used) = (self.input.byte()?, 0);
        }
        self.used += 1;
        Ok(usize::from(self.byte >> (self.used - 1) & 1))
    }

    pub fn field(&mut self, width: usize) -> Result<usize> {
        Ok(self.integer(width)? as usize)
    }

    /// A field of up to 64 bits.
    pub fn integer(&mut self, width: usize) -> Result<u64> {
        (0..width).map(|place| Ok((self.bit()? as u64) << place)).sum()
    }
}

pub fn crc32(bytes: &[u8]) -> [u8; 4] {
    let mut crc = u32::MAX;
    for &byte in bytes {
        crc ^= u32::from(byte);
        for _ in 0..8 {
            crc = (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
        }
    }
    (!crc).to_le_bytes()
}
