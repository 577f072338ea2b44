//! The old way to ask for a stream's first block; see [`first_block`].

use super::algorithm::Algorithm;
use super::level::Level;
use super::row::Block;
use super::split::first_block;

/// Use [`first_block`].
#[derive(Clone, Copy)]
pub struct Plan(Algorithm, Level);

#[allow(missing_docs, reason = "on its way out")]
impl Plan {
    pub const PROBE_LEN: usize = 4096;

    pub fn new(algorithm: Algorithm, level: Level, _: &[u8]) -> Self {
        Self(algorithm, level)
    }

    pub fn block_len(&self, _: u64) -> usize {
        usize::MAX
    }

    pub fn block<'a>(&self, data: &'a [u8], _: u64) -> Block<'a> {
        first_block(self.0, self.1, data)
    }
}

impl super::algorithm::CodecId {
    /// A block with far repeats.
    pub const FAR: Self = Self(15);
}
