//! Reads frames, and checks all that can be checked without decoding a block.

use std::io::Read;

use super::checksum::{BlockPlace, FrameChecksum};
use super::header::{BlockHeader, Content, Flaw, FrameHeader, Record};
use super::input::Input;
use crate::buffer::Buffer;
use crate::error::{Defect, Error, ForeignFormat};

/// One piece of a `.dcd` stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// A frame's header.
    FrameStart(Content),
    /// A block.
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
    /// How much of its frame's content precedes it.
    pub position: u64,
}

impl LocatedBlock {
    pub(crate) fn damaged(&self, defect: Defect) -> Error {
        Error::Damaged { block: self.number, offset: self.offset, defect }
    }
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    BetweenFrames,
    /// The frame's header has been read but not yet reported.
    Opened,
    InFrame,
}

/// All that a reader knows between two parts. The default is the start of the stream.
#[derive(Clone, Copy, Default)]
pub struct Bookmark {
    /// Where the next part starts.
    offset: u64,
    state: State,
    place: BlockPlace,
    position: u64,
    checksum: FrameChecksum,
    blocks_read: u64,
}

/// Splits a stream of one or more frames into its parts. It never waits for more input than the
/// part in hand needs, and a call that fails with `WouldBlock` can be made again.
pub struct FrameReader<R> {
    pub(crate) input: Input<R>,
    at: Bookmark,
}

impl<R: Read> FrameReader<R> {
    /// Reads the first frame's header.
    pub fn open(input: R) -> Result<Self, Error> {
        let mut reader = Self::new(input);
        reader.read_frame_header()?;
        Ok(reader)
    }

    /// A reader that has read nothing yet.
    pub(crate) fn new(input: R) -> Self {
        Self { input: Input::new(input), at: Bookmark::default() }
    }

    /// What the current frame holds.
    pub fn content(&self) -> Content {
        self.frame().content
    }

    /// The current frame's header.
    pub fn frame(&self) -> FrameHeader {
        self.at.place.frame
    }

    /// How many bytes the parts so far take, the first frame's header included.
    pub fn offset(&self) -> u64 {
        self.at.offset
    }

    /// The next part, or `None` at the end of the input. A block's payload replaces `payload`.
    pub fn next_part(&mut self, payload: &mut Buffer) -> Result<Option<Part>, Error> {
        let part = self.next_header()?;
        if let Some(Part::Block(block)) = part {
            self.read_payload(payload.try_resize(block.header.payload_len)?)?;
        }
        Ok(part)
    }

    /// Like [`Self::next_part`], but a block's payload is left to [`Self::read_payload`], or else
    /// is skipped by the next call.
    pub(crate) fn next_header(&mut self) -> Result<Option<Part>, Error> {
        match self.at.state {
            State::InFrame => return self.read_record().map(Some),
            State::Opened => {}
            State::BetweenFrames => {
                if !self.read_frame_header()? {
                    return Ok(None);
                }
            }
        }
        self.at.state = State::InFrame;
        Ok(Some(Part::FrameStart(self.content())))
    }

    /// Fills `payload`, which has the length of the last block's. If this is called again after
    /// an error, `payload` must still hold what the first call put there.
    pub(crate) fn read_payload(&mut self, payload: &mut [u8]) -> Result<(), Error> {
        while self.input.offset() < self.at.offset {
            let filled = payload.len() - (self.at.offset - self.input.offset()) as usize;
            self.input.read_some(&mut payload[filled..])?;
        }
        Ok(())
    }

    pub(crate) fn bookmark(&self) -> Bookmark {
        self.at
    }

    pub(crate) fn return_to(&mut self, bookmark: Bookmark) -> Result<(), Error> {
        self.input.jump_to(bookmark.offset)?;
        self.at = bookmark;
        Ok(())
    }

    /// False if the input has ended after a frame instead.
    pub(crate) fn read_frame_header(&mut self) -> Result<bool, Error> {
        let offset = self.at.offset;
        if offset > 0 && self.input.buffered().is_empty() && !self.input.fill()? {
            return Ok(false);
        }
        let frame = match self.parse(FrameHeader::parse)? {
            Ok(frame) => frame,
            Err(Flaw::Magic) if offset == 0 => return Err(self.not_dcd()),
            Err(flaw) => return Err(self.error(flaw)),
        };
        self.at.state = State::Opened;
        (self.at.place, self.at.position) = (BlockPlace { frame, index: 0 }, 0);
        self.at.checksum = FrameChecksum::new(frame);
        Ok(true)
    }

    fn read_record(&mut self) -> Result<Part, Error> {
        let Bookmark { offset, place, position, checksum, blocks_read, .. } = self.at;
        self.input.skip_to(offset)?;
        let record = self.parse(|bytes| Record::parse(bytes, place.frame.window > 0))?;
        let number = blocks_read + 1;
        match record.map_err(|flaw| self.error(flaw))? {
            Record::End(found) if found == checksum.value() => {
                self.at.state = State::BetweenFrames;
                Ok(Part::FrameEnd)
            }
            Record::End(_) => {
                Err(Error::Damaged { block: number, offset, defect: Defect::EndMark })
            }
            Record::Block(header) => {
                self.at.offset += header.payload_len as u64;
                self.at.place.index += 1;
                self.at.position += header.original_len as u64;
                self.at.checksum.add_block(header.checksum);
                self.at.blocks_read = number;
                Ok(Part::Block(LocatedBlock { header, place, number, offset, position }))
            }
        }
    }

    /// Reads until `parse` has enough, and consumes a header only if it is whole and sound.
    fn parse<T>(
        &mut self,
        parse: impl Fn(&[u8]) -> Result<(T, usize), Flaw>,
    ) -> Result<Result<T, Flaw>, Error> {
        loop {
            match parse(self.input.buffered()) {
                Err(Flaw::Short) if self.input.fill()? => {}
                Err(flaw) => return Ok(Err(flaw)),
                Ok((header, len)) => {
                    self.input.consume(len);
                    self.at.offset += len as u64;
                    return Ok(Ok(header));
                }
            }
        }
    }

    fn error(&self, flaw: Flaw) -> Error {
        let Bookmark { offset, blocks_read, .. } = self.at;
        match flaw {
            Flaw::Short => Error::Truncated { offset: offset + self.input.buffered().len() as u64 },
            Flaw::Magic => Error::TrailingBytes { offset },
            Flaw::Unsupported(what) => Error::NeedsNewer(what),
            Flaw::Length => {
                Error::Damaged { block: blocks_read + 1, offset, defect: Defect::Length }
            }
        }
    }

    fn not_dcd(&mut self) -> Error {
        while self.input.buffered().len() < 4 && matches!(self.input.fill(), Ok(true)) {}
        let looks_like = match self.input.buffered() {
            [0x1f, 0x8b, ..] => Some(ForeignFormat::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(ForeignFormat::Zstd),
            [0xfd, b'7', b'z', b'X', ..] => Some(ForeignFormat::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(ForeignFormat::Bzip2),
            [b'P', b'K', a @ (3 | 5 | 7), b, ..] if *b == a + 1 => Some(ForeignFormat::Zip),
            _ => None,
        };
        Error::NotDcd { looks_like }
    }
}
