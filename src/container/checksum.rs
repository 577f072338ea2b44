//! The checksums that tie each block to its content and its place.

use crc32fast::Hasher;

use super::header::{BlockHeader, FrameHeader};
use crate::bits::varint;
use crate::select::CodecId;

/// Where in which kind of frame a block belongs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BlockPlace {
    /// The frame's header.
    pub frame: FrameHeader,
    /// How many blocks precede it in the frame.
    pub index: u64,
}

impl BlockPlace {
    /// Covers the place too, so a moved block fails before any of its bytes are handed out.
    pub fn checksum(self, codec: CodecId, original: &[u8]) -> u32 {
        let mut crc = self.start_checksum(codec, original.len());
        crc.update(original);
        crc.finalize()
    }

    /// The state of the checksum before the block's own bytes.
    pub(crate) fn start_checksum(self, codec: CodecId, original_len: usize) -> Hasher {
        let mut crc = Hasher::new();
        crc.update(&self.frame.start());
        crc.update(&self.index.to_le_bytes());
        crc.update(&[codec.to_byte()]);
        crc.update(&(original_len as u32).to_le_bytes());
        crc
    }

    /// The header for `original`, coded to `payload_len` bytes. It says "stored" unless coding
    /// saves more than the longer header costs.
    pub(crate) fn header(self, original: &[u8], codec: CodecId, payload_len: usize) -> BlockHeader {
        let original_len = original.len();
        let pays = codec != CodecId::STORED
            && payload_len < original_len
            && payload_len + varint(payload_len).len() < original_len;
        let (codec, payload_len) =
            if pays { (codec, payload_len) } else { (CodecId::STORED, original_len) };
        BlockHeader { codec, original_len, payload_len, checksum: self.checksum(codec, original) }
    }
}

/// The end mark's checksum. It catches lost last blocks, and blocks from another file.
#[derive(Clone, Copy, Default)]
pub struct FrameChecksum(u32);

impl FrameChecksum {
    pub fn new(frame: FrameHeader) -> Self {
        Self(crc32fast::hash(&frame.to_bytes()))
    }

    pub fn add_block(&mut self, checksum: u32) {
        let mut crc = Hasher::new_with_initial(self.0);
        crc.update(&checksum.to_le_bytes());
        self.0 = crc.finalize();
    }

    pub fn value(self) -> u32 {
        self.0
    }
}
