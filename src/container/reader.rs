//! Reads frames, and checks all that can be checked without decoding a block.

use std::io::{self, BufReader, Read};

use super::checksum::FrameChecksum;
use super::{BlockHeader, BlockPlace, Content, END_MARK, FOLDER_FLAG, MAGIC, VERSION};
use crate::bits::read_varint;
use crate::buffer::Buffer;
use crate::error::{Defect, Error, ForeignFormat, Unsupported};
use crate::select::{CodecId, MAX_BLOCK_LEN};

/// One piece of a `.dcd` stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// A frame's header.
    FrameStart(Content),
    /// A block, whose payload is in the caller's buffer.
    Block(LocatedBlock),
    /// A frame's end mark.
    FrameEnd,
}

/// A block's header, and where it was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LocatedBlock {
    /// The header.
    pub header: BlockHeader,
    /// Its place in its frame.
    pub place: BlockPlace,
    /// Its number in the whole stream, from 1.
    pub number: u64,
    /// Where it starts in the stream.
    pub offset: u64,
}

enum State {
    /// The frame's header has been read but not yet reported.
    Opened,
    InFrame,
    BetweenFrames,
}

/// Splits a stream of one or more frames into its parts. It never waits for more input than the
/// part in hand needs.
pub struct FrameReader<R> {
    input: BufReader<R>,
    offset: u64,
    state: State,
    place: BlockPlace,
    checksum: FrameChecksum,
    blocks_read: u64,
}

impl<R: Read> FrameReader<R> {
    /// Reads the first frame's header.
    pub fn open(input: R) -> Result<Self, Error> {
        let mut reader = Self {
            input: BufReader::new(input),
            offset: 0,
            state: State::Opened,
            place: BlockPlace::default(),
            checksum: FrameChecksum::new(Content::File),
            blocks_read: 0,
        };
        if reader.read_frame_header()? { Ok(reader) } else { Err(Error::Truncated { offset: 0 }) }
    }

    /// What the current frame holds.
    pub fn content(&self) -> Content {
        self.place.content
    }

    /// How many bytes the parts so far have taken, the first frame's header included.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The next part, or `None` at the end of the input. A block's payload replaces `payload`.
    pub fn next_part(&mut self, payload: &mut Buffer) -> Result<Option<Part>, Error> {
        match self.state {
            State::InFrame => return self.read_block_or_end(payload).map(Some),
            State::Opened => {}
            State::BetweenFrames => {
                if !self.read_frame_header()? {
                    return Ok(None);
                }
            }
        }
        self.state = State::InFrame;
        Ok(Some(Part::FrameStart(self.content())))
    }

    /// False if the input has ended instead.
    fn read_frame_header(&mut self) -> Result<bool, Error> {
        let start = self.offset;
        let mut magic = [0; MAGIC.len()];
        let len = self.read_some(&mut magic)?;
        if len == 0 {
            return Ok(false);
        }
        if magic[..len] != MAGIC[..len] {
            return Err(match start {
                0 => Error::NotDcd { looks_like: foreign_format(&magic[..len]) },
                offset => Error::TrailingBytes { offset },
            });
        }
        let [version] = self.read_array()?;
        if version != VERSION {
            return Err(Error::NeedsNewer(Unsupported::Version(version)));
        }
        let content = match self.read_array()? {
            [0] => Content::File,
            [FOLDER_FLAG] => Content::Folder,
            [flags] => return Err(Error::NeedsNewer(Unsupported::Flags(flags & !FOLDER_FLAG))),
        };
        self.place = BlockPlace { content, index: 0 };
        self.checksum = FrameChecksum::new(content);
        Ok(true)
    }

    fn read_block_or_end(&mut self, payload: &mut Buffer) -> Result<Part, Error> {
        let (number, offset) = (self.blocks_read + 1, self.offset);
        let damaged = |defect| Error::Damaged { block: number, offset, defect };

        let [id] = self.read_array()?;
        if id == END_MARK {
            if u32::from_le_bytes(self.read_array()?) != self.checksum.value() {
                return Err(damaged(Defect::EndMark));
            }
            self.state = State::BetweenFrames;
            return Ok(Part::FrameEnd);
        }
        let codec = CodecId::from_byte(id).ok_or(Error::NeedsNewer(Unsupported::Codec(id)))?;
        let longest = codec.codec().map_or(MAX_BLOCK_LEN, |codec| codec.max_block_len);
        let original_len = self.read_len(longest)?.ok_or(damaged(Defect::Length))?;
        let payload_len = match codec {
            CodecId::STORED => original_len,
            _ => self.read_len(original_len - 1)?.ok_or(damaged(Defect::Length))?,
        };
        let checksum = u32::from_le_bytes(self.read_array()?);
        self.read_exact(payload.try_resize(payload_len)?)?;

        let header = BlockHeader { codec, original_len, payload_len, checksum };
        let block = LocatedBlock { header, place: self.place, number, offset };
        self.checksum.add_block(checksum);
        self.place.index += 1;
        self.blocks_read = number;
        Ok(Part::Block(block))
    }

    /// A varint, if it is from 1 to `max`.
    fn read_len(&mut self, max: usize) -> Result<Option<usize>, Error> {
        let len = read_varint(|| self.read_array().map(|[byte]| byte))?;
        Ok(len.filter(|len| (1..=max).contains(len)))
    }

    fn read_array<const LEN: usize>(&mut self) -> Result<[u8; LEN], Error> {
        let mut bytes = [0; LEN];
        self.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn read_exact(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        if self.read_some(bytes)? < bytes.len() {
            return Err(Error::Truncated { offset: self.offset });
        }
        Ok(())
    }

    /// Fills `bytes` as far as the input goes.
    fn read_some(&mut self, bytes: &mut [u8]) -> Result<usize, Error> {
        let mut filled = 0;
        while filled < bytes.len() {
            match self.input.read(&mut bytes[filled..]) {
                Ok(0) => break,
                Ok(len) => filled += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Read(error)),
            }
        }
        self.offset += filled as u64;
        Ok(filled)
    }
}

fn foreign_format(start: &[u8]) -> Option<ForeignFormat> {
    match start {
        [0x1f, 0x8b, ..] => Some(ForeignFormat::Gzip),
        [0x28, 0xb5, 0x2f, 0xfd] => Some(ForeignFormat::Zstd),
        [0xfd, b'7', b'z', b'X'] => Some(ForeignFormat::Xz),
        [b'B', b'Z', b'h', b'1'..=b'9'] => Some(ForeignFormat::Bzip2),
        [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6] | [b'P', b'K', 7, 8] => Some(ForeignFormat::Zip),
        _ => None,
    }
}
