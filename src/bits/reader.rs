//! Unpacks bit fields from bytes.

use super::MAX_BITS;
use crate::error::Defect;

/// Reads bits. Past the end it reads zeros, so loops need only check [`Self::finish`].
pub struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    /// A reader at the first bit of `bytes`.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// The coming bits, the next one lowest. At least [`MAX_BITS`] of them are valid.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        let start = self.position / 8;
        let word = match self.bytes.get(start..start + 8) {
            Some(word) => super::load_u64(word, 0),
            None => padded_word(self.bytes, start),
        };
        word >> (self.position % 8)
    }

    /// Moves past `count` bits.
    #[inline(always)]
    pub fn skip(&mut self, count: u32) {
        self.position += count as usize;
    }

    /// The next `count` bits as a number.
    #[inline(always)]
    pub fn read(&mut self, count: u32) -> u64 {
        debug_assert!(count <= MAX_BITS);
        let value = self.peek() & ((1 << count) - 1);
        self.skip(count);
        value
    }

    /// Fails if the bytes have run out, as [`Self::finish`] then will.
    #[inline]
    pub fn check(&self) -> Result<(), Defect> {
        if self.position.div_ceil(8) > self.bytes.len() {
            Err(Defect::PayloadShort)
        } else {
            Ok(())
        }
    }

    /// How many bytes were read, the last perhaps in part.
    #[inline]
    pub fn finish(self) -> Result<usize, Defect> {
        self.check().map(|()| self.position.div_ceil(8))
    }

    /// Checks that the bits read end in the last byte.
    #[inline]
    pub fn finish_all(self) -> Result<(), Defect> {
        let len = self.bytes.len();
        if self.finish()? == len { Ok(()) } else { Err(Defect::PayloadLong) }
    }
}

#[cold]
fn padded_word(bytes: &[u8], start: usize) -> u64 {
    super::load_padded(bytes.get(start..).unwrap_or_default())
}
