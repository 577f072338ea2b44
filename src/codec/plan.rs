//! Where a stream is cut into blocks. Cuts depend on the content and the options alone, never on
//! how the input arrives or on the number of threads.

use super::{Algorithm, Block, Codec, Level, select};

/// How one stream is divided.
#[derive(Clone, Copy)]
pub struct Plan {
    level: Level,
    codec: &'static Codec,
}

impl Plan {
    /// How much of a stream's start [`Self::new`] looks at. No first block is shorter.
    pub const PROBE_LEN: usize = 4096;

    /// The plan for a stream that starts with `_probe`.
    pub fn new(algorithm: Algorithm, level: Level, _probe: &[u8]) -> Self {
        Self { level, codec: Codec::of(algorithm).unwrap_or(select::general_codec(level)) }
    }

    /// The full length of the block that starts `_offset` bytes into the stream.
    pub fn block_len(&self, _offset: u64) -> usize {
        (self.codec.block_len)(self.level)
    }

    /// The most working memory that encoding a block of `len` bytes needs.
    pub fn working_memory(&self, len: usize) -> usize {
        (self.codec.working_memory)(len)
    }

    /// What an encoder is told about `data`, found `_offset` bytes into the stream.
    pub fn block<'a>(&self, data: &'a [u8], _offset: u64) -> Block<'a> {
        Block::new(data, self.level)
    }
}
