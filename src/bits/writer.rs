//! Packs bit fields into bytes.

use super::MAX_BITS;
use crate::buffer::Buffer;

/// Writes bits into a buffer's spare room. Every write stores a whole word, so none branches.
pub struct BitWriter<'a> {
    room: &'a mut [u8],
    whole_bytes: usize,
    pending: u64,
    pending_bits: u32,
}

impl<'a> BitWriter<'a> {
    /// A writer with room for `max_bits` past the end of `output`.
    #[inline]
    pub fn new(output: &'a mut Buffer, max_bits: usize) -> Self {
        let room = output.spare(max_bits / 8 + size_of::<u64>());
        Self { room, whole_bytes: 0, pending: 0, pending_bits: 0 }
    }

    /// Appends the `count` low bits of `value`, lowest first. Its other bits must be zero.
    #[inline(always)]
    pub fn write(&mut self, value: u64, count: u32) {
        debug_assert!(count <= MAX_BITS && value >> count == 0);
        self.pending |= value << self.pending_bits;
        self.pending_bits += count;
        self.room[self.whole_bytes..][..8].copy_from_slice(&self.pending.to_le_bytes());
        self.whole_bytes += self.pending_bits as usize / 8;
        self.pending >>= self.pending_bits & !7;
        self.pending_bits &= 7;
    }

    /// Pads with zeros to a whole byte and returns the length to pass to [`Buffer::advance`].
    #[inline]
    #[must_use]
    pub fn finish(self) -> usize {
        self.whole_bytes + usize::from(self.pending_bits > 0)
    }
}
