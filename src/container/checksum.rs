//! The checksums that tie each block to its content and its place.

use crc32fast::Hasher;

use super::Content;
use crate::select::CodecId;

/// Where in which kind of frame a block belongs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BlockPlace {
    /// The frame's kind.
    pub content: Content,
    /// How many blocks precede it in the frame.
    pub index: u64,
}

impl BlockPlace {
    /// Covers the place too, so a moved block fails before any of its bytes are handed out.
    pub fn checksum(self, codec: CodecId, original: &[u8]) -> u32 {
        let mut crc = Hasher::new();
        crc.update(&self.content.frame_header());
        crc.update(&self.index.to_le_bytes());
        crc.update(&[codec.to_byte()]);
        crc.update(&(original.len() as u32).to_le_bytes());
        crc.update(original);
        crc.finalize()
    }
}

/// The end mark's checksum. It catches lost last blocks, and blocks from another file.
pub(super) struct FrameChecksum(Hasher);

impl FrameChecksum {
    pub fn new(content: Content) -> Self {
        let mut crc = Hasher::new();
        crc.update(&content.frame_header());
        Self(crc)
    }

    pub fn add_block(&mut self, checksum: u32) {
        self.0.update(&checksum.to_le_bytes());
    }

    pub fn value(&self) -> u32 {
        self.0.clone().finalize()
    }
}
