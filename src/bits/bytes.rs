//! Whole-byte fields: little-endian words and varints.

use std::ops::Deref;

use crate::error::Defect;

/// A varint has at most this many bytes, so it is below 2^28.
pub const MAX_VARINT_LEN: usize = 4;

/// The four bytes at `at`, little-endian.
#[inline(always)]
pub fn load_u32(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(bytes[at..at + 4].try_into().expect("four bytes"))
}

/// The eight bytes at `at`, little-endian.
#[inline(always)]
pub fn load_u64(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..at + 8].try_into().expect("eight bytes"))
}

/// The first eight bytes, little-endian, with zeros for those that are missing.
#[inline(always)]
pub fn load_padded(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// The bytes of one varint.
pub struct Varint {
    bytes: [u8; MAX_VARINT_LEN],
    len: usize,
}

impl Deref for Varint {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

/// Encodes `value` seven bits a byte, lowest first; a set top bit means that more follow.
#[inline]
pub fn varint(mut value: usize) -> Varint {
    let mut encoded = Varint { bytes: [0; MAX_VARINT_LEN], len: 1 };
    while value >= 0x80 {
        encoded.bytes[encoded.len - 1] = value as u8 | 0x80;
        encoded.len += 1;
        value >>= 7;
    }
    encoded.bytes[encoded.len - 1] = value as u8;
    encoded
}

/// Decodes a varint from any source of bytes. `None` means that it is too long.
#[inline]
pub fn read_varint<E>(mut next_byte: impl FnMut() -> Result<u8, E>) -> Result<Option<usize>, E> {
    let mut value = 0;
    for index in 0..MAX_VARINT_LEN {
        let byte = next_byte()?;
        value |= usize::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

/// Reads the fields of a payload in order.
pub struct ByteReader<'a> {
    rest: &'a [u8],
}

impl<'a> ByteReader<'a> {
    /// A reader at the start of `bytes`.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes }
    }

    /// All that has not been read yet.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// The next `len` bytes.
    #[inline]
    pub fn take(&mut self, len: usize) -> Result<&'a [u8], Defect> {
        self.rest.split_off(..len).ok_or(Defect::PayloadShort)
    }

    /// The next byte.
    #[inline]
    pub fn byte(&mut self) -> Result<u8, Defect> {
        self.rest.split_off_first().copied().ok_or(Defect::PayloadShort)
    }

    /// The next varint.
    #[inline]
    pub fn varint(&mut self) -> Result<usize, Defect> {
        read_varint(|| self.byte())?.ok_or(Defect::Length)
    }

    /// Checks that nothing is left.
    #[inline]
    pub fn finish(self) -> Result<(), Defect> {
        if self.rest.is_empty() { Ok(()) } else { Err(Defect::PayloadLong) }
    }
}
