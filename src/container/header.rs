//! The headers of frames and blocks, to bytes and back.

use crate::bits::{MAX_VARINT_LEN, read_varint, varint};
use crate::error::Unsupported;
use crate::select::{CodecId, MAX_BLOCK_LEN};

/// The first bytes of every frame.
pub const MAGIC: [u8; 4] = *b"\x89DCD";
const VERSION: u8 = 1;
const FOLDER_FLAG: u8 = 1;
const WINDOW_FLAG: u8 = 2;
/// Stands in place of a codec id after a frame's last block.
const END_MARK: u8 = 0;
/// The longest block that the format allows far repeats.
const MAX_LONG_LEN: usize = 16 << 20;

/// What a frame's bytes are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Content {
    /// Anything, to be restored as it is.
    #[default]
    File,
    /// A tar stream, to be restored as a folder.
    Folder,
}

/// Why some bytes do not start with a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// They end before it does, but are sound so far.
    Short,
    Magic,
    Unsupported(Unsupported),
    Length,
}

/// What precedes a frame's blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FrameHeader {
    /// What the frame holds.
    pub content: Content,
    /// How far before its start a block may copy from; 0 if blocks are independent.
    pub window: u32,
}

impl FrameHeader {
    /// The format allows no larger window.
    pub const MAX_WINDOW: u32 = 1 << 31;
    pub(crate) const MAX_LEN: usize = 10;

    /// Whether the two are the same to a block's checksum, which does not cover the window's size.
    pub(crate) fn has_flags_of(self, other: Self) -> bool {
        self.start() == other.start()
    }

    pub(crate) fn len(self) -> usize {
        self.to_bytes().len()
    }

    /// The magic, the version and the flags.
    pub(super) fn start(self) -> [u8; 6] {
        let [a, b, c, d] = MAGIC;
        let folder = if self.content == Content::Folder { FOLDER_FLAG } else { 0 };
        [a, b, c, d, VERSION, folder | if self.window > 0 { WINDOW_FLAG } else { 0 }]
    }

    pub(super) fn to_bytes(self) -> Vec<u8> {
        let mut bytes = self.start().to_vec();
        bytes.extend((self.window > 0).then(|| self.window.to_le_bytes()).iter().flatten());
        bytes
    }

    /// The header that `bytes` start with, and its length.
    pub(crate) fn parse(bytes: &[u8]) -> Result<(Self, usize), Flaw> {
        if bytes.iter().zip(&MAGIC).any(|(found, wanted)| found != wanted) {
            return Err(Flaw::Magic);
        }
        let mut fields = Fields(bytes);
        let [_, _, _, _, version] = fields.array()?;
        if version != VERSION {
            return Err(Flaw::Unsupported(Unsupported::Version(version)));
        }
        let [flags] = fields.array()?;
        let unknown = flags & !(FOLDER_FLAG | WINDOW_FLAG);
        if unknown != 0 {
            return Err(Flaw::Unsupported(Unsupported::Flags(unknown)));
        }
        let content = if flags & FOLDER_FLAG == 0 { Content::File } else { Content::Folder };
        let mut window = 0;
        if flags & WINDOW_FLAG != 0 {
            window = u32::from_le_bytes(fields.array()?);
            if !(1..=Self::MAX_WINDOW).contains(&window) {
                return Err(Flaw::Length);
            }
        }
        Ok((Self { content, window }, bytes.len() - fields.0.len()))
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

/// What a frame is made of, after its header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Record {
    /// Its payload follows.
    Block(BlockHeader),
    /// The end mark, with the frame's checksum.
    End(u32),
}

impl Record {
    pub const MAX_LEN: usize = 1 + 2 * MAX_VARINT_LEN + 4;

    pub(super) fn append_to(self, bytes: &mut Vec<u8>) {
        let checksum = match self {
            Self::Block(header) => {
                bytes.push(header.codec.to_byte());
                bytes.extend_from_slice(&varint(header.original_len));
                if header.codec != CodecId::STORED {
                    bytes.extend_from_slice(&varint(header.payload_len));
                }
                header.checksum
            }
            Self::End(checksum) => {
                bytes.push(END_MARK);
                checksum
            }
        };
        bytes.extend_from_slice(&checksum.to_le_bytes());
    }

    /// The record that `bytes` start with, and its length without any payload.
    pub fn parse(bytes: &[u8], has_window: bool) -> Result<(Self, usize), Flaw> {
        let mut fields = Fields(bytes);
        let [id] = fields.array()?;
        let record = if id == END_MARK {
            Self::End(u32::from_le_bytes(fields.array()?))
        } else {
            let (codec, longest) = match CodecId::from_byte(id) {
                Some(id) => (id, id.codec().map_or(MAX_BLOCK_LEN, |codec| codec.max_block_len)),
                None if id != CodecId::LONG.to_byte() => {
                    return Err(Flaw::Unsupported(Unsupported::Codec(id)));
                }
                None => (CodecId::LONG, if has_window { MAX_LONG_LEN } else { 0 }),
            };
            let original_len = fields.len(longest)?;
            let payload_len = match codec {
                CodecId::STORED => original_len,
                _ => fields.len(original_len - 1)?,
            };
            let checksum = u32::from_le_bytes(fields.array()?);
            Self::Block(BlockHeader { codec, original_len, payload_len, checksum })
        };
        Ok((record, bytes.len() - fields.0.len()))
    }
}

/// The part of a header that has not been read yet.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn array<const LEN: usize>(&mut self) -> Result<[u8; LEN], Flaw> {
        let (array, rest) = self.0.split_first_chunk().ok_or(Flaw::Short)?;
        self.0 = rest;
        Ok(*array)
    }

    /// A varint from 1 to `max`.
    fn len(&mut self, max: usize) -> Result<usize, Flaw> {
        let len = read_varint(|| self.array().map(|[byte]| byte))?;
        len.filter(|len| (1..=max).contains(len)).ok_or(Flaw::Length)
    }
}
