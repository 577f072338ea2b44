//! Frames, block headers and checksums, as `docs/format.md` defines them.

mod checksum;
mod reader;
mod writer;

pub use checksum::BlockPlace;
pub use reader::{FrameReader, LocatedBlock, Part};
pub use writer::FrameWriter;

use crate::bits::varint;
use crate::select::CodecId;

/// The first bytes of every frame.
pub const MAGIC: [u8; 4] = *b"\x89DCD";
const VERSION: u8 = 1;
const FOLDER_FLAG: u8 = 1;
/// Stands in place of a codec id after a frame's last block.
const END_MARK: u8 = 0;

/// What a frame's bytes are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Content {
    /// Anything, to be restored as it is.
    #[default]
    File,
    /// A tar stream, to be restored as a folder.
    Folder,
}

impl Content {
    fn frame_header(self) -> [u8; 6] {
        let [a, b, c, d] = MAGIC;
        [a, b, c, d, VERSION, if self == Self::Folder { FOLDER_FLAG } else { 0 }]
    }
}

/// What precedes a block's payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockHeader {
    /// How the payload is coded.
    pub codec: CodecId,
    /// The length once decoded.
    pub original_len: usize,
    /// The length as stored.
    pub payload_len: usize,
    /// Covers the original bytes, these fields and the place in the frame.
    pub checksum: u32,
}

impl BlockHeader {
    /// The header for `original`, coded to `payload_len` bytes. It says "stored" unless coding
    /// saves more than the longer header costs.
    pub fn new(place: BlockPlace, original: &[u8], codec: CodecId, payload_len: usize) -> Self {
        let original_len = original.len();
        let pays = codec != CodecId::STORED
            && payload_len < original_len
            && payload_len + varint(payload_len).len() < original_len;
        let (codec, payload_len) =
            if pays { (codec, payload_len) } else { (CodecId::STORED, original_len) };
        Self { codec, original_len, payload_len, checksum: place.checksum(codec, original) }
    }

    fn to_bytes(self) -> Vec<u8> {
        let mut bytes = vec![self.codec.to_byte()];
        bytes.extend_from_slice(&varint(self.original_len));
        if self.codec != CodecId::STORED {
            bytes.extend_from_slice(&varint(self.payload_len));
        }
        bytes.extend_from_slice(&self.checksum.to_le_bytes());
        bytes
    }
}
